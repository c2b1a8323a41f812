"""Delimited text in, and CSV out that no spreadsheet will run as a formula."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

from ...errors import InputError
from ...input_limits import MAX_ACTIVITIES
from .cells import write_number
from .columns import Row, Sheet
from .headers import find_header, known_headers, read_header

MOST_ROWS = 4 * MAX_ACTIVITIES
_DELIMITERS = ",;\t|"
_GUARDED = re.compile(r"'*[=+\-@\t]")


def read_sheet(text: str, *, lenient: bool = False) -> Sheet:
    """The delimiter is the one under which the fullest header appears."""
    if text.count("\n") > MOST_ROWS and any(islice(re.finditer(r"\w.*", text), MOST_ROWS, None)):
        raise InputError(f"the table has more than the limit of {MOST_ROWS:,} rows")
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    headers = {delimiter: _header(text[:50_000], delimiter) for delimiter in _DELIMITERS}
    delimiter = max(headers, key=lambda each: known_headers(headers[each]))
    if text.count("\n") > MAX_ACTIVITIES:
        _refuse_too_many(_reader(text, delimiter), headers[delimiter])
    reader = _reader(text, delimiter)
    rows: list[Row] = []
    lines_before = 0
    for row in reader:
        if not lenient and reader.line_num > lines_before + 1 and _runs_on(row, delimiter, headers[delimiter], text):
            raise InputError(
                f'row {len(rows) + 1}: a quote (") opens a cell here, and the cell runs on into the rows below'
            )
        lines_before = reader.line_num
        rows.append([cell[1:] if cell.startswith("'") and _GUARDED.match(cell) else cell for cell in row])
    # Spreadsheets that separate by commas write decimal points; the others may use either mark.
    return Sheet("", rows, "." if delimiter == "," and not re.search(r'"\D{0,4}\d{1,3},\d{3}\D{0,4}"', text) else ".,")


def _refuse_too_many(rows: Iterable[Row], header: Row) -> None:
    """Before they are kept. Some of the ids may be those of resources, so a narrow excess is found later."""
    at, ids = read_header(header, []).get("id"), set()
    for row in rows if at else ():
        ids.add(row[at[0]] if at and at[0] < len(row) else "")
        if len(ids) > 1.1 * MAX_ACTIVITIES:
            raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")


def _header(head: str, delimiter: str) -> Row:
    rows = list(islice(_reader(head, delimiter), 120))
    return [] if (top := find_header(rows)) is None else rows[top]


def _reader(text: str, delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    """Leading spaces are kept, since they may show an outline, unless they stand before a quote."""
    padded = re.search(rf"[{delimiter}\n] +[\"'](?!\")", "\n" + text) is not None
    return csv.reader(io.StringIO(text.replace("\0", "\ufffd")), delimiter=delimiter, skipinitialspace=padded)


def _runs_on(row: list[str], delimiter: str, header: Row, text: str) -> bool:
    """An open quote would swallow the rows below it without a word."""
    if row[-1].endswith("\n") and text.endswith(row[-1][-200:]):
        return True
    like_a_row = max(4, len(header) - 1) if len(row) == len(header) else 4
    return any(line.count(delimiter) >= like_a_row for cell in row for line in cell.split("\n")[1:])


def render(rows: Iterable[Row]) -> bytes:
    """Beyond ASCII it gets a byte-order mark, without which Excel would not take it for UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_written(cell) for cell in row] for row in rows)
    return buffer.getvalue().encode("utf-8" if buffer.getvalue().isascii() else "utf-8-sig")


def _written(cell: object) -> object:
    if isinstance(cell, str):
        return "'" + cell if _GUARDED.match(cell) else cell
    return write_number(cell) if isinstance(cell, float) and abs(cell) < float("inf") else cell
