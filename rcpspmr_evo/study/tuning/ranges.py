"""The ranges in a study file, as Optuna's distributions."""

import inspect
import math
import typing
from typing import Any, NamedTuple

import msgspec
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from ...errors import InputError, naming, quoted, unknown
from ...search.settings import settings_of
from ..contenders import algorithm_of
from ..parameters import SETTINGS, Parameter, declaration_of, parameters_of
from ..spec import AlgorithmEntry
from ..user_code import UserCode

_FIELDS = ("low", "high", "log", "step", "choices")


class Range(NamedTuple):
    distribution: BaseDistribution
    start: Any
    """The default if that lies in the range; or else its middle, or the first choice."""

    @property
    def ends(self) -> list[Any]:
        spread: Any = self.distribution
        return list(spread.choices) if isinstance(spread, CategoricalDistribution) else [spread.low, spread.high]

    def __str__(self) -> str:
        if isinstance(self.distribution, CategoricalDistribution):
            return ", ".join(map(str, self.ends))
        return "{:g} to {:g}".format(*self.ends) + ", log" * getattr(self.distribution, "log", False)


def ranges_of(entry: AlgorithmEntry, code: UserCode) -> dict[Parameter, Range]:
    ranges = {}
    for parameter, given in parameters_of(entry).items():
        if isinstance(given, dict) and set(given) & {"low", "high", "choices"}:
            default, kind = _declared(parameter, entry, code)
            with naming(parameter):
                ranges[parameter] = _range(given, default, kind)
                if parameter.owner == SETTINGS:
                    _require_allowed(ranges[parameter], kind)
                elif parameter.owner in ("objective", "evaluate"):
                    raise InputError("the fitness is what trials are judged by, and cannot be tuned")
    return ranges


def _declared(parameter: Parameter, entry: AlgorithmEntry, code: UserCode) -> tuple[Any, Any]:
    """Its default and its type."""
    if parameter.owner != SETTINGS:
        declared = declaration_of(parameter, entry, code)
        return (None, None) if declared is None else (declared.default, declared.annotation)
    reference, function, _ = algorithm_of(entry, code)
    known = settings_of(function)
    if (setting := known.get(parameter.key.replace("-", "_"))) is None:
        raise InputError(f"{reference}: {unknown('setting', parameter.key, known)}")
    return setting.default, setting.kind


def _range(given: dict[str, Any], default: Any, kind: Any) -> Range:
    for field in set(given) - set(_FIELDS):
        raise InputError(unknown("field", field, _FIELDS))
    if "choices" not in given:
        fractional = isinstance(default, float) or {float, "float"} & {kind, *typing.get_args(kind)[:1]}
        return _interval(given, default, bool(fractional))
    choices = given["choices"]
    plain = isinstance(choices, list) and all(isinstance(choice, bool | int | float | str) for choice in choices)
    if len(given) > 1 or not plain or len(set(choices)) < 2:
        raise InputError("choices stands alone, and lists two or more numbers, texts or truth values")
    has_default = default is not inspect.Parameter.empty and default in choices
    return Range(CategoricalDistribution(choices), choices[choices.index(default) if has_default else 0])


def _interval(given: dict[str, Any], default: Any, fractional: bool) -> Range:
    numbers: list[Any] = [given.get("low"), given.get("high"), given.get("step", 1)]
    if not all(type(number) in (int, float) and math.isfinite(number) for number in numbers):
        raise InputError("a range needs numbers for low and high, such as { low = 10, high = 200 }")
    (low, high, step), log = numbers, given.get("log", False)
    if low >= high or step <= 0:
        raise InputError("low must be below high, and a step above 0")
    if not isinstance(log, bool) or (log and (low <= 0 or "step" in given)):
        raise InputError("log is true or false; if true, low must be above 0, and there is no step")
    whole = not fractional and all(isinstance(number, int) for number in numbers)
    is_default = type(default) in (int, float) and low <= default <= high
    start = default if is_default else math.sqrt(low * high) if log else (low + high) / 2
    if whole or "step" in given:
        start = low + step * math.floor((start - low) / step + 1e-9)
    if whole:
        return Range(IntDistribution(low, high, log, step), start)
    return Range(FloatDistribution(low, high, log, given.get("step")), float(start))


def _require_allowed(values: Range, kind: Any) -> None:
    for value in values.ends:
        try:
            msgspec.convert(value, kind, strict=False)
        except msgspec.ValidationError as error:
            raise InputError(f"it cannot be {quoted(value)}: {str(error).replace('`', '')}") from None
