"""Excel workbooks in and out."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from functools import cache
from typing import Any

from ...errors import InputError, quoted
from ...input_limits import MAX_FILE_BYTES
from .cells import write_number
from .columns import Looks, Row, Sheet, column_letter
from .headers import find_header
from .spans import is_unit

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_576, 200, 32_767


def read_sheets(data: bytes) -> list[Sheet]:
    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 2 * MAX_FILE_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {2 * MAX_FILE_BYTES // 2**20} MB")
        sheets = _sheets(data, data_only=False)
        if any(isinstance(cell, _Formula) for sheet in sheets for row in sheet.rows for cell in row):
            for sheet, computed in zip(sheets, _sheets(data, data_only=True), strict=True):
                sheet.rows[:] = [
                    [old if new is None else new for old, new in zip(row, values, strict=True)]
                    for row, values in zip(sheet.rows, computed.rows, strict=True)
                ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"the file is damaged, cut off, or not an .xlsx workbook ({type(error).__name__})") from None
    return sheets


class _Formula:
    """A formula whose value the file does not hold. Reading the cell then fails with this text."""

    def __repr__(self) -> str:
        return "a formula without a value (open the workbook and save it again)"


def _sheets(data: bytes, *, data_only: bool) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader

    def value(cell: Any, looks: Looks) -> Any:
        if cell.value is not None and cell.style_array.fontId and cell.font.strike:
            looks.struck.add(cell.row)
        if cell.data_type == "f":
            return _Formula()
        if cell.data_type == "s" and cell.value and cell.style_array.alignmentId:
            return "  " * int(cell.alignment.indent) + cell.value  # an outline, as Smartsheet shows it
        if type(cell.value) in (int, float) and cell.style_array.numFmtId and (unit := _unit_in(cell.number_format)):
            return f"{write_number(cell.value)} {unit}"
        return "" if cell.value is None and cell.data_type == "str" else cell.value

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=data_only)
        reader.read()
        parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
        sheets, hidden = [], []
        for sheet in reader.wb.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = zip(range(_MOST_ROWS), sheet.iter_rows(), strict=False)
                looks = _looks(reader.archive.read(parts[sheet.title]))
                cells: list[Row] = [[value(cell, looks) for cell in row[:_MOST_COLUMNS]] for _, row in rows]
                sheets.append(Sheet(sheet.title, cells, looks=looks))
            elif not data_only and find_header(list(sheet.iter_rows(max_row=100, values_only=True))) is not None:
                hidden.append(sheet.title)
    for title in hidden:
        warnings.warn(f"the hidden sheet {quoted(title)} is left out; if it should count, unhide it", stacklevel=2)
    return sheets


def _looks(xml: bytes) -> Looks:
    """openpyxl's streaming reader passes over merged cells and groups, and its other one is far slower."""
    from openpyxl.utils import column_index_from_string

    merged = re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml)
    grouped = re.findall(rb'row r="(\d+)"[^<>]* outlineLevel="([1-9])"', xml)
    return Looks(
        [(column_index_from_string(letter.decode()) - 1, int(first), int(last)) for letter, first, last in merged],
        {int(row): int(depth) for row, depth in grouped},
        set(),
    )


@cache
def _unit_in(number_format: str) -> str | None:
    """A format such as `0 "wks"` shows a unit of time that the cell's value lacks."""
    shown = re.fullmatch(r'(?:General|[#0.,]+)[\\ ]*"([^"]+)"', number_format)
    return shown[1].strip() if shown and is_unit(shown[1]) else None


def render(sheets: dict[str, list[Row]], prepare: Callable[[Any, Row], None] | None = None) -> bytes:
    """The first row of each sheet is its header. `prepare` is given each empty sheet, with that header."""
    from openpyxl import Workbook

    for rows in sheets.values():
        if len(rows) > _MOST_ROWS or any(len(str(cell)) > _LONGEST_TEXT for row in rows for cell in row):
            raise InputError("a sheet or a cell would be larger than Excel allows; write .csv or .json instead")
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight, sheet.print_title_rows = "landscape", 0, "1:1"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        for index in range(len(rows[0])):
            longest = max(len(str(row[index] or "")) for row in rows[:500] if index < len(row))
            sheet.column_dimensions[column_letter(index)].width = min(70, 3 + longest)
        if prepare is not None:
            prepare(sheet, rows[0])
        sheet.append([_header_cell(sheet, value) for value in rows[0]])
        for row in rows[1:]:
            sheet.append([_cell(sheet, value, exact=title == "Project") for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _header_cell(sheet: Any, value: str) -> Any:
    from openpyxl.styles import Font, PatternFill

    cell = _cell(sheet, value, exact=False)
    cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DDE6F0")
    return cell


def _cell(sheet: Any, value: Any, *, exact: bool) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if exact and isinstance(value, float) and float(f"{value:.15g}") != value:
        value = write_number(value)  # a workbook's numbers keep only 15 digits
    elif (isinstance(value, int) and abs(value) > 10**15) or (isinstance(value, datetime.date) and value.year <= 1900):
        value = str(value)
    if value is None or value == "":
        return None
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"  # so that "=..." stays text
    else:
        cell.alignment = _centred()  # under its header, and clear of the text beside it
    return cell


@cache
def _centred() -> Any:
    from openpyxl.styles import Alignment

    return Alignment(horizontal="center")
