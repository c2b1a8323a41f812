"""The study file, `rcpsp-mr-study/1`, as typed data."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from ..errors import InputError, naming, unknown
from ..files import read_text

MeasureName = Literal["cost", "objective", "hypervolume"]
_Positive = Annotated[int, msgspec.Meta(ge=1)]
_Seeds = Annotated[int, msgspec.Meta(ge=1, le=100_000)] | list[Annotated[int, msgspec.Meta(ge=0)]]


class Budget(msgspec.Struct, kw_only=True, omit_defaults=True):
    """May stand at the top, for a set of instances, or for an algorithm; the later replaces the earlier."""

    time_limit: float | None = None
    evaluations: int | None = None
    generations: int | None = None
    stagnation: int | None = None

    def limits(self) -> dict[str, Any]:
        return {name: value for name in Budget.__struct_fields__ if (value := getattr(self, name)) is not None}


class InstanceSet(Budget, kw_only=True):
    name: str | None = None
    path: str | list[str] = []
    generate: str | list[str] = []
    seed: int = 0
    family: str = "paper"
    density: float = 1.35
    rules: str | list[str] = []
    overhead: float | None = None
    every: _Positive = 1


class AlgorithmEntry(Budget, kw_only=True):
    algorithm: str | None = None
    name: str | None = None
    settings: dict[str, Any] = {}
    operators: dict[str, str | dict[str, Any]] = {}
    objective: str | dict[str, Any] | None = None
    weights: Annotated[list[float], msgspec.Meta(min_length=1)] | None = None
    sets: list[str] | None = None
    seeds: Annotated[int, msgspec.Meta(ge=1)] | None = None


_Instances = Annotated[list[str | InstanceSet], msgspec.Meta(min_length=1)]


class Tuning(Budget, kw_only=True):
    """What `rcpspmr tune` trains on, and how much each contender may spend."""

    instances: _Instances
    runs: _Positive
    seeds: _Seeds = 1
    seed: Annotated[int, msgspec.Meta(ge=0)] = 0
    batch: _Positive = 2


class Spec(Budget, kw_only=True):
    instances: _Instances
    algorithms: Annotated[list[str | AlgorithmEntry], msgspec.Meta(min_length=1)]
    format: Literal["rcpsp-mr-study/1"] = "rcpsp-mr-study/1"
    name: str | None = None
    seeds: _Seeds = 5
    threads: _Positive = 1
    baseline: str | None = None
    measure: MeasureName | None = None
    code_folder: str = "."
    instance_folder: str = "."
    tuning: Tuning | None = None


def read_spec(path: Path) -> Spec:
    text = read_text(path)
    with naming(path):
        try:
            document = tomllib.loads(text)
            _require_known(document, Spec)
            with naming("tuning"):
                _require_known(document.get("tuning"), Tuning)
            return msgspec.convert(document, Spec)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}{_hint(text, str(error))}") from None
        except msgspec.ValidationError as error:
            cause, _, place = str(error).replace("`", "").partition(" - at $.")
            raise InputError(f"{place}: {cause}" if place else cause) from None


def _hint(text: str, error: str) -> str:
    """What cannot be seen in the line, or looks right in it."""
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    hints = {
        '"[^"]*\\\\': "write a path with / in place of \\",
        "\xa0": "the line holds a no-break space",
        "[\u2018\u201c]": "use straight quotes",
        "^```": "remove the lines of ``` around it",
    }
    return next((f"; {hint}" for sign, hint in hints.items() if re.search(sign, line)), "")


def _require_known(table: Any, kind: type[msgspec.Struct]) -> None:
    lists: dict[str, type[msgspec.Struct]] = {"instances": InstanceSet, "algorithms": AlgorithmEntry}
    for key, value in table.items() if isinstance(table, dict) else ():
        if key not in kind.__struct_fields__:
            raise InputError(unknown("field", key, kind.__struct_fields__))
        for number, entry in enumerate(value if key in lists and isinstance(value, list) else (), 1):
            with naming(f"{key}, entry {number}"):
                _require_known(entry, lists[key])
