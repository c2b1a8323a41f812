"""What a cell means, as people type it, and how to write one so that it reads back the same."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any

from ...errors import InputError, quoted
from ...model import fields
from .spans import unit_named

_CODE = r"(?!MIO|MIL|MLN|MRD|TSD|WKS|HRS|DAY|MOS|MIN)[A-Z]{3}"  # those would change the number
_CURRENCY_CODES = re.compile(rf"^(?:{_CODE}|[A-Z]{{1,2}}(?=\$))(?=\W|\d)|(?<=[\d\s])(?:{_CODE}|kr\.?|zł|Kč)$")
_PLAIN_SIGNS = {0x2212: "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}  # full-width digits
_WHOLE_AS_DECIMAL = re.compile(r"(\d+)[.,]0+")
_NEEDS_QUOTES = re.compile(r'[,;:"\n\t+=|]|^[@-]')
_ITEM = re.compile(r'(?:"(?:[^"]|"")*"|[^,;\n])+')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_DECIMALS = re.compile(r"\d+(?:\.\d+)?\s*([^\W\d_]*)\W*")
_PLACEHOLDERS = {"-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "none", "(none)", "nil", "n/a", "na", "null", "nan"}


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_placeholder(cell: Any) -> bool:
    """Whether it only says that there is nothing."""
    return isinstance(cell, str) and cell.strip().casefold() in _PLACEHOLDERS


def text_of(cell: Any) -> str:
    """An id. Where a spreadsheet made 1.0 of 1, it is 1 again; quotes keep any text exactly."""
    if type(cell) is str and cell.isalnum():
        return cell
    if hasattr(cell, "isoformat"):
        raise InputError(
            f"the spreadsheet has turned this into the date or time {cell}; format it as text and retype it"
        )
    text = fields.text(str(cell).upper() if isinstance(cell, bool) else cell, "the cell")
    if len(text) > 2 and (exact := _QUOTED.fullmatch(text)):
        return exact[1].replace('""', '"')
    return whole[1] if (whole := _WHOLE_AS_DECIMAL.fullmatch(text)) else text


class Numbers:
    """Reads numbers with currency signs, thousands separators and either decimal mark."""

    def __init__(self, cells: Iterable[Any], marks: str) -> None:
        """Whether 1.234 is a thousand can follow from the sheet's other number `cells`, or its kind of file."""
        seen = {
            _decimal_mark(_bare(re.sub(r"(?<=\d)\D+$", "", cell[:100]))) for cell in cells if isinstance(cell, str)
        } - {None}
        self._mark = seen.pop() if len(seen) == 1 else marks if len(marks) == 1 and not seen else None

    def of(self, cell: Any, what: str = "the number") -> float:
        if not isinstance(cell, str):
            if hasattr(cell, "isoformat") or hasattr(cell, "total_seconds"):
                raise InputError(f"{cell} is a date or a time, where a number belongs")
            return fields.number(cell, what)
        if cell.isdecimal() and len(cell) < 15:
            return int(cell)
        text = _bare(cell)
        if text == "-" and not is_placeholder(cell):  # nothing, in a format for accounts
            return 0
        mark = _decimal_mark(text)
        usual = self._mark or ("." if re.match(r"\s*[$£]\s*\d+,", cell) else None)
        if mark is None and re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text) and (mark := usual) is None:
            whole, decimal = re.sub("[.,]", "", text), text + "0"
            raise InputError(f"{quoted(cell)} is ambiguous; write {whole} for thousands, or {decimal} for a decimal")
        whole, _, decimals = text.partition(mark or ".")
        if re.fullmatch(r"-?[1-9]\d{0,2}(?:(?:([.,])\d{2,3}(?:\1\d{2,3})*)?[.,]\d{3})", whole):
            whole = re.sub("[.,]", "", whole)
        number = f"{whole}.{decimals}" if decimals else whole
        if not re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?", number):
            raise InputError(f"{quoted(cell)} is not a number")
        return fields.number(int(number) if number.isdigit() and len(number) < 30 else float(number), what)


def _bare(cell: str) -> str:
    text = _CURRENCY_CODES.sub("", cell.strip()[:100].translate(_PLAIN_SIGNS))
    text = "".join(sign for sign in text if unicodedata.category(sign) != "Sc").strip()
    return re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))", "", text).removesuffix(",-").removesuffix(".-")


def _decimal_mark(text: str) -> str | None:
    """The decimal mark, if the number itself shows which it is."""
    marks = re.findall("[.,]", text)
    if not marks or not re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", text):
        return None
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return "," if marks[0] == "." else "."
    return None if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text) else marks[0]


def amounts_of(cell: Any, known: Collection[str], numbers: Numbers) -> list[tuple[str, float]]:
    """Names, each perhaps with a number: `steel: 2,5; sand: 4`."""
    return [_amount(item, known, numbers) for item in items_of(cell, known, ":")]


def items_of(cell: Any, known: Collection[str], signs: str) -> list[str]:
    """What stands between commas or semicolons. A number follows one of the `signs`, a pattern."""
    if not isinstance(cell, str):
        name = text_of(cell)
        if name not in known and "." in name and all(part in known for part in name.split(".")):
            raise InputError(f"the spreadsheet made the number {name} of this list; write {name.replace('.', '; ')}")
        return [name]
    if (text := cell.strip()) in known and not text.startswith('"'):
        return [text]
    if is_placeholder(text):
        return []
    if _WHOLE_AS_DECIMAL.fullmatch(text) and text_of(text) in known and not (text.endswith(",0") and "0" in known):
        return [text_of(text)]
    return [item.strip() for item in _split(cell, known, signs) if item.strip()]


def _split(cell: str, known: Collection[str], signs: str) -> list[str]:
    items: list[str] = []
    end = 0
    for match in _ITEM.finditer(cell):
        after_comma = items and cell[end : match.start()] == ","
        # In "steel: 2,5" the comma is a decimal mark, unless 5 is a name too.
        in_number = after_comma and items[-1].strip() not in known and re.search(rf"(?:{signs})\s*[\d.,]+$", items[-1])
        if in_number and (decimals := _DECIMALS.fullmatch(match[0])) and (not decimals[1] or unit_named(decimals[1])):
            if match[0].strip() in known and ";" not in cell:
                raise InputError(f"{quoted(cell)} is ambiguous; end each item with a semicolon")
            items[-1] += "," + match[0]
        elif (
            after_comma
            and ";" in cell
            and _WHOLE_AS_DECIMAL.fullmatch(f"{items[-1]},{match[0]}".strip())
            and "0" not in known
        ):
            items[-1] += "," + match[0]
        else:
            items.append(match[0])
        end = match.end()
    return items


def split_quoted(item: str) -> tuple[str, str] | None:
    """The name in quotes that an item begins with, and the rest."""
    found = _QUOTED.match(item)
    return (found[1].replace('""', '"'), item[found.end() :].strip()) if found else None


def _amount(item: str, known: Collection[str], numbers: Numbers) -> tuple[str, float]:
    if (exact := split_quoted(item)) and exact[1][:1] in ("", ":", "+"):
        return exact[0], numbers.of(exact[1][1:]) if exact[1] else 1
    name, found, amount = item.replace("=", ":").rpartition(":")
    if item in known or not found or not name.strip():
        return text_of(item), 1
    return text_of(item[: len(name)]), numbers.of(amount)


def write_text(text: str | None) -> str | None:
    needs_quotes = text is not None and (text_of(text) != text or text.startswith("'"))
    return quote(text) if text is not None and needs_quotes else text


def write_number(value: float) -> str:
    """Never in a form that could be taken for thousands."""
    text = format(Decimal(repr(value)), "f") if value == 0 or abs(value) > 1e-20 else repr(value)
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def write_item(name: str) -> str:
    """A name as it stands in a list."""
    plain = name.isalnum() or (not _NEEDS_QUOTES.search(name) and write_text(name) == name)
    return name if plain and not is_placeholder(name) else quote(name)


def write_amounts(amounts: Mapping[str, float]) -> str:
    return "; ".join(f"{write_item(name)}: {write_number(amount)}" for name, amount in amounts.items())


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
