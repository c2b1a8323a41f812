"""Links in a cell: `A + 2`, `A - 1`, `3SS+2d`, `A FF max 4`, Primavera's `A10: FS 5`, GanttProject's `3-SS=P1D`."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...errors import InputError, quoted, unknown
from ...model.instance import Predecessor
from .cells import is_placeholder, quote, split_quoted, text_of, write_item, write_number
from .names import Names

_TYPES = {
    word: spellings.split("|")[0].upper()
    for spellings in (
        "fs|ea|fd|fc|finishtostart",
        "ss|aa|dd|cc|starttostart",
        "ff|ee|finishtofinish",
        "sf|ae|df|cf|starttofinish",
    )
    for word in spellings.split("|")
}
_SHORT_TYPES = "|".join(word for word in _TYPES if len(word) == 2)
_AMOUNT = r"(?:p-?t?)?[\d.,]+(?:e-\d+)?(?:\s*(?!max)[^\W\d_]+\.?|\s*%)?\??"
_TAIL = re.compile(
    rf"[\s:(\[]*(?:-?(?P<type>{_SHORT_TYPES}))?[\s(]*(?:(?P<sign>[-+=>]|lag\b|(?<=[sf]) )\s*(?P<lag>-?{_AMOUNT}))?"
    rf"\s*(?:max(?:[ _]lag)?\s*(?P<max>[-+]?\s*{_AMOUNT}))?[\s)\]]*",
    re.IGNORECASE,
)
_TAIL_STARTS = re.compile(rf"(?=[-+=:(\[\s]|(?<=\d)(?:{_SHORT_TYPES})|FS|SS|FF|SF)", re.IGNORECASE)

Lag = Callable[[str, str], float]
"""The time in a text without a sign. It is told the other activity, since a lag may be a share of its duration."""


def link_type(cell: Any) -> str | None:
    return _TYPES.get(re.sub(r"^pr_|[\W_]", "", str(cell).casefold()))


def named_in(cell: Any) -> Iterator[str]:
    """Roughly the names in a cell of links, before it is known which there are."""
    for item in re.split(r"[;,\n]", str(cell)):
        yield re.sub(rf"(?i)(?:(?<=[\d\s:-])(?:{_SHORT_TYPES})\b.*|\+.*| - \d.*|\.0$)", "", item).strip(" :-")


def links_of(item: str, known: Names, lag: Lag) -> list[Predecessor]:
    """One item of a list. It is several links if it reads `A and B`."""
    if exact := split_quoted(item):
        readings = [exact]
    elif (name := known.find(text_of(item))) and (name == item or re.split(r"\s+[-+]", item)[0] not in known):
        return [Predecessor(name)]
    else:
        cuts = [found.start() for found in _TAIL_STARTS.finditer(item, max(1, len(item) - 100))]
        readings = [(item[:cut], item[cut:]) for cut in reversed(cuts) if not item[cut - 1].isspace()]
    meant = item
    for typed, rest in readings:
        if tail := _TAIL.fullmatch(rest.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")):
            meant = typed if rest.strip()[:1] != "-" or " " in rest else meant
            if (name := known.find(typed if exact else text_of(typed))) is None:
                continue
            if not exact and re.fullmatch(r"-\d+", rest) and item == typed + rest:
                _refuse_bare_minus(item, typed, known)
            least = _signed(("-" if tail["sign"] == "-" else "") + tail["lag"], name, lag) if tail["lag"] else 0
            most = _signed(tail["max"], name, lag) if tail["max"] else None
            return [Predecessor(name, least, link_type(tail["type"]) or "FS", most)]  # type: ignore[arg-type]
    for separator in (r" and |[&+/]", r"\s+"):
        several = [known.find(part.strip()) for part in re.split(separator, item.removeprefix("and "))]
        if all(several):
            return [Predecessor(name) for name in several if name]
    if is_placeholder(item) or item.casefold() in ("start", "0"):
        return []
    if item.isalpha() and all(letter in known for letter in item) and all(len(name) == 1 for name in known):
        return [Predecessor(letter) for letter in item]
    raise InputError(unknown("predecessor", meant, known))


def _refuse_bare_minus(item: str, name: str, known: Names) -> None:
    """`1-3` may be a range, and `A-7` a mistyped id."""
    if name.isdigit() or any(other.startswith(name + "-") for other in known):
        lead = f"{name} - {item[len(name) + 1 :]}"
        raise InputError(f"{quoted(item)} is no id; list each predecessor, or write {lead} for an overlap")


def _signed(text: str, name: str, lag: Lag) -> float:
    if text.isdecimal():
        return lag(text, name)
    negative = re.match(r"(?i)\s*p?-", text) is not None
    size = lag(re.sub(r"(?i)^([-+\s]*)(p?)-?", r"\2", text), name)
    return -size if negative else size


def write_links(links: Sequence[Predecessor], known: Names) -> str:
    items = []
    for link in links:
        tail = "" if link.type == "FS" else f" {link.type}"
        tail += f" {'-' if link.lag < 0 else '+'} {write_number(abs(link.lag))}" if link.lag else ""
        if link.max_lag is not None:
            tail += f" max {'-' * (link.max_lag < 0)}{write_number(abs(link.max_lag))}"
        item = write_item(link.id) + tail
        longer = (item[:cut] for cut in range(len(item) - len(tail) + 2, len(item) + 1))
        items.append(quote(link.id) + tail if any(map(known.find, longer)) else item)
    cell = "; ".join(items)
    return cell + ";" if len(items) > 1 and cell in known else cell
