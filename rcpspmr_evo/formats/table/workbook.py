"""Excel workbooks in and out."""

import io
import warnings
import zipfile
from typing import Any

from ...errors import InputError
from ...input_limits import MAX_FILE_BYTES
from .cells import write_number
from .columns import Row, Sheet, column_letter

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_576, 200, 32_767
_TEXT_COLUMNS = (
    "id",
    "part of",
    "route",
    "after",
    "resource",
    "level",
    "uses",
    "materials",
    "mode materials",
)


def read_sheets(data: bytes) -> list[Sheet]:
    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 2 * MAX_FILE_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {2 * MAX_FILE_BYTES // 2**20} MB")
        sheets = _cells(data, data_only=False)
        if any(isinstance(cell, _Formula) for rows in sheets.values() for row in rows for cell in row):
            for title, values in _cells(data, data_only=True).items():
                for row, computed in zip(sheets[title], values, strict=True):
                    row[:] = [old if new is None else new for old, new in zip(row, computed, strict=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"the file is damaged, cut off, or not an .xlsx workbook ({type(error).__name__})") from None
    return [Sheet(title, list(rows)) for title, rows in sheets.items()]


class _Formula:
    """A formula whose value the file does not hold. Reading the cell then fails with this text."""

    def __repr__(self) -> str:
        return "a formula without a value (open the workbook and save it again)"


def _cells(data: bytes, *, data_only: bool) -> dict[str, list[list[Any]]]:
    from openpyxl import load_workbook

    def value(cell: Any) -> Any:
        if cell.data_type == "f":
            return _Formula()
        return "" if cell.value is None and cell.data_type == "str" else cell.value

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
        sheets = {}
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = zip(range(_MOST_ROWS), sheet.iter_rows(), strict=False)
                sheets[sheet.title] = [[value(cell) for cell in row[:_MOST_COLUMNS]] for _, row in rows]
        return sheets


def render(sheets: dict[str, list[Row]]) -> bytes:
    """The first row of each sheet is its header."""
    from openpyxl import Workbook

    for rows in sheets.values():
        if len(rows) > _MOST_ROWS or any(len(str(cell)) > _LONGEST_TEXT for row in rows for cell in row):
            raise InputError("a sheet or a cell would be larger than Excel allows; write .csv or .json instead")
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index, heading in enumerate(rows[0]):
            column = sheet.column_dimensions[column_letter(index)]
            column.width = min(45, 3 + max(len(str(row[index] or "")) for row in rows[:500] if index < len(row)))
            if heading in _TEXT_COLUMNS:
                column.number_format = "@"  # or Excel would make a date or a number of "1.2" and "3,4"
        for number, row in enumerate(rows):
            sheet.append([_cell(sheet, value, bold=number == 0, exact=title == "Project") for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _cell(sheet: Any, value: Any, *, bold: bool, exact: bool) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    if exact and isinstance(value, float) and float(f"{value:.15g}") != value:
        value = write_number(value)  # a workbook's numbers keep only 15 digits
    if not isinstance(value, str) or not value:
        return None if value == "" else value
    cell = WriteOnlyCell(sheet, value)
    cell.data_type, cell.number_format = "s", "@"  # so that "=..." stays text
    if bold:
        cell.font = Font(bold=True)
    return cell
