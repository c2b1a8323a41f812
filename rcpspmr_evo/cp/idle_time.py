"""Redundant constraints: near the project's two ends, few activities can run, and resources stand idle."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..bounds.minima import least_releases
from ..bounds.time_lags import TimeLags
from ..jit import Array

if TYPE_CHECKING:
    from .model import NodeModel

_MOST_THRESHOLDS = 6
_DEPTH = 4  # how far from each end to look, in mean durations


class IdleTime:
    def __init__(self, model: NodeModel) -> None:
        self._model, project, scope = model, model.project, model.scope
        lags = TimeLags(project, scope.modes, scope.routes)
        self._head, finish = lags.earliest(least_releases(project))
        self._tail = -lags.latest(np.zeros(project.nodes.count, np.int64))[1]
        self._half = int((finish + self._tail)[lags.sure].max()) // 2

    def of(self, needs: Mapping[int, int], capacity: int) -> Any:
        """The capacity times ticks that go unused, given the units that each mode needs of a resource."""
        modes = np.array(list(needs))
        nodes = self._model.project.node_of_mode[modes]
        return sum(self._at_one_end(modes, needs, capacity, waits[nodes]) for waits in (self._head, self._tail))

    def _at_one_end(self, modes: Array, needs: Mapping[int, int], capacity: int, wait: Array) -> Any:
        model = self._model
        duration, units = model.project.problem.modes.duration[modes], np.array(list(needs.values()))
        thresholds = np.unique(wait[(wait > 0) & (wait <= min(self._half, wait.min() + _DEPTH * duration.mean()))])
        thresholds = thresholds[:: -(-len(thresholds) // _MOST_THRESHOLDS) or 1].tolist()
        if not thresholds:
            return 0
        idle = model.cp.new_int_var(0, capacity * thresholds[-1], "")
        rows = []
        for threshold in thresholds:
            work = units * (threshold - wait).clip(0, duration)
            rows.append(
                (capacity * threshold, dict(zip(modes[work > 0].tolist(), work[work > 0].tolist(), strict=True)))
            )
            model.cp.add(idle >= rows[-1][0] - model.weighted(rows[-1][1]))
        model.derive(
            idle, lambda chosen: max(0, *(room - sum(n * chosen(m) for m, n in work.items()) for room, work in rows))
        )
        return idle
