"""What a cell means, as people type it, and how to write one so that it reads back the same."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any

from ...errors import InputError, quoted
from ...model import fields

_CURRENCY_CODES = re.compile(r"^(?:[A-Z]{3}|[A-Z]{1,2}(?=\$))(?=\W|\d)|(?<=[\d\s])(?:[A-Z]{3}|kr\.?|zł|Kč)$")
_WHOLE_AS_DECIMAL = re.compile(r"(\d+)[.,]0+")
_NEEDS_QUOTES = re.compile(r'[,;:"\n\t+=]|^[@-]')
_ITEM = re.compile(r'(?:"(?:[^"]|"")*"|[^,;\n])+')
_QUOTED_NAME = re.compile(r'"((?:[^"]|"")*)"\s*(?:[:+]\s*(.*))?', re.DOTALL)


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def text_of(cell: Any) -> str:
    """An id. Where a spreadsheet made 1.0 of 1, it is 1 again; quotes keep any text exactly."""
    if hasattr(cell, "isoformat"):
        raise InputError(
            f"the spreadsheet has turned this into the date or time {cell}; format it as text and retype it"
        )
    text = fields.text(str(cell).upper() if isinstance(cell, bool) else cell, "the cell")
    if len(text) > 2 and (exact := _QUOTED_NAME.fullmatch(text)) and exact[2] is None:
        return exact[1].replace('""', '"')
    return whole[1] if (whole := _WHOLE_AS_DECIMAL.fullmatch(text)) else text


class Numbers:
    """Reads numbers with currency signs, thousands separators and either decimal mark."""

    def __init__(self, cells: Iterable[Any], marks: str) -> None:
        """Whether 1.234 is a thousand can follow from the sheet's other number `cells`, or its kind of file."""
        seen = {_decimal_mark(_bare(cell)) for cell in cells if isinstance(cell, str)} - {None}
        self._mark = seen.pop() if len(seen) == 1 else marks if len(marks) == 1 and not seen else None

    def of(self, cell: Any, what: str = "the number") -> float:
        if not isinstance(cell, str):
            if hasattr(cell, "isoformat") or hasattr(cell, "total_seconds"):
                raise InputError(f"{cell} is a date or a time; give a number of time units since the start")
            return fields.number(cell, what)
        text = _bare(cell)
        mark = _decimal_mark(text)
        if mark is None and re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text) and (mark := self._mark) is None:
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
    text = _CURRENCY_CODES.sub("", cell.strip()[:100]).replace("\N{MINUS SIGN}", "-")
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


def list_of(cell: Any, known: Collection[str], sign: str, numbers: Numbers) -> list[tuple[str, float | None]]:
    """Names, each perhaps with a number after `sign`, between commas or semicolons: `steel: 2,5; sand: 4`."""
    if not isinstance(cell, str):
        name = text_of(cell)
        if name not in known and "." in name and all(part in known for part in name.split(".")):
            raise InputError(f"the spreadsheet made the number {name} of this list; write {name.replace('.', '; ')}")
        return [(name, None)]
    if cell.strip() in known:
        return [(cell.strip(), None)]
    if cell.strip() in ("-", "\N{EN DASH}", "\N{EM DASH}"):
        return []
    if (single := text_of(cell)) in known and not (cell.strip().endswith(",0") and "0" in known):
        return [(single, None)]
    return [_item(item, known, sign, numbers) for item in _split(cell, known, sign) if item.strip()]


def _split(cell: str, known: Collection[str], sign: str) -> list[str]:
    items: list[str] = []
    end = 0
    for match in _ITEM.finditer(cell):
        # In "steel: 2,5" the comma is a decimal mark, unless 5 is a name too.
        continues = items and cell[end : match.start()] == "," and re.search(rf"\{sign}\s*[\d.,]+$", items[-1])
        if continues and re.fullmatch(r"\d+(\.\d+)?\s*", match[0]):
            if match[0].strip() in known and ";" not in cell:
                raise InputError(f"{quoted(cell)} is ambiguous; end each item with a semicolon")
            items[-1] += "," + match[0]
        elif (
            ";" in cell
            and items
            and cell[end : match.start()] == ","
            and _WHOLE_AS_DECIMAL.fullmatch(f"{items[-1]},{match[0]}".strip())
            and "0" not in known
        ):
            items[-1] += "," + match[0]
        else:
            items.append(match[0])
        end = match.end()
    return items


def _item(item: str, known: Collection[str], sign: str, numbers: Numbers) -> tuple[str, float | None]:
    item = item.strip()
    if exact := _QUOTED_NAME.fullmatch(item):
        return exact[1].replace('""', '"'), None if exact[2] is None else numbers.of(exact[2])
    name, found, amount = item.replace("=", sign).rpartition(sign)
    if item in known or not found or not name.strip():
        return text_of(item), None
    return text_of(item[: len(name)]), numbers.of(amount)


def write_text(text: str | None) -> str | None:
    needs_quotes = text is not None and (text_of(text) != text or text.startswith("'"))
    return _quote(text) if text is not None and needs_quotes else text


def write_number(value: float) -> str:
    """Never in a form that could be taken for thousands."""
    text = format(Decimal(repr(value)), "f") if value == 0 or value > 1e-20 else repr(value)
    return text + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text


def write_list(items: Iterable[tuple[str, float | None]] | Mapping[str, float], sign: str) -> str:
    written = []
    for name, number in items.items() if isinstance(items, Mapping) else items:
        plain = not _NEEDS_QUOTES.search(name) and write_text(name) == name
        gap = " + " if sign == "+" else ": "
        written.append((name if plain else _quote(name)) + ("" if number is None else gap + write_number(number)))
    return "; ".join(written)


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
