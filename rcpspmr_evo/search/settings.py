"""An algorithm's settings are the parameters of its function, after the search."""

import inspect
import typing
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec

from ..chromosome.individual import Layout
from ..errors import InputError, quoted, unknown
from ..evaluation.objectives import ArrayObjective
from ..toolbox import Tally
from .traits import traits_of


class Setting(NamedTuple):
    default: Any
    kind: Any
    description: str


def described(description: str, **bounds: Any) -> msgspec.Meta:
    """For `Annotated`: a setting's help text, and bounds such as `ge=1`."""
    return msgspec.Meta(description=description, **bounds)


def settings_of(algorithm: Callable[..., Any]) -> dict[str, Setting]:
    hints = {}
    with suppress(NameError, TypeError):
        hints = typing.get_type_hints(algorithm, include_extras=True)
    found = {}
    for name, parameter in list(inspect.signature(algorithm).parameters.items())[1:]:
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        plain_default = isinstance(parameter.default, bool | int | float | str)
        kind = hints.get(name, type(parameter.default) if plain_default else Any)
        notes = (getattr(note, "description", note) for note in getattr(kind, "__metadata__", ()))
        found[name] = Setting(parameter.default, kind, next((n for n in notes if isinstance(n, str)), ""))
    return found


def checked_settings(name: str, algorithm: Callable[..., Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting's value. Text, as from a command line, is converted to the setting's type."""
    known = settings_of(algorithm)
    values = {key: setting.default for key, setting in known.items()}
    for spelt, value in given.items():
        key = str(spelt).replace("-", "_")
        if key not in known:
            raise InputError(f"{name}: {unknown('setting', spelt, known)}{'' if known else '; it has none'}")
        try:
            values[key] = msgspec.convert(value, known[key].kind, strict=False)
        except msgspec.ValidationError as error:
            cause = str(error).replace("`", "").removesuffix(", got str")
            raise InputError(f"{name}: setting {key} cannot be {quoted(value)}: {cause}") from None
        if isinstance(values[key], float) and not abs(values[key]) < float("inf"):
            raise InputError(f"{name}: setting {key} must be a finite number")
    for key, value in values.items():
        if value is inspect.Parameter.empty:
            raise InputError(f"{name}: setting {key} has no default, and needs a value")
    if validate := traits_of(algorithm).validate:
        validate(**values)
    return values


def as_plain_data(value: Any) -> Any:
    """For a result or a checkpoint: data stays, and anything else is known by its name."""
    if isinstance(value, Mapping):
        return {str(key): as_plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain_data(item) for item in value]
    if value is None or isinstance(value, bool | int | str) or (isinstance(value, float) and abs(value) < 1e308):
        return value
    if hasattr(value, "func") and hasattr(value, "keywords"):
        # What the library fills in by itself is left out, as it was in older checkpoints.
        keywords = {key: item for key, item in value.keywords.items() if not isinstance(item, Layout | Tally)}
        return as_plain_data([value.func, value.args, keywords])
    if isinstance(value, ArrayObjective):
        return as_plain_data(value.objective)
    return getattr(value, "__qualname__", type(value).__qualname__)
