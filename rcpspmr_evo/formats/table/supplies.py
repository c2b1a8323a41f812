"""The table's resources and materials, and the people named in an activity's cell."""

import dataclasses
import math
import re
from collections import Counter, defaultdict
from typing import Any, NamedTuple

from ...errors import quoted, unknown
from ...model.instance import Material, Resource
from .cells import is_placeholder, split_quoted, text_of
from .columns import held_by, type_of
from .headers import key_of
from .names import Names, folded, near_miss
from .records import Record

_PEOPLE = r'(?:"[^"]*"|\[[^\]]*\]|\([^)]*\)|[^{}\n])+'
_WITH_UNITS = (
    re.compile(r"(?P<name>.+?)\s*[\[(]\s*(?P<units>\d[\d.,]*\s*%)\s*[\])]"),
    re.compile(r"(?P<name>.+?)\s*\[\s*(?P<units>\d[\d.,]*)\s*(?P<label>[^\]\d][^\]]*)?\]"),
    re.compile(r"(?P<name>.+?)\s*\[\s*(?P<units>(?P<label>[$€£¥₹])\s*\d[\d.,]*)\s*\]"),
    re.compile(r"(?P<name>.+?)(?:\s+[x\N{MULTIPLICATION SIGN}]\s?|\s*\*\s*)(?P<units>\d+)"),
    re.compile(r"(?P<units>\d+)\s?[x\N{MULTIPLICATION SIGN}]\s+(?P<name>.+)"),
    re.compile(r"(?P<units>1) (?P<name>[^\W\d]{3,})"),
    re.compile(r"(?P<units>\d\d?) (?P<name>[^\W\d]{2,}[^\W\ds])s"),
)
_WITH_UNITS_IF_KNOWN = (
    re.compile(r"(?P<name>.+?)\s*[:(]\s*(?P<units>\d+)\)?"),
    re.compile(r"(?P<units>\d+)\s+(?P<name>.+?)s?"),
)
_SURNAME_FIRST = re.compile(r"[^\W\d][^\d,;/&+\[(]+, [^\W\d][^\d,;/&+\[(]*")
_NOBODY_YET = ("tbd", "tbc", "tba", "unassigned")
_EVERYBODY = ("all", "everyone", "everybody", "both", "wholeteam", "allstaff", "any", "anyone", "either")


class Crew(NamedTuple):
    """Who and what one way of doing an activity takes."""

    units: dict[str, int]
    materials: dict[str, float]


class Supplies:
    """Without any row of a resource, each name that an activity gives is a resource."""

    def __init__(self, records: list[Record]) -> None:
        self._resources = _by_id(records, "resource")
        self._materials = _by_id(records, "material")
        self._details = [record for record in records if record.type in ("availability", "setup")]
        self.resources, self.materials = _names(self._resources), _names(self._materials)
        self.rates = {name: _rate(record) for name, record in self._resources.items() if "rate" in record.cells}
        self._capacities: dict[str, int] = {}
        cells = dict.fromkeys(str(record.cells["resource"]) for record in records if "resource" in record.cells)
        items = [_without_units(item) for cell in cells for item in re.split(";| or ", cell)]
        others = [str(r.cells[c]) for r in records for c in ("uses", "actual resource") if c in r.cells]
        others += (str(record.cells.get("id")) for record in self._details)
        self._alone = Names([*items, *(name.strip() for cell in set(others) for name in re.findall("[^;,:]+", cell))])
        self._has_semicolons = any(";" in cell for cell in cells)
        self._lists_with = Counter(name for item in set(map(folded, items)) for name in re.split("[,/&+]", item))

    def crews(self, record: Record) -> list[Crew]:
        """`A; B` needs both, `A or B` either."""
        cell = record.cells.get("resource")
        if cell is None or (text := record.text("resource")) is None:
            return [Crew({}, {})]
        if text in self.resources and "units" not in record.cells:
            return [Crew({text: 1}, {})]
        if self.resources.find(text) or text != str(cell).strip():
            return [self._crew(record, [text], exact=text != str(cell).strip())]
        if is_placeholder(text) or text.casefold() in _NOBODY_YET:
            if not is_placeholder(text):
                record.doubt("resource", f"{quoted(text)} is read as nobody", "nobody yet")
            return [Crew({}, {})]
        return [self._crew(record, self._split(record, option)) for option in re.split(r"(?i) or ", text)]

    def _split(self, record: Record, text: str) -> list[str]:
        """Between semicolons a comma may be part of a name, as in `Smith, J; Jones, K`."""
        people = []
        separator = ";" if ";" in text or self._is_one_name(record, text.strip()) else ","
        for item in map(str.strip, re.findall(_PEOPLE.format(separator), text)):
            parts = [item]
            if not self.resources.find(_without_units(item)) and not item.startswith('"'):
                if len(parts := re.findall(_PEOPLE.format("/"), item)) > 1:
                    record.doubt("resource", f"{quoted(item)} needs all of them; for either, write 'or'", "a slash")
                elif len(joined := re.split(r" and | & |\s?\+\s?|,", item)) > 1 and any(
                    self._alone.find(name) or self.resources.find(name) for name in map(_without_units, joined)
                ):
                    parts = joined
                elif re.search(r" (?:and|&|\+) ", item) and not self._resources:
                    record.doubt("resource", f"{quoted(item)} is read as one resource; for two, use ;", "an 'and'")
            people += [part.strip() for part in parts if part.strip()]
        return people

    def _is_one_name(self, record: Record, text: str) -> bool:
        """`Smith, John` against `Al, Bo`. It changes the answer only if one of the words occurs elsewhere too."""
        name = re.sub(r"\s*\[[^\]]*\]$", "", text)
        if self.resources.find(name):
            return True
        words = name.split(", ")
        if self._resources or not _SURNAME_FIRST.fullmatch(name) or not words[-1][0].isupper():
            return False
        if any(map(self._alone.find, words)):
            return False
        shared = any(self._lists_with[folded(word)] > 1 for word in words)
        is_one = self._has_semicolons or (not shared and name == text)
        if shared or name != text:
            reading = "one person; for two, use ;" if is_one else "two people; for one, give it a resource row"
            record.doubt("resource", f"{quoted(name)} is read as {reading}", "such a comma")
        else:
            record.section.file.report.remark(f"{quoted(name)} is one name")
        return is_one

    def _crew(self, record: Record, people: list[str], *, exact: bool = False) -> Crew:
        crew = Crew({}, {})
        for item in people:
            typed, amount, label = (item, 1, "") if exact else self._units(record, item)
            if len(people) == 1 and "units" in record.cells and record.type == "assignment":
                amount = record.read("units", record.reader("units").number) or amount
            if not self.resources.find(typed) and (material := self.materials.find(typed)):
                crew.materials[material] = amount
            elif label:
                record.doubt("resource", f"{quoted(item)} is no listed material, and is left out", "such materials")
            elif name := self._resource(record, typed):
                if amount != (units := math.ceil(amount)):
                    record.doubt("resource", f"{quoted(item)} is rounded up to {units}", "shares of a resource")
                crew.units[name] = crew.units.get(name, 0) + units
                if not self._resources and crew.units[name] > self._capacities[name]:
                    self._capacities[name] = crew.units[name]
                    record.doubt(
                        "resource",
                        f"the capacity of {quoted(name)} is taken to be {crew.units[name]}; a resource row sets it",
                    )
        return crew

    def _units(self, record: Record, item: str) -> tuple[str, float, str]:
        if (exact := split_quoted(item)) and not exact[1]:
            return exact[0], 1, ""
        for pattern in () if self.resources.find(item) else (*_WITH_UNITS, *_WITH_UNITS_IF_KNOWN):
            if (found := pattern.fullmatch(item)) and (
                pattern in _WITH_UNITS or self.resources.find(found["name"]) or self._alone.find(found["name"])
            ):
                name = found["name"]
                if not self.resources.find(name) and self.resources.find(f"{name}s"):
                    name += "s"
                with record.blamed("resource"):
                    return name, record.reader("").number(found["units"]), found.groupdict().get("label") or ""
        return text_of(item), 1, ""

    def _resource(self, record: Record, typed: str) -> str | None:
        if (name := self.resources.find(typed)) is None:
            if self._resources:
                record.mistake("resource", unknown("resource", typed, self.resources))
                return None
            if other := near_miss(typed, self.resources):
                record.near_miss("resource", typed, other, "resource")
            if key_of(typed) in _EVERYBODY:
                record.doubt("resource", f"{quoted(typed)} is read as one more name; to mean the others, list them")
            counts = typed.isdigit() and key_of(record.section.title("resource")) == "resources"
            if counts or re.match(r"\d+ ", typed):
                record.doubt("resource", f"{quoted(typed)} is read as a name; for units write crew[2]", "such numbers")
            self.resources.add(name := typed)
            self._capacities[name] = 1
        elif name != typed and not self._resources:
            record.section.file.report.remark(f"{quoted(typed)} is {quoted(name)}")
        return name

    def build(self) -> dict[str, list[Any]]:
        details: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
        fields = {type_of(field.holds): field for field in held_by(Resource, "objects")}
        for record in self._details:
            column, field = "id" if "id" in record.cells else "resource", fields[record.type]
            if (name := self.resources.find(typed := record.text(column) or "")) is None:
                record.mistake("id", unknown("resource", typed, self.resources) if typed else "name the resource here")
            elif built := record.build(field.holds, record.values(field.holds)):
                details[name][field.name].append(built)
        resources = [record.build(Resource, record.values(Resource)) for record in self._resources.values()]
        resources += [Resource(name, capacity) for name, capacity in self._capacities.items()]
        return {
            "resources": [dataclasses.replace(each, **details[each.id]) for each in resources if each],  # type: ignore[arg-type]
            "materials": [record.build(Material, record.values(Material)) for record in self._materials.values()],
        }

    def row_of(self, resource: str) -> Record | None:
        return self._resources.get(resource)


def _without_units(item: str) -> str:
    return re.sub(r"\s*\[.*", "", item).strip()


def _rate(record: Record) -> float:
    return record.read("rate", record.reader("rate").rate) or 0


def adapt_resource_lists(records: list[Record]) -> None:
    """In another program's list the id is only a number, and materials and part-timers stand among the rest."""
    for record in (record for record in records if record.section.holds in ("resource", "material")):
        cells = record.cells
        if "name" in cells and str(cells.get("id", 0)).strip().removesuffix(".0").isdigit():
            cells["id"], cells["alias"] = cells.pop("name"), cells.get("id")
        if key_of(cells.get("milestone")) == "material":
            record.type = "material"
            cells.pop("capacity", None)
            if "rate" in cells:
                cells["price"] = cells.pop("rate")
        elif key_of(cells.get("milestone")) == "cost":  # an expense, which no task waits for
            record.type = "material"
            cells.pop("capacity", None)
            record.doubt("id", "this is an expense; it counts only as far as the tasks' own cost holds it", "expenses")
        elif (share := record.read("capacity", record.reader("capacity").number)) and share % 1:
            record.doubt("capacity", f"{quoted(cells['capacity'])} is rounded up", "shares of a resource")
            cells["capacity"] = math.ceil(share)


def _by_id(records: list[Record], kind: str) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in records:
        if record.type == kind:
            if "id" not in record.cells:
                record.mistake("id", f"the {kind} needs an id")
            elif (name := record.text("id")) in found:
                record.mistake("id", f"duplicate id {quoted(name)}, after {found[name].place}")
            elif name is not None:
                found[name] = record
    return found


def _names(rows: dict[str, Record]) -> Names:
    others = ((record.cells.get(column), name) for name, record in rows.items() for column in ("name", "alias"))
    return Names(rows, ((str(other), name) for other, name in others if other is not None))
