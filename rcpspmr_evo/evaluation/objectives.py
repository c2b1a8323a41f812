"""A user's own objective: on a checked result, compiled on one schedule's arrays, or vectorised over a batch."""

import copy
import inspect
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numba.extending import is_jitted

from ..chromosome.encoding import Encoding
from ..chromosome.individual import gene_rows
from ..errors import InputError, RunError, quoted
from ..jit import Array
from .evaluator import Evaluator

_Function = TypeVar("_Function", bound=Callable[..., Any])
_INFEASIBLE = 1e18


def vectorised(objective: _Function) -> _Function:
    """Marks an objective that takes a batch of `ScheduleArrays`, and returns an array for each of its values."""
    vars(objective)["vectorised"] = True
    return objective


def takes_arrays(objective: Any) -> bool:
    if isinstance(objective, partial) and takes_arrays(objective.func):
        return True
    return is_jitted(objective) or getattr(objective, "vectorised", False) is True


def checked_weights(weights: Iterable[float]) -> tuple[float, ...]:
    try:
        checked = tuple(map(float, weights))
    except (TypeError, ValueError):
        checked = ()
    if not checked or not all(0 < abs(weight) < np.inf for weight in checked):
        raise InputError(f"weights are numbers below 0 to minimise, or above 0 to maximise, not {quoted(weights)}")
    return checked


def penalty(weights: Sequence[float], violation: Any) -> Array:
    """Worse than any schedule in every objective, and the more so the further it is from feasible."""
    return np.multiply.outer(_INFEASIBLE * (1 + violation), -np.sign(weights))


def counted(values: Any, weights: Sequence[float]) -> Sequence[Any]:
    """An objective's values, one for each weight."""
    values = values if isinstance(values, tuple | list) else (values,)
    if len(values) != len(weights):
        raise RunError(
            f"the objective returned {len(values)} value(s) for {len(weights)} weight(s); "
            "give make_toolbox a weight for each, such as weights=(-1, -1)"
        )
    return values


class ArrayObjective:
    """`toolbox.evaluate` for an objective on arrays. The toolbox's `map` gives it whole batches."""

    def __init__(self, objective: Callable[..., Any], project: Encoding, evaluator: Evaluator) -> None:
        from .schedule_arrays import ArrayDecoder

        self.objective, self._layout = objective, project.layout
        # A copy has a workspace of its own, so the evaluator still knows what it decoded last.
        self._decoder = ArrayDecoder(project, copy.copy(evaluator))
        self._compiled = _compiled_call(objective)

    def __call__(self, individual: Sequence[int]) -> tuple[float, ...]:
        return self.batch([individual])[0]

    def batch(self, individuals: Sequence[Any]) -> list[tuple[float, ...]]:
        return list(zip(*self.of_rows(gene_rows(individuals, self._layout.offsets[-1])).T.tolist(), strict=True))

    def of_rows(self, genes: Array) -> Array:
        """A row of values for each row of genes."""
        weights = self._layout.weights
        parts = [np.empty((0, len(weights)))]
        for schedules, violation in self._decoder.batches(genes):
            values: Any = self._values(schedules, weights) if len(schedules.makespan) else 0
            if len(schedules.makespan) < len(violation):
                values, feasible = penalty(weights, violation), values
                values[violation == 0] = feasible
            parts.append(values)
        return np.concatenate(parts)

    def _values(self, schedules: Any, weights: Sequence[float]) -> Array:
        rows = len(schedules.makespan)
        values = np.empty((rows, len(weights)))
        if self._compiled is not None:
            from .compiled_objective import apply_to_rows

            counted([0] * apply_to_rows(*self._compiled, schedules, values), weights)
            return values
        returned = self.objective(schedules)
        if isinstance(returned, np.ndarray) and returned.ndim == 2:
            returned = tuple(returned.T)
        for number, column in enumerate(counted(returned, weights)):
            if np.shape(column) != (rows,):
                cause = f"a value for each of its {rows} schedules, not an array of shape {np.shape(column)}"
                raise RunError(f"a vectorised objective must return {cause}")
            values[:, number] = column
        return values


def _compiled_call(objective: Any) -> tuple[Any, tuple[Any, ...]] | None:
    """For an objective on one schedule: its compiled function, and the arguments after the schedule."""
    leading: tuple[Any, ...] = ()
    keywords: dict[str, Any] = {}
    while isinstance(objective, partial) and not hasattr(objective, "vectorised"):
        leading, keywords, objective = objective.args + leading, objective.keywords | keywords, objective.func
    if hasattr(objective, "vectorised"):
        return None
    if leading:
        raise InputError("a compiled objective takes the schedule first; bind its other arguments by keyword")
    try:
        bound = inspect.signature(objective.py_func).bind(None, **keywords)
    except TypeError as error:
        raise InputError(f"the objective {objective.__name__} cannot be called with a schedule: {error}") from None
    bound.apply_defaults()
    return objective, bound.args[1:]
