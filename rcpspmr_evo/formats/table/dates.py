"""Dates as people type them and as spreadsheets store them."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ...errors import InputError, quoted
from ...model import fields

SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_MONTHS = [
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
]
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*|(?:mo|di|mi|do|fr|sa|so)\.?,? ")
_TIME = re.compile(r"[\st,]+(?:(\d\d?):(\d\d)(?::[\d.]+)?\s*([ap]m)?(?:z|\s?utc|[+-]\d\d:?\d\d)?|(noon|midday))$")
_NUMERIC = re.compile(r"(\d{1,4})\s?([-/.年])\s?(\d\d?)\s?(?:\2|月)\s?(\d{1,4})[.日]?")


class AmbiguousDate(InputError):
    pass


class Dates:
    """Whether 03/04/2027 is in March follows from its weekday, or from the file's other dates."""

    def __init__(self, cells: Iterable[Any]) -> None:
        self._cells = cells
        self._orders: set[str] | None = None

    def of(self, cell: Any) -> datetime.datetime | None:
        """None if the cell does not look like a date."""
        if isinstance(cell, datetime.date):
            return cell if isinstance(cell, datetime.datetime) else datetime.datetime(cell.year, cell.month, cell.day)
        if (readings := _readings(cell)) is None:
            return None
        if not readings:
            raise InputError(f"there is no such date as {quoted(cell)}")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if self._orders is None:
            settled = (found for other in self._cells if len(found := _readings(other) or {}) == 1)
            self._orders = {order for found in settled for order in found} & readings.keys()
        if len(self._orders) == 1:
            return readings[next(iter(self._orders))]
        first, second = (day.date() for day in readings.values())
        raise AmbiguousDate(
            f"day and month of {quoted(cell)} could be swapped, and no other date settles it; write {first} or {second}"
        )

    def day(self, cell: Any) -> datetime.date:
        """Where nothing but a date can stand, a number is a spreadsheet's count of days, or 20270301."""
        if (found := self.of(cell)) is None and (digits := re.fullmatch(r"(\d{5}|\d{8})([.,]\d+)?", str(cell).strip())):
            n = digits[1]
            found = SERIAL_ZERO + datetime.timedelta(int(n)) if len(n) == 5 else self.of(f"{n[:4]}-{n[4:6]}-{n[6:]}")
        if found is None:
            raise InputError(f"{quoted(cell)} is not a date like 2027-03-01")
        return found.date()

    def days(self, cell: Any) -> list[datetime.date]:
        """A list, which may hold ranges like `2027-12-24 to 2027-12-31`."""
        if not isinstance(cell, str):
            return [self.day(cell)]
        found = []
        for item in filter(str.strip, re.split(r"[;\n]|(?<=\d{4}),|(?<=[-/.]\d\d),|(?<=\d) (?=\d{4}-)", cell)):
            first, *rest = (self.day(end) for end in re.split(r" to | - |\N{EN DASH}|\.\.", item, maxsplit=1))
            if not 0 <= (length := (rest[0] - first).days if rest else 0) <= 3660:
                raise InputError(f"{quoted(item.strip())} must end after it begins, and within ten years")
            found += [first + datetime.timedelta(n) for n in range(length + 1)]
        return found


def _readings(cell: Any) -> dict[str, datetime.datetime] | None:
    """By the order of day and month: the real dates that a text could be."""
    if not isinstance(cell, str) or not 6 <= len(text := cell.strip().casefold()) <= 60:
        return None
    text = re.sub(r"\s*\*$| a$", "", " ".join(text.split()))  # Primavera marks constrained and actual dates so
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    hours = 0.0
    if time := _TIME.search(text):
        text, hour = text[: time.start()], int(time[1] or 12)
        hours = (hour % 12 + 12 * (time[3] == "pm") if time[3] else hour) + int(time[2] or 0) / 60
    if (orders := _orders(text)) is None:
        return None
    found = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError, OverflowError):
            century = 0 if year > 99 else 2000 if year < 70 else 1900
            found[order] = datetime.datetime(century + year, month, day) + datetime.timedelta(hours=min(hours, 23.9))
    if weekday and weekday[1]:
        return {order: day for order, day in found.items() if fields.WEEKDAYS[day.weekday()].lower() == weekday[1]}
    return found


def _orders(text: str) -> dict[str, tuple[int, int, int]] | None:
    if numeric := _NUMERIC.fullmatch(text):
        first, second, third = int(numeric[1]), int(numeric[3]), int(numeric[4])
        if len(numeric[1]) == 4:
            return {"plain": (first, second, third)}
        if len(numeric[1]) == 3 or len(numeric[4]) not in (2, 4):
            return None
        if numeric[2] == ".":  # nobody puts the month first with dots
            return {"plain": (third, second, first)}
        return {"day first": (third, second, first), "month first": (third, first, second)}
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in ("st", "nd", "rd", "th", "of", "de", "er")]
    numbers = re.findall(r"\d+", text)
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) != 2:
        return None
    months = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(words[0]) for name in names.split())]
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return {"plain": (int(year), months[0], int(day))} if len(months) == 1 else None


def is_serial(cell: Any) -> bool:
    """Whether a number is what a spreadsheet holds for a date of about 2010 to 2060."""
    return re.fullmatch(r"[45]\d{4}([.,]\d+)?", str(cell).strip()) is not None


def share_of_day(moment: datetime.datetime) -> float | None:
    """How much of a working day, 8 to 12 and 13 to 17, is over. None for a date without a time."""
    if not (hour := moment.hour + moment.minute / 60):
        return None
    return 0 if hour <= 9 else 1 if hour >= 16 else round(min(hour - 8, 4) + max(hour - 13, 0)) / 8


def weekdays_of(cell: Any) -> list[str]:
    """`Mon, Wed`, `Mon-Sat`, or `none`."""
    text = re.sub(r"\s*(?:[-\N{EN DASH}]|\bto\b)\s*", "-", str(cell).strip().casefold())
    found = []
    for item in re.findall(r"[^\s,;/&.]+", {"none": "", "all": "mon-sun", "weekdays": "mon-fri"}.get(text, text)):
        if item != "and":
            ends = [fields.WEEKDAYS.index(fields.weekdays([end], "days")[0]) for end in item.split("-", 1)]
            found += [fields.WEEKDAYS[(ends[0] + n) % 7] for n in range((ends[-1] - ends[0]) % 7 + 1)]
    return found
