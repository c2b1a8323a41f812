"""The instances of a study, with what is known about them."""

import csv
import glob
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, naming, quoted
from ..files import read_bytes, read_text
from ..formats import read
from ..formats.instance_json import fingerprint
from ..formats.table.cells import Numbers, is_placeholder
from ..generator import PAPER_LABELS, generate
from ..model.instance import Instance
from .spec import InstanceSet

_PROJECTS = (".json", ".xlsx", ".csv", ".xml", ".xer", ".mpp")
_SUFFIXES = (*_PROJECTS, ".txt", ".fjs", ".jsp", ".sm", ".mm", ".rcp", ".def", ".sch", ".ipps")
_BOUNDS, _INFEASIBLE = "bounds.csv", "infeasible.txt"


class _Known(NamedTuple):
    lower: float | None = None
    upper: float | None = None
    infeasible: bool = False


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    instance: Instance
    fingerprint: str
    lower: float | None = None
    upper: float | None = None
    infeasible: bool = False


def cases_of(entry: InstanceSet, folder: Path) -> list[Case]:
    if bool(entry.path) == bool(entry.generate):
        raise InputError("give either path or generate")
    group = entry.name or "all"
    if entry.generate:
        labels = [label for text in _listed(entry.generate) for label in _expanded(text)][:: entry.every]
        options = {name: getattr(entry, name) for name in ("family", "density", "overhead", "rules")}
        made = [generate(label, entry.seed, **options) for label in labels]
        suffix = f"-seed{entry.seed}" if entry.seed else ""
        return [Case(instance.name + suffix, group, instance, fingerprint(instance)) for instance in made]
    cases, known_in = [], cache(_read_known)
    for pattern in _listed(entry.path):
        for path in _files(folder, pattern)[:: entry.every]:
            instance, name, known = read(path, overhead=entry.overhead), path.name, _Known()
            for home in list(path.parents)[:3]:
                listed, table = path.relative_to(home).as_posix(), known_in(home)
                if found := table.get(listed) or table.get(listed.removesuffix(path.suffix)):
                    known, name = found, listed
                    break
            if entry.overhead is not None:  # the bounds hold for the file's own overhead only
                known = _Known(infeasible=known.infeasible)
            cases.append(Case(name.removesuffix(path.suffix), group, instance, fingerprint(instance), *known))
    return cases


def _listed(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _expanded(text: str) -> list[str]:
    """A range of the paper's problems, such as 021-030, or one label."""
    low, _, high = text.partition("-")
    return (
        [number for number in PAPER_LABELS if low <= number <= high]
        if low in PAPER_LABELS and high in PAPER_LABELS
        else [text]
    )


def _files(folder: Path, pattern: str) -> list[Path]:
    named = folder / pattern
    found: list[Path] = []
    for match in (
        [named] if named.exists() else [folder / hit for hit in glob.glob(pattern, root_dir=folder, recursive=True)]
    ):
        found += [match] if match == named and match.is_file() else filter(_is_instance, [match, *match.rglob("*")])
    if not found:
        raise InputError(f"no instance file at {named}")
    return sorted({path.absolute() for path in found})


def _is_instance(path: Path) -> bool:
    """Not a table of figures about the instances, nor the second file of an ASLIB pair."""
    if (
        not path.is_file()
        or path.name.lower() in (_BOUNDS, _INFEASIBLE)
        or path.name.lower().startswith((".", "~$", "readme", "license"))
    ):
        return False
    if not path.suffix:  # as in JSPLIB: perhaps comments, and then the numbers of jobs and machines
        with path.open("rb") as file:
            return bool(re.match(rb"(\s*#.*\n)*\s*\d+[ \t]+\d+\s*\n", file.read(4000)))
    if path.suffix.lower() not in _SUFFIXES:
        return False
    if path.suffix.lower() == ".csv":
        return not re.match(r'(?i)\s*"?instance"?\s*[,;\t]', read_text(path))
    return not (
        path.suffix.lower() == ".rcp" and path.stem.endswith("b") and path.with_stem(path.stem[:-1] + "a").exists()
    )


def _read_known(folder: Path) -> dict[str, _Known]:
    known = _read_bounds(folder / _BOUNDS) if (folder / _BOUNDS).is_file() else {}
    if (path := folder / _INFEASIBLE).is_file() and read_bytes(path).strip():
        for line, text in enumerate(read_text(path).splitlines(), 1):
            name = _listed_name(text)
            if known.get(name, _Known()).upper is not None:
                raise InputError(f"{path}: line {line}: {_BOUNDS} gives {quoted(name)} a best known cost")
            known[name] = _Known(infeasible=True)
    return known


def _read_bounds(path: Path) -> dict[str, _Known]:
    lines = read_text(path).split("\n")
    top = next((index for index, line in enumerate(lines) if _heads_figures(line)), 0)
    delimiter = max(",;\t", key=lines[top].count)
    header, *rows = csv.reader(lines[top:], delimiter=delimiter, skipinitialspace=True)
    header = [name.strip().lower().removesuffix("bound").rstrip(" _") for name in header]
    if "instance" not in header or not {"lower", "upper"} & set(header):
        raise InputError(f"{path}: line {top + 1}: expected the columns instance, lower and upper")
    records = [dict(zip(header, map(str.strip, row), strict=False)) for row in rows]
    numbers = Numbers(
        (cells.get(side) for cells in records for side in ("lower", "upper")), "." if delimiter == "," else ".,"
    )
    bounds: dict[str, _Known] = {}
    for line, (row, cells) in enumerate(zip(rows, records, strict=True), top + 2):
        if name := _listed_name(cells.get("instance", "")):
            with naming(f"{path}: line {line}"):
                if any(map(str.strip, row[len(header) :])):
                    raise InputError("it has more cells than the header")
                lower, upper = (_cost(cells.get(side, ""), numbers) for side in ("lower", "upper"))
                if lower is not None and upper is not None and lower > upper:
                    raise InputError(f"lower, {lower}, is above upper, {upper}")
                if bounds.setdefault(name, _Known(lower, upper)) != _Known(lower, upper):
                    raise InputError(f"{quoted(name)} has other bounds in an earlier line")
    return bounds


def _heads_figures(line: str) -> bool:
    return "instance" in (cell.strip().strip('"').lower() for cell in re.split("[,;\t]", line))


def _listed_name(text: str) -> str:
    return text.strip().replace("\\", "/").removeprefix("./")


def _cost(cell: str, numbers: Numbers) -> float | None:
    """Unlike the numbers of a project, it may be negative."""
    if not cell or is_placeholder(cell) or cell.lower().lstrip("+-") in ("inf", "infinity"):
        return None
    return -numbers.of(cell[1:]) if cell[0] in "-\N{MINUS SIGN}" else numbers.of(cell)
