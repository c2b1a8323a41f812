"""What contenders are compared by: one value for each run, of which less is better."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..jit import Array
from ..model.result import Result
from .spec import MeasureName

Measure = Callable[[Result], float]
"""Infinite without a schedule."""

_BEYOND_THE_WORST = 1.1  # so that the ends of a front count too


def measure_for(name: MeasureName, weights: Sequence[float] | None, results: Sequence[Result]) -> Measure:
    """For one instance. A hypervolume takes its scale from the `results` on it."""
    if name == "hypervolume":
        return Hypervolume(weights, results)
    if name == "objective":
        sign = objective_sign(weights)
        return lambda result: sign * result.objective if result.feasible and result.objective is not None else math.inf
    return total_cost


def objective_sign(weights: Sequence[float] | None) -> int:
    """-1 for an objective that is maximised."""
    return -1 if weights and weights[0] > 0 else 1


def total_cost(result: Result) -> float:
    return math.inf if result.total_cost is None else result.total_cost


class Hypervolume:
    """The volume that a run's front dominates, negated. Each objective runs from 0 to 1 over the given fronts."""

    def __init__(self, weights: Sequence[float] | None, results: Sequence[Result]) -> None:
        self._weights = weights
        fronts = [points for result in results if len(points := self._points(result))]
        points = np.vstack(fronts) if fronts else np.zeros((1, 1))
        self._least, spread = points.min(axis=0), np.ptp(points, axis=0)
        self._spread = np.where(spread > 0, spread, np.maximum(abs(self._least), 1))
        self.of_all = -self._volume(points) if fronts else math.inf
        """The value of all the fronts together, which no single run can beat."""

    def __call__(self, result: Result) -> float:
        return -self._volume(points) if len(points := self._points(result)) else math.inf

    def _points(self, result: Result) -> Array:
        points = front_of(result, self._weights)
        return points if self._weights is None else points * -np.sign(self._weights)

    def _volume(self, points: Array) -> float:
        import moocore

        scaled = (points - self._least) / self._spread
        return float(moocore.hypervolume(scaled, ref=np.full(scaled.shape[1], _BEYOND_THE_WORST)))


def front_of(result: Result, weights: Sequence[float] | None) -> Array:
    """A row for each point: the objective's values or, without one, duration and direct cost."""
    solutions = (result.front or [result]) if result.feasible else []
    if weights is None:
        return np.array([(solution.makespan, solution.direct_cost) for solution in solutions], float).reshape(-1, 2)
    return np.array([each.objectives for each in solutions if each.objectives], float).reshape(-1, len(weights))
