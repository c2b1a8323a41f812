"""A cell's value by the kind of its field, and back."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ...errors import InputError, quoted
from ...model import fields
from ...model.calendar import Calendar
from ...model.numbers import exact, plain
from .cells import Numbers, split_quoted, text_of, write_amounts, write_item, write_number, write_text
from .columns import Column
from .dates import SERIAL_ZERO, Dates, is_serial, share_of_day, weekdays_of
from .report import Report
from .spans import DAY, days_of, split_rate

NUMERIC = ("count", "number", "money", "span", "lag", "morning", "evening")
PER_TIME = ("rate", "overhead", "late", "early", "holding")


class NeedsCalendar(InputError):
    pass


class Labelled(NamedTuple):
    """A value of the whole project that stands outside the table."""

    label: str
    value: Any
    place: str


@dataclass
class Conventions:
    """What holds for a whole file."""

    dates: Dates
    report: Report = field(default_factory=Report)
    calendar: Calendar | None = None
    unit: Fraction | None = None
    """The days in a time unit, if the file shows it."""
    labelled: dict[str, Labelled] = field(default_factory=dict)
    """By the column that its label means."""


@dataclass(slots=True)
class CellReader:
    """Reads the cells of one column."""

    file: Conventions
    numbers: Numbers
    header: str = ""
    unit: Fraction | None = None  # that its header names

    def read(self, cell: Any, name: str, column: Column) -> Any:
        if column.kind == "choice":
            return fields.one_of(column.choices, cell, name)
        if name in PER_TIME:
            return self.rate(cell)
        return _READERS[column.kind](self, cell)

    def number(self, cell: Any) -> float:
        if isinstance(cell, str) and cell.rstrip().endswith("%"):
            return plain(Fraction(exact(self.numbers.of(cell.rstrip()[:-1]))) / 100)
        return self.numbers.of(cell)

    def money(self, cell: Any) -> float:
        """A header's currency counts as the cell's, since it may settle what 1,000 is."""
        if isinstance(cell, str) and re.fullmatch(r"\d+,\d{3}", cell) and re.search("[$£]", self.header):
            cell = f"${cell}"
        return self.numbers.of(cell)

    def span(self, cell: Any) -> float:
        if isinstance(cell, str) and not cell.isdecimal():
            if found := days_of(cell, self.numbers.of):
                if found[1]:
                    self.file.report.doubt(f"the elapsed time {quoted(cell)} counts as working time", "elapsed times")
                return self._in_units(found[0])
            cell = cell.strip().removesuffix("?").removeprefix("~")
        number = self.numbers.of(cell)
        return number if self.unit in (None, self.file.unit or DAY) else self._in_units(exact(number) * self.unit)

    def lag(self, cell: Any) -> float:
        if isinstance(cell, str) and cell.strip()[:1] in "-\N{MINUS SIGN}":
            return -self.span(cell.strip()[1:])
        return -self.span(-cell) if isinstance(cell, int | float) and cell < 0 else self.span(cell)

    def rate(self, cell: Any) -> float:
        cell, per = split_rate(cell) if isinstance(cell, str) else (cell, None)
        if (per := per or self.unit) in (None, self.file.unit or DAY):
            return self.money(cell)
        if self.file.unit is None:
            self.file.report.doubt(f"{quoted(self.header)} is converted to days, since no duration names its unit")
        return plain(exact(self.money(cell)) * (self.file.unit or DAY) / per)

    def moment(self, cell: Any, *, evening: bool) -> float | datetime.date:
        calendar = self.file.calendar
        if (moment := self.file.dates.of(cell)) is None:
            time = self.span(cell)
            if calendar is None and is_serial(cell):
                self.file.report.remark(f"large numbers under {quoted(self.header)} are times, not dates")
            if calendar is None or abs(time - (calendar.start - SERIAL_ZERO.date()).days) > 7300 or time < 20_000:
                return time
            moment = SERIAL_ZERO + datetime.timedelta(time)  # a date cell that lost its format
            self.file.report.doubt(f"{quoted(cell)} is read as the date {moment.date()}", "numbers read as dates")
        if calendar is None:
            raise NeedsCalendar(f"the date {moment.date()} needs a calendar: add a row of type project with a start")
        day, share = moment.date(), share_of_day(moment)
        if share in (None, int(evening)) or calendar.morning(day) < 0:
            return day
        return calendar.morning(day) + (share or 0) * (calendar.evening(day) - calendar.morning(day))

    def stretches(self, cell: Any) -> list[list[float]]:
        pairs = [re.split(r" to |(?<=[\d ])[-\N{EN DASH}]", item) for item in str(cell).split(";") if item.strip()]
        if any(len(pair) != 2 for pair in pairs):
            raise InputError(f"{quoted(cell)} is not a list of stretches like 3 to 5; 7 to 8")
        return [[self.span(end.strip()) for end in pair] for pair in pairs]

    def _in_units(self, days: Fraction) -> float:
        return fields.number(plain(days / (self.file.unit or DAY)), "the time")


def prose_of(cell: Any) -> str | None:
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return fields.prose(cell if type(cell) in (str, int, float) else str(cell), "the cell")


def _requirements(cell: Any) -> dict[str, list[str]]:
    """`walls: panels | kit; roof: flat`"""
    found: dict[str, list[str]] = {}
    for item in filter(str.strip, re.findall(r'(?:"[^"]*"|[^;\n])+', str(cell))):
        name, rest = split_quoted(item.strip()) or (re.split("[:=]", item)[0], re.sub("^[^:=]*", "", item))
        if rest[:1] not in (":", "="):
            raise InputError(f"{quoted(cell)} is not a list like walls: panels | kit; roof: flat")
        routes = filter(str.strip, re.findall(r'(?:"[^"]*"|[^|,])+', rest[1:]))
        found.setdefault(name.strip(), []).extend(map(text_of, routes))
    return found


_READERS: dict[str, Callable[[CellReader, Any], Any]] = {
    "id": lambda _, cell: text_of(cell),
    "prose": lambda _, cell: prose_of(cell),
    "count": lambda reader, cell: fields.whole_number(reader.number(cell), "the number"),
    "number": CellReader.number,
    "money": CellReader.money,
    "span": CellReader.span,
    "lag": CellReader.lag,
    "morning": lambda reader, cell: reader.moment(cell, evening=False),
    "evening": lambda reader, cell: reader.moment(cell, evening=True),
    "date": lambda reader, cell: reader.file.dates.day(cell),
    "dates": lambda reader, cell: reader.file.dates.days(cell),
    "weekdays": lambda _, cell: weekdays_of(cell),
    "routes by activity": lambda _, cell: _requirements(cell),
    "stretches": CellReader.stretches,
}
"""Links and amounts name other rows, so they are read once those are known."""

_WRITERS: dict[str, Callable[[Any], Any]] = {
    "id": write_text,
    "dates": lambda days: "; ".join(map(str, days)),
    "weekdays": lambda days: "; ".join(days) or "none",
    "units": write_amounts,
    "amounts": write_amounts,
    "routes by activity": lambda routes: "; ".join(
        f"{write_item(name)}: {' | '.join(map(write_item, allowed))}" for name, allowed in routes.items()
    ),
    "stretches": lambda pairs: "; ".join(f"{write_number(start)} to {write_number(end)}" for start, end in pairs),
}

SPELLINGS = {
    "span": "3, 2.5 days, 2 wks or 8 hrs",
    "morning": "a number, or a date",
    "evening": "a number, or a date",
    "date": "2027-03-01",
    "dates": "2027-03-09; 2027-12-24 to 2027-12-31",
    "weekdays": "Mon-Thu; Sat",
    "units": "crane; helper: 2",
    "amounts": "steel: 2.5; sand: 4",
    "links": "dig; pour + 7; frame SS + 2; roof - 1; mix max 1",
    "routes by activity": "walls: panels | kit; roof: flat",
    "stretches": "3 to 5; 7 to 8",
}
"""By kind: an example, for the template's help."""


def write_cell(value: Any, kind: str) -> Any:
    return _WRITERS[kind](value) if kind in _WRITERS else value
