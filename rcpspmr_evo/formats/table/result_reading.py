"""A result from the sheets that were written for it, which a planner may have sorted or edited."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, get_args

from ...errors import InputError, naming, quoted
from ...model import fields
from ...model.numbers import plain
from ...model.result import Order, Result, ScheduledActivity, Status, WiderCost, cost_from
from .cells import Numbers, is_blank
from .columns import Sheet
from .dates import AmbiguousDate, Dates
from .headers import key_of
from .kinds import CellReader, Conventions
from .result_writing import FORMAT, HEADERS, Cells


def result_of(sheets: list[Sheet]) -> Result:
    """The front and the search's history are not read back."""
    tables = dict(table for sheet in sheets for table in _tables(sheet))
    if "Schedule" not in tables:
        raise InputError(f"this is no result: it has no table under the header {', '.join(HEADERS['Schedule'])}")
    dates = Dates([cell for sheet in sheets for row in sheet.rows for cell in row])
    numbers = [cells.get(key) for rows in tables.values() for _, cells in rows for key in ("start", "finish", "value")]
    reader = CellReader(Conventions(dates), Numbers(numbers, sheets[0].decimal_marks))
    result = Result()
    costs: dict[str, float] = {}
    for title in HEADERS:
        for place, cells in tables.get(title, ()):
            with naming(place):
                _take(result, costs, title, cells, reader)
    if {"overhead", "resources", "materials"} <= costs.keys():
        result.cost = cost_from(costs)
    return result


def _tables(sheet: Sheet) -> Iterator[tuple[str, list[tuple[str, Cells]]]]:
    """In a CSV file they follow one another."""
    rows: list[tuple[str, Cells]] = []
    header: list[str] = []
    after_gap = True
    for number, row in enumerate(sheet.rows, 1):
        keys = [key_of(cell) for cell in row] if after_gap or not header else []
        after_gap = all(map(is_blank, row))
        if title := next((title for title, names in HEADERS.items() if set(map(key_of, names)) <= set(keys)), None):
            header, rows = keys, []
            yield title, rows
        elif not after_gap and not (key_of(row[0]) == "total" and all(map(is_blank, row[1:3]))):
            place = f"sheet {quoted(sheet.name)}, row {number}" if sheet.name else f"row {number}"
            rows.append((place, {key: cell for key, cell in zip(header, row, strict=False) if not is_blank(cell)}))


def _take(result: Result, costs: dict[str, float], title: str, cells: Cells, reader: CellReader) -> None:
    def text(key: str) -> str:
        return fields.text(cells.get(key, ""), key)

    def number(key: str) -> float:
        if key not in cells:
            raise InputError(f"{key} is missing")
        with naming(key):
            return _signed(cells[key], reader.numbers)

    if title == "Schedule":
        days: Cells = {}
        for end in ("start", "finish"):
            with suppress(AmbiguousDate):  # the times say the same
                days[f"{end}_date"] = reader.file.dates.day(cells[f"{end}date"]) if f"{end}date" in cells else None
        row = ScheduledActivity(
            activity=text("activity"),
            resource=text("resource") if "resource" in cells else None,
            level=text("level") if "level" in cells else "1",
            start=number("start"),
            finish=number("finish"),
            parts=fields.stretches(reader.stretches(cells["parts"]), "parts") if "parts" in cells else None,  # type: ignore[arg-type]
            **days,
        )
        result.schedule.append(row)
    elif title == "Routes":
        result.routes[text("flexibleactivity")] = text("route")
    elif title == "Orders":
        result.orders.append(Order(text("material"), number("time"), number("amount")))
    elif title == "Capacity":
        result.peaks[text("resource")] = fields.whole_number(number("capacitytobuy"), "the capacity to buy")
    elif title == "Summary" and "value" in cells:
        figure = str(cells.get("figure", "")).strip().casefold()
        if figure in _NUMBERS:
            setattr(result, _NUMBERS[figure], number("value"))
        elif (kind := figure.removeprefix("cost of ")) != figure and kind in WiderCost.__dataclass_fields__:
            costs[kind] = number("value")
        elif figure in ("project", "algorithm"):
            setattr(result, "instance" if figure == "project" else figure, text("value"))
        elif figure == "status":
            result.status = fields.one_of(get_args(Status), cells["value"], "status")  # type: ignore[assignment]
        elif figure == "seed" and text("value").isdecimal():
            result.seed = int(text("value"))
        elif figure == "violation":
            result.violations.append(text("value"))
        elif figure == "format" and text("value") != FORMAT:
            raise InputError(f"this version reads {quoted(FORMAT)}, not {quoted(cells['value'])}")


_NUMBERS = {
    "total cost": "total_cost",
    "makespan": "makespan",
    "lower bound": "lower_bound",
    "overhead per time unit": "overhead",
}


def _signed(cell: Any, numbers: Numbers) -> float:
    """A cost may be negative, and above the limit for an input."""
    if type(cell) in (int, float):
        return plain(cell)
    text = str(cell).strip()
    if text.removeprefix("-").isdecimal() and len(text) < 100:
        return int(text)
    return -numbers.of(text[1:]) if text.startswith("-") else numbers.of(cell)
