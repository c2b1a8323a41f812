"""The planner's table, as a workbook or as one CSV file: about one row for each way of doing an activity."""

import datetime
from contextlib import suppress
from functools import partial

from ...files import decode_text
from ...model.instance import Instance
from ...model.result import Result
from . import csv_file, guidance, workbook
from .columns import COLUMNS, Row
from .headers import find_header
from .reading import Tell, instance_of
from .result_reading import result_of
from .result_writing import result_sheets
from .sections import HELP_SHEET
from .writing import instance_rows


def parse_text(text: str, name: str, overhead: float | None, tell: Tell | None = None) -> Instance:
    """`tell` is given a line that says what was read, and which columns were taken as notes."""
    return instance_of([csv_file.read_sheet(text)], name, overhead, tell)


def parse_workbook(data: bytes, name: str, overhead: float | None, tell: Tell | None = None) -> Instance:
    return instance_of(workbook.read_sheets(data), name, overhead, tell)


def parse_result(data: bytes) -> Result:
    """From the workbook or the CSV file that `render_result` gave."""
    if data.startswith(b"PK\x03\x04"):
        return result_of(workbook.read_sheets(data))
    return result_of([csv_file.read_sheet(decode_text(data))])


def looks_like_one(head: str) -> bool:
    return find_header(csv_file.read_sheet(head, lenient=True).rows) is not None


def render(instance: Instance, suffix: str) -> bytes:
    rows = instance_rows(instance)
    return _project_workbook(rows) if suffix == ".xlsx" else csv_file.render(rows)


def render_template(text: str, suffix: str) -> bytes:
    rows: list[Row] = [[_typed(cell) for cell in row] for row in csv_file.read_sheet(text).rows]
    return _project_workbook(rows) if suffix == ".xlsx" else csv_file.render(rows)


def _typed(cell: str) -> object:
    with suppress(ValueError):
        return int(cell) if cell.isdigit() else datetime.date.fromisoformat(cell)
    return cell


def _project_workbook(rows: list[Row]) -> bytes:
    """It has every column, with those that the project does without folded away."""
    header = [*rows[0], *(column for column in COLUMNS if column not in rows[0])]
    sheets = {"Project": [header, *rows[1:]], HELP_SHEET: guidance.help_rows()}
    return workbook.render(sheets, partial(guidance.guide, folded_from=len(rows[0])))


def render_result(result: Result, instance: Instance | None, suffix: str) -> bytes:
    sheets = result_sheets(result, instance)
    if suffix == ".xlsx":
        return workbook.render(sheets)
    return csv_file.render([row for rows in sheets.values() for row in (*rows, [])][:-1])
