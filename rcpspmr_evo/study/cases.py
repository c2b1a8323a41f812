"""The instances of a study, with what is known about them."""

import csv
import glob
import io
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..errors import InputError, naming
from ..files import read_text
from ..formats import read
from ..formats.instance_json import fingerprint
from ..formats.table.cells import Numbers
from ..generator import PAPER_LABELS, generate
from ..model.instance import Instance
from .spec import InstanceSet

_SUFFIXES = (".json", ".xlsx", ".csv", ".txt", ".fjs", ".sm", ".mm", ".rcp", ".def")
_Bounds = tuple[float | None, float | None]


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    instance: Instance
    fingerprint: str
    lower: float | None = None
    upper: float | None = None


def cases_of(entry: InstanceSet, folder: Path) -> list[Case]:
    if bool(entry.path) == bool(entry.generate):
        raise InputError("give either path or generate")
    group = entry.name or "all"
    if entry.generate:
        labels = [label for text in _listed(entry.generate) for label in _expanded(text)][:: entry.every]
        made = [
            generate(label, entry.seed, family=entry.family, density=entry.density, overhead=entry.overhead)
            for label in labels
        ]
        suffix = f"-seed{entry.seed}" if entry.seed else ""
        return [Case(instance.name + suffix, group, instance, fingerprint(instance)) for instance in made]
    cases, bounds_in = [], cache(_read_bounds)
    for pattern in _listed(entry.path):
        for path in _files(folder, pattern)[:: entry.every]:
            instance, name = read(path, overhead=entry.overhead), path.name
            bounds: _Bounds = None, None
            for home in list(path.parents)[:3]:
                if (listed := path.relative_to(home).as_posix()) in bounds_in(home):
                    # The bounds hold for the file's own overhead only.
                    bounds, name = bounds_in(home)[listed] if entry.overhead is None else bounds, listed
                    break
            cases.append(Case(name.removesuffix(path.suffix), group, instance, fingerprint(instance), *bounds))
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
        or path.suffix.lower() not in _SUFFIXES
        or path.name.lower().startswith((".", "~$", "readme", "license"))
    ):
        return False
    if path.suffix.lower() == ".csv":
        return path.name != "bounds.csv" and not read_text(path).lower().startswith("instance,")
    return not (
        path.suffix.lower() == ".rcp" and path.stem.endswith("b") and path.with_stem(path.stem[:-1] + "a").exists()
    )


def _read_bounds(folder: Path) -> dict[str, _Bounds]:
    path = folder / "bounds.csv"
    if not path.is_file():
        return {}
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
                lower, upper = (numbers.of(cells[side]) if cells.get(side) else None for side in ("lower", "upper"))
            bounds[name] = lower, upper
    return bounds
