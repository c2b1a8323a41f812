"""The study file, `rcpsp-mr-study/1`, as typed data."""

import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from ..errors import InputError, naming, unknown
from ..files import read_text

_Positive = Annotated[int, msgspec.Meta(ge=1)]


class Budget(msgspec.Struct, kw_only=True):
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
    overhead: float | None = None
    every: _Positive = 1


class AlgorithmEntry(Budget, kw_only=True):
    algorithm: str | None = None
    name: str | None = None
    settings: dict[str, Any] = {}
    operators: dict[str, str | dict[str, Any]] = {}
    objective: str | dict[str, Any] | None = None
    sets: list[str] | None = None
    seeds: Annotated[int, msgspec.Meta(ge=1)] | None = None


class Spec(Budget, kw_only=True):
    instances: Annotated[list[str | InstanceSet], msgspec.Meta(min_length=1)]
    algorithms: Annotated[list[str | AlgorithmEntry], msgspec.Meta(min_length=1)]
    format: Literal["rcpsp-mr-study/1"] = "rcpsp-mr-study/1"
    name: str | None = None
    seeds: Annotated[int, msgspec.Meta(ge=1, le=100_000)] | list[Annotated[int, msgspec.Meta(ge=0)]] = 5
    threads: _Positive = 1


def read_spec(path: Path) -> Spec:
    text = read_text(path)
    with naming(path):
        try:
            document = tomllib.loads(text)
            _require_known(document, Spec)
            for key, kind in (("instances", InstanceSet), ("algorithms", AlgorithmEntry)):
                entries = document.get(key)
                for number, entry in enumerate(entries if isinstance(entries, list) else (), 1):
                    with naming(f"{key}, entry {number}"):
                        _require_known(entry, kind)
            return msgspec.convert(document, Spec)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}") from None
        except msgspec.ValidationError as error:
            cause, _, place = str(error).replace("`", "").partition(" - at $.")
            raise InputError(f"{place}: {cause}" if place else cause) from None


def _require_known(entry: Any, kind: type[msgspec.Struct]) -> None:
    for key in entry if isinstance(entry, dict) else ():
        if key not in kind.__struct_fields__:
            raise InputError(unknown("field", key, kind.__struct_fields__))
