"""The instances of a study, with what is known about them."""

import csv
import glob
import io
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, naming, quoted
from ..files import read_bytes, read_text
from ..formats import read
from ..formats.instance_json import fingerprint
from ..formats.table.cells import Numbers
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
                if (listed := path.relative_to(home).as_posix()) in known_in(home):
                    known, name = known_in(home)[listed], listed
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
        return not read_text(path).lower().startswith("instance,")
    return not (
        path.suffix.lower() == ".rcp" and path.stem.endswith("b") and path.with_stem(path.stem[:-1] + "a").exists()
    )


def _read_known(folder: Path) -> dict[str, _Known]:
    known = _read_bounds(folder / _BOUNDS) if (folder / _BOUNDS).is_file() else {}
    if (path := folder / _INFEASIBLE).is_file() and read_bytes(path).strip():
        for line, text in enumerate(read_text(path).splitlines(), 1):
            name = text.strip().replace("\\", "/").removeprefix("./")
            if known.get(name, _Known()).upper is not None:
                raise InputError(f"{path}: line {line}: {_BOUNDS} gives {quoted(name)} a best known cost")
            known[name] = _Known(infeasible=True)
    return known


def _read_bounds(path: Path) -> dict[str, _Known]:
    text = read_text(path).lstrip()
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    header, *rows = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
    header = [name.strip().lower() for name in header]
    if "instance" not in header or not {"lower", "upper"} & set(header):
        raise InputError(f"{path}: line 1: expected the columns instance, lower and upper")
    records = [dict(zip(header, map(str.strip, row), strict=False)) for row in rows]
    numbers = Numbers(
        (cells.get(side) for cells in records for side in ("lower", "upper")), "." if delimiter == "," else ".,"
    )
    bounds = {}
    for line, cells in enumerate(records, 2):
        if name := cells.get("instance", "").replace("\\", "/"):
            with naming(f"{path}: line {line}"):
                lower, upper = (_cost(cells.get(side, ""), numbers) for side in ("lower", "upper"))
            bounds[name] = _Known(lower, upper)
    return bounds


def _cost(cell: str, numbers: Numbers) -> float | None:
    """Unlike the numbers of a project, it may be negative."""
    if cell in ("", "-"):
        return None
    return -numbers.of(cell[1:]) if cell[0] in "-\N{MINUS SIGN}" else numbers.of(cell)
