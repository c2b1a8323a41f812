"""A proof by cases: branch and bound on the routes, and then on the makespan.

With both settled, most modes drop out by their reduced costs, and CP-SAT soon refutes or solves what is left.
Each attempt aims only a step above the case's bound: the effort grows so fast with the aim that repeats cost little.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from threading import Lock
from typing import NamedTuple

import numpy as np

from ..bounds.energy import Cut, suits
from ..bounds.routes import deciding_routes, owners
from ..jit import Array
from ..problem.project import FlatProject
from .energy_programme import EnergyProgramme, Relaxed
from .model import NodeModel
from .scope import Scope, scope_of
from .solving import CpRun

_SLICES = 10  # of makespans, in a mean duration
_LAST_STEP = 1.4  # a leaf that is so many steps from the best schedule is tried in one go
_LOOSE = 3  # slices; cuts with more slack only slow CP-SAT down


class Case(NamedTuple):
    bound: float
    number: int
    routes: Array  # a mask of those allowed
    makespans: range


class Leaf(NamedTuple):
    """A case that is split no further, narrowed to its schedules that cost little more than its bound."""

    case: Case
    scope: Scope
    cuts: list[Cut]


class Cases:
    """Several threads may share them."""

    def __init__(self, project: FlatProject, scope: Scope, stopping: Callable[[], object] = bool) -> None:
        self._project, self._programme, self._stopping = project, EnergyProgramme(project, scope), stopping
        durations = project.problem.modes.duration[scope.modes]
        self._slice = max(1, round(durations.sum() / max(np.count_nonzero(durations), 1) / _SLICES))
        self.step = project.problem.overhead * self._slice
        """In money units: how much higher each attempt on a leaf aims."""
        self._lock, self._numbers = Lock(), count(0, -1)
        self._waiting = [Case(0, next(self._numbers), scope.routes, range(scope.horizon + 1))]
        self._taken: dict[int, float] = {}
        self._ceiling = scope.complete_below

    @property
    def bound(self) -> float:
        with self._lock:
            return min([self._ceiling, *self._taken.values(), *(case.bound for case in self._waiting[:1])])

    @property
    def are_waiting(self) -> bool:
        with self._lock:
            return bool(self._waiting) and self._waiting[0].bound < self._ceiling

    def advance(self, cost: float) -> Leaf | None:
        """Work on the lowest case, given a schedule of that cost. A leaf is the caller's, until it is given back."""
        with self._lock:
            self._ceiling = cost = min(self._ceiling, cost)
            if not self._waiting or self._waiting[0].bound >= cost:
                return None
            case = heapq.heappop(self._waiting)
            relaxed = self._programme.solve(case.routes, case.makespans, cost, self._stopping)
            case = case._replace(bound=max(case.bound, math.ceil(relaxed.bound)))
            parts = self._by_routes(case, relaxed.route_share) or self._by_makespan(case, relaxed.makespan)
            if not parts and case.bound < cost and (not self._waiting or case.bound <= self._waiting[0].bound):
                self._taken[case.number] = case.bound
                return self._leaf(case, relaxed, cost)
            for part in parts or [case]:
                heapq.heappush(self._waiting, part._replace(number=next(self._numbers)))
            return None

    def give_back(self, leaf: Leaf, run: CpRun | None = None) -> None:
        bound = max(leaf.case.bound, run.bound if run else -math.inf)
        with self._lock:
            del self._taken[leaf.case.number]
            if run and run.solved and bound < leaf.scope.complete_below:
                self._ceiling = min(self._ceiling, bound)
            else:
                heapq.heappush(self._waiting, leaf.case._replace(bound=bound))

    def run_of(self, leaf: Leaf, seed: int) -> CpRun:
        """For a disjunctive project, whose cuts have whole numbers."""
        model, beginning = NodeModel(self._project, leaf.scope), self._project.nodes.count
        model.cp.add(model.makespan >= leaf.case.makespans[0])
        model.cap_cost(math.ceil(leaf.scope.complete_below) - 1)
        finish, start = {**model.finish, beginning: 0}, {**model.start, beginning + 1: model.makespan}
        for before, after, lag, work in leaf.cuts:
            if before in finish and after in start:
                between = model.weighted({mode: int(ticks) for mode, ticks in work.items() if mode in model.mode})
                model.cp.add(finish[before] + lag + between <= start[after])
        run = CpRun(model, workers=1, seed=seed)
        run.travel_light()
        run.parameters.add_cg_cuts = run.parameters.add_zero_half_cuts = False
        return run

    def _leaf(self, case: Case, relaxed: Relaxed, cost: float) -> Leaf:
        if cost > case.bound + _LAST_STEP * self.step:
            cost = case.bound + self.step
        modes = relaxed.bound + relaxed.mode_regret <= math.ceil(cost) - 1
        routes = deciding_routes(self._project, case.routes)[0] == 0
        scope = scope_of(self._project, modes, routes, case.makespans[-1])._replace(complete_below=cost)
        cuts = zip(self._programme.cuts, relaxed.slack, strict=False)
        return Leaf(case, scope, [cut for cut, slack in cuts if slack <= _LOOSE * self._slice])

    def _by_routes(self, case: Case, share: Array) -> list[Case]:
        """The most doubtful route that could be made sure, and all its rivals."""
        deciding, outer = deciding_routes(self._project, case.routes)
        number = np.arange(len(share))
        open_routes = np.flatnonzero((deciding == number) & (outer == 0))[1:]
        if not len(open_routes):
            return []
        route, owner = open_routes[np.abs(share[open_routes] - 0.6).argmin()], owners(self._project)
        masks = number != route, (number == route) | (owner != owner[route])
        return [case._replace(routes=case.routes & mask) for mask in masks]

    def _by_makespan(self, case: Case, makespan: float) -> list[Case]:
        """The slice that holds the relaxation's makespan, and those on either side."""
        whole = case.makespans
        low = (min(max(round(makespan), whole[0]), whole[-1]) - whole[0]) // self._slice * self._slice
        parts = [part for part in (whole[:low], whole[low + self._slice :], whole[low : low + self._slice]) if part]
        return [case._replace(makespans=part) for part in parts] if len(parts) > 1 else []


def case_bounds(project: FlatProject, scope: Scope, stopping: Callable[[], object] = bool) -> Iterator[float]:
    """Without CP-SAT, until the lowest case can be split no further. None for a project that the cuts do not suit."""
    if suits(project):
        cases, leaf = Cases(project, scope, stopping), None
        while leaf is None and cases.are_waiting:
            leaf = cases.advance(math.inf)
            yield cases.bound
