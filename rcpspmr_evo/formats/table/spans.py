"""Units of time, as in `3 days`, `4d?`, `1w 2d`, `PT16H` and `$50/h`. A day has 8 hours, and a week 5 days."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...errors import InputError, quoted
from ...model.numbers import exact

DAY = Fraction(1)
UNIT_NAMES = {Fraction(1, 480): "minutes", Fraction(1, 8): "hours", DAY: "days", 5 * DAY: "weeks", 20 * DAY: "months"}
_WORDS = (
    "min mins minute minutes minuten minutos",
    "h hr hrs hour hours hourly std stunde stunden heure heures hora horas",
    "d dy dys day days daily wd workday workdays t tag tage j jour jours día días dia dias",
    "w wk wks week weeks weekly woche wochen sem semaine semaines semana semanas",
    "mo mos mon mons mth mths month months monthly monat monate mois mes meses",
)
_UNITS = {word: days for days, words in zip(UNIT_NAMES, _WORDS, strict=True) for word in words.split()}
_PART = re.compile(r"([\d.,/' ]*\d\.?)[\s-]*(?:(?:working|work|business) )?(calendar )?([^\W\d_]+)(?:\(s\))?\.?\s*")
_ISO = re.compile(r"p(?:([\d.]+)w)?(?:([\d.]+)d)?(?:t(?:([\d.]+)h)?(?:([\d.]+)m)?(?:0s)?)?")
_PER = re.compile(r"(?:/|\bper\b|\ban?\b)\s*([^\W\d_]+)\.?\s*$", re.IGNORECASE)


def unit_named(text: Any) -> Fraction | None:
    """The unit, in days, that a header or a cell of a row of units names."""
    words = re.findall(r"[^\W\d_]+", text[:100].casefold()) if isinstance(text, str) else []
    if words[:2] == ["std", "rate"]:  # standard, not the German hour
        del words[0]
    return next((_UNITS[word] for word in reversed(words) if word in _UNITS), None)


def is_unit(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip(" .").casefold().removesuffix("(s)") in _UNITS


def days_of(cell: str, number: Callable[[str], float]) -> tuple[Fraction, bool] | None:
    """The days in a text that has a unit, and whether they are elapsed ones. None without a unit."""
    text = " ".join(cell[:100].casefold().replace("½", " 1/2").rstrip("?* ").split())
    text = re.sub(r"^e([\d.]+)(?=[a-z]+$)", r"\1e", text)  # Smartsheet's elapsed time
    if (iso := _ISO.fullmatch(text)) and any(iso.groups()):
        text = " ".join(n + unit for n, unit in zip(iso.groups(), ("w", "d", "h", "min"), strict=True) if n)
    if not (parts := _PART.findall(text)) or _PART.sub("", text):
        return None
    days, elapsed = Fraction(0), False
    for amount, calendar, word in parts:
        if word == "m" and len(parts) == 1:
            raise InputError(f"{quoted(cell)} may be minutes or months; write min or mo")
        unit = _UNITS.get("min" if word == "m" else word)
        if unit is None and word.startswith("e") and (unit := _UNITS.get(word[1:])):
            calendar = "elapsed"
            unit = unit / 3 if unit < DAY else unit  # such hours run round the clock
        if unit is None:
            raise InputError(f"{quoted(cell)} has no unit that is known; use {', '.join(UNIT_NAMES.values())}")
        days, elapsed = days + unit * _amount(amount.strip(), number), elapsed or bool(calendar)
    return days, elapsed


def _amount(text: str, number: Callable[[str], float]) -> Fraction:
    if fraction := re.fullmatch(r"(?:(\d+) )?(\d+)/([1-9]\d*)", text):
        return int(fraction[1] or 0) + Fraction(int(fraction[2]), int(fraction[3]))
    return Fraction(exact(number(text)))


def split_rate(cell: str) -> tuple[str, Fraction | None]:
    """`$50/h` as the money and the unit."""
    if (per := _PER.search(cell[:100])) and (unit := _UNITS.get(per[1].casefold())):
        return cell[: per.start()], unit
    return cell, None
