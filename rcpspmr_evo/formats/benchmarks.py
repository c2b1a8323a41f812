"""Recognises the benchmark formats, by extension or else by content."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError
from ..files import read_text
from ..model.instance import Instance
from . import aslib, fjsp, imopse, ipps, job_shop, psplib, rcpsp_max

_Reader = Callable[[str, str], Instance]
_BARE_NUMBERS: dict[str, tuple[str, _Reader]] = {
    ".fjs": ("a flexible job shop", fjsp.parse),
    ".jsp": ("a job shop", job_shop.parse),
    ".rcp": ("a Patterson file", aslib.parse_joined_or_patterson),
}


def parse(text: str, path: Path, name: str, overhead: float | None) -> Instance | None:
    """None if the text is in no benchmark format."""
    suffix = path.suffix.lower().replace(".jss", ".jsp")
    if suffix in (".csv", ".tsv"):
        return None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    head = text[:20_000].lstrip()
    if suffix in (".sm", ".mm") or re.search(r"^\s*PRECEDENCE RELATIONS", head, re.MULTILINE):
        return psplib.parse(text, name)
    if suffix == ".def" or re.search(r"^\s*ResourceID\s+Salary", head, re.MULTILINE):
        return imopse.parse(text, name, salaries=overhead is not None)
    headed_like_a_table = re.match(r"#[^\n]*\t[^\n]*\n[^#]", head)
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    head = text[:20_000].strip()
    if suffix == ".ipps" or re.match(r"\d+\s+\d+\s+\d+\s+out\b", head):
        return ipps.parse(text, name)
    if suffix == ".sch" or ("[" in head and re.fullmatch(r"\d[\d\s\[\]-]+", head)):
        return rcpsp_max.parse(text, name)
    if suffix == ".rcp" and (second := aslib.second_file(path)) is not None:
        return aslib.parse(text, read_text(second), name, second.name)
    if suffix in _BARE_NUMBERS:
        return _by_extension(text, name, suffix)
    if re.fullmatch(r"[\d\s.-]+", head) and not headed_like_a_table:
        return _by_trial(text, name)
    return None


def _by_extension(text: str, name: str, suffix: str) -> Instance:
    try:
        return _BARE_NUMBERS[suffix][1](text, name)
    except InputError:
        if suffix == ".fjs" and (fitting := _readings(text, name)[0]):
            other = next(iter(fitting))
            warnings.warn(f"{name} is no flexible job shop, so it was read as {_BARE_NUMBERS[other][0]}", stacklevel=2)
            return fitting[other]
        raise


def _by_trial(text: str, name: str) -> Instance:
    fitting, errors = _readings(text, name)
    if not fitting:
        furthest = max(errors, key=lambda suffix: _line_of(errors[suffix]))
        raise InputError(f"read as {_BARE_NUMBERS[furthest][0]}, which fits best: {errors[furthest]}")
    chosen = ".jsp" if ".jsp" in fitting and _visits_each_machine_once(fitting[".jsp"]) else next(iter(fitting))
    for other in fitting.keys() - {chosen}:
        warnings.warn(
            f"{name} was read as {_BARE_NUMBERS[chosen][0]}, but its numbers also fit {_BARE_NUMBERS[other][0]}; "
            f"end its name in {chosen} or {other} to settle that",
            stacklevel=2,
        )
    return fitting[chosen]


def _readings(text: str, name: str) -> tuple[dict[str, Instance], dict[str, InputError]]:
    fitting, errors = {}, {}
    for suffix, (_, reader) in _BARE_NUMBERS.items():
        try:
            fitting[suffix] = reader(text, name)
        except InputError as error:
            errors[suffix] = error
    return fitting, errors


def _line_of(error: InputError) -> float:
    """A mistake without a line was found after all lines were read."""
    placed = re.match(r"line (\d+)", str(error))
    return int(placed[1]) if placed else float("inf")


def _visits_each_machine_once(shop: Instance) -> bool:
    visits = {(activity.id.partition(".")[0], activity.modes[0].resource) for activity in shop.activities}
    return len(visits) == len(shop.activities) == len({job for job, _ in visits}) * len(shop.resources)
