"""The planner's table, as a workbook or as one CSV file: about one row for each way of doing an activity."""

from ...model.instance import Instance
from ...model.result import Result
from . import csv_file, reading, workbook, writing
from .columns import Row, find_header


def parse_text(text: str, name: str, overhead: float | None) -> Instance:
    return reading.instance_of([csv_file.read_sheet(text)], name, overhead)


def parse_workbook(data: bytes, name: str, overhead: float | None) -> Instance:
    return reading.instance_of(workbook.read_sheets(data), name, overhead)


def looks_like_one(head: str) -> bool:
    return find_header(csv_file.read_sheet(head, lenient=True).rows) is not None


def render(instance: Instance, suffix: str) -> bytes:
    return _render_project(writing.instance_rows(instance), suffix)


def render_template(text: str, suffix: str) -> bytes:
    rows = csv_file.read_sheet(text).rows
    return _render_project([[int(cell) if cell.isdigit() else cell for cell in row] for row in rows], suffix)


def _render_project(rows: list[Row], suffix: str) -> bytes:
    return workbook.render({"Project": rows}) if suffix == ".xlsx" else csv_file.render(rows)


def render_result(result: Result, instance: Instance | None, suffix: str) -> bytes:
    sheets = writing.result_sheets(result, instance)
    if suffix == ".xlsx":
        return workbook.render(sheets)
    return csv_file.render([row for rows in sheets.values() for row in (*rows, [])][:-1])
