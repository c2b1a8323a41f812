"""Delimited text in, and CSV out that no spreadsheet will run as a formula."""

import csv
import io
import re
from collections.abc import Iterable

from ...errors import InputError
from .cells import write_number
from .columns import Row, Sheet, find_header

_DELIMITERS = ",;\t|"
_GUARDED = re.compile(r"'*[=+\-@\t]")


def read_sheet(text: str, *, lenient: bool = False) -> Sheet:
    """The delimiter is the one under which a header appears."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    head = text[:50_000]
    delimiter = next((d for d in _DELIMITERS if find_header(list(_reader(head, d))) is not None), ",")
    reader = _reader(text, delimiter)
    rows: list[Row] = []
    lines_before = 0
    for row in reader:
        if not lenient and reader.line_num > lines_before + 1:
            _require_closed_quotes(row, delimiter, len(rows) + 1)
        lines_before = reader.line_num
        rows.append([cell[1:] if cell.startswith("'") and _GUARDED.match(cell) else cell for cell in row])
    # Spreadsheets that separate by commas write decimal points; the others may use either mark.
    return Sheet("", rows, "." if delimiter == "," and not re.search(r'"\D{0,4}\d{1,3},\d{3}\D{0,4}"', text) else ".,")


def _reader(text: str, delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text.replace("\0", "\ufffd")), delimiter=delimiter, skipinitialspace=True)


def _require_closed_quotes(row: list[str], delimiter: str, number: int) -> None:
    """An open quote would swallow the rows below it without a word."""
    if any(line.count(delimiter) >= 4 for cell in row for line in cell.split("\n")[1:]) or row[-1].endswith("\n"):
        raise InputError(f'row {number}: a quote (") opens a cell here, and the cell runs on into the rows below')


def render(rows: Iterable[Row]) -> bytes:
    """Beyond ASCII it gets a byte-order mark, without which Excel would not take it for UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_written(cell) for cell in row] for row in rows)
    return buffer.getvalue().encode("utf-8" if buffer.getvalue().isascii() else "utf-8-sig")


def _written(cell: object) -> object:
    if isinstance(cell, str):
        return "'" + cell if _GUARDED.match(cell) else cell
    return write_number(cell) if isinstance(cell, float) and 0 <= cell < float("inf") else cell
