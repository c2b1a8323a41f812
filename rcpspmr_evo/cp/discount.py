"""Present values, as piecewise linear functions of time that are never above the true ones.

A moment's range is cut into segments that fill up from the left, so that any such function is linear in them.
Segments of one tick are exact. Their number is limited by the precision needed, not by the fineness of time.
No variable holds money: with so wide a range, the solver can fill all memory moving its bounds by one unit at a time.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from ..jit import Array
from ..problem.project import FlatProject
from .scope import Scope
from .terms import Flow, Moment

if TYPE_CHECKING:
    from .model import NodeModel

_FINEST_DECAY = 2e-4  # over one segment; a chord then errs by five parts in a billion


def segments_each(project: FlatProject, scope: Scope) -> int:
    return max(2, scope.segments // curves(project))


def curves(project: FlatProject) -> int:
    """About how many functions of time the objective has."""
    return len(project.modes) + int(np.count_nonzero(project.cash.supplies)) + 2 * len(project.orders.material)


class Discounting:
    def __init__(self, model: NodeModel) -> None:
        self._model, self._cash = model, model.project.cash
        self._count = segments_each(model.project, model.scope)
        self._cuts: dict[int, tuple[Moment, Array, list[Any]]] = {}
        self._shares: dict[tuple[int, ...], list[list[Any]]] = {}
        for node, whole in model.whole.items():
            if self._cash.late[node] or self._cash.early[node]:
                self._segments(whole.end, int(self._cash.due[node]))

    def worth(self, moment: Moment, options: Sequence[tuple[Any, Flow]], scale: float) -> Iterator[Any]:
        """Terms for the objective. At most one of the literals is true."""
        if not options:
            return
        points, segments = self._segments(moment)
        literals = [literal for literal, _ in options]
        if (key := (id(moment), *(literal.index for literal in literals))) not in self._shares:
            lengths = np.diff(points).tolist()
            self._shares[key] = [self._model.shares(*each, literals) for each in zip(segments, lengths, strict=True)]
        for number, (literal, flow) in enumerate(options):
            values = np.floor(self._values(points, flow) * scale).astype(np.int64)
            slopes = np.diff(values) // np.diff(points)
            yield int(values[0]) * literal
            yield LinearExpr.weighted_sum([shares[number] for shares in self._shares[key]], slopes.tolist())

    def _values(self, points: Array, flow: Flow) -> Array:
        amount, per_tick, due, late, early = flow
        decay, interest = self._cash.decay, self._cash.interest
        factor, lengths = np.exp(-decay * points), np.diff(points)
        missed = late * np.maximum(points - due, 0) + early * np.maximum(due - points, 0)
        values = factor * (amount + missed) - per_tick * np.expm1(-decay * points) / interest
        # Where the function is convex, a chord lies above it by at most its curvature times length squared over 8.
        bend = decay**2 * (amount - per_tick / interest + np.maximum(missed[1:], missed[:-1])) + 2 * decay * early
        errors = factor[:-1] * np.maximum(bend, 0) * np.where(lengths > 1, lengths.astype(float) ** 2 / 8, 0)
        return values - np.maximum(np.append(errors, 0), np.append(0, errors))

    def _segments(self, moment: Moment, kink: int | None = None) -> tuple[Array, list[Any]]:
        """Their ends, and how much of each lies before the moment."""
        if id(moment) not in self._cuts:
            cp, (time, low, high) = self._model.cp, moment
            length = max(
                1, math.ceil((high - low) / self._count), int(min(high - low, _FINEST_DECAY / self._cash.decay))
            )
            ends = sorted({*range(low, high, length), high, low if kink is None else min(max(kink, low), high)})
            reached = [self._model.route[0], *(cp.new_bool_var("") for _ in ends[1:])]
            segments = []
            for number, (begin, end) in enumerate(pairwise(ends)):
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
