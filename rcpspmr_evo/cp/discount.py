"""Present values, as piecewise linear functions of time that are never above the true ones.

A moment's range is cut into segments that fill up from the left, so that any such function is linear in them.
Segments of one tick are exact. Their number is limited by the precision needed, not by the fineness of time.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from ..jit import Array
from ..problem.project import FlatProject
from .terms import Amount, Moment

if TYPE_CHECKING:
    from .model import NodeModel
    from .objective import Objective

_MOST_SEGMENTS = 6000
_SEGMENTS_IN_A_NEIGHBOURHOOD = 2
_FINEST_DECAY = 2e-4  # over one segment; a chord then errs by five parts in a billion


def segments_each(project: FlatProject) -> int:
    moments = project.nodes.count * (1 + bool(project.instance.materials)) + len(project.orders.material) // 2
    return max(2, _MOST_SEGMENTS // moments)


class Discounting:
    def __init__(self, model: NodeModel, objective: Objective) -> None:
        self._model, self._objective, self._cash = model, objective, model.project.cash
        self._count = segments_each(model.project) if model.scope.held is None else _SEGMENTS_IN_A_NEIGHBOURHOOD
        self._cuts: dict[int, tuple[Moment, Array, list[Any]]] = {}
        for node, whole in model.whole.items():
            if self._cash.late[node] or self._cash.early[node]:
                self._segments(whole.end, int(self._cash.due[node]))

    def worth(
        self, moment: Moment, *, amount: float = 0, per_tick: float = 0, due: int = 0, late: float = 0, early: float = 0
    ) -> Amount:
        """Of `amount` and the cost of missing `due`, both paid at the moment, and of `per_tick` paid until then."""
        if not (amount or per_tick or late or early):
            return Amount(0, 0, 0)
        points, segments = self._segments(moment)
        decay, interest = self._cash.decay, self._cash.interest
        factor, lengths = np.exp(-decay * points), np.diff(points)
        missed = late * np.maximum(points - due, 0) + early * np.maximum(due - points, 0)
        values = factor * (amount + missed) - per_tick * np.expm1(-decay * points) / interest
        # Where the function is convex, a chord lies above it by at most its curvature times length squared over 8.
        bend = decay**2 * (amount - per_tick / interest + np.maximum(missed[1:], missed[:-1])) + 2 * decay * early
        errors = factor[:-1] * np.maximum(bend, 0) * np.where(lengths > 1, lengths.astype(float) ** 2 / 8, 0)
        values -= np.maximum(np.append(errors, 0), np.append(0, errors))
        whole = np.floor(values * self._objective.scale).astype(np.int64)
        slopes = np.diff(whole) // lengths
        reached = whole[0] + np.append(0, np.cumsum(slopes * lengths))
        value = int(whole[0]) + LinearExpr.weighted_sum(segments, slopes.tolist())
        return Amount(value, int(reached.min()), int(reached.max()))

    def _segments(self, moment: Moment, kink: int | None = None) -> tuple[Array, list[Any]]:
        """Their ends, and how much of each lies before the moment."""
        if id(moment) not in self._cuts:
            cp, (time, low, high) = self._model.cp, moment
            length = max(1, math.ceil((high - low) / self._count), int(_FINEST_DECAY / self._cash.decay))
            ends = sorted({*range(low, high, length), high, low if kink is None else min(max(kink, low), high)})
            reached = [self._model.route[0], *(cp.new_bool_var("") for _ in ends[1:])]
            segments = []
            for number, (begin, end) in enumerate(zip(ends, ends[1:], strict=False)):
                entered, passed = reached[number], reached[number + 1]
                cp.add(time >= end).only_enforce_if(passed)
                cp.add(time < end).only_enforce_if(~passed)
                cp.add_implication(passed, entered)
                segments.append(passed if end - begin == 1 else cp.new_int_var(0, end - begin, ""))
                if end - begin > 1:
                    cp.add(segments[-1] >= (end - begin) * passed)
                    cp.add(segments[-1] <= (end - begin) * entered)
            cp.add(time == low + LinearExpr.sum(segments))
            self._cuts[id(moment)] = moment, np.array(ends, np.int64), segments
        return self._cuts[id(moment)][1:]
