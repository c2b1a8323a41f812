"""The bound of Mingozzi and others for shared resources, with routes and modes.

A schedule is a series of periods, each with a set of activities that can run together. Forgetting their order leaves
a linear programme: the least time in such sets that gives each activity its duration. Sets are added as they are
needed, and the choice of routes is split until it is whole.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
from ortools.linear_solver.pywraplp import Solver

from ..bounds.concurrency import concurrency_of, heaviest_set, heavy_sets
from ..bounds.routes import deciding_routes, owners
from ..jit import Array
from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject
from .scope import Scope

_MOST_MODES = 900
_MOST_PARTS = 300
_LONGEST = 10**9  # ticks; the solver's tolerances are absolute
_GREEDY_SETS = 40
_STEPS = 300_000, 20_000_000  # of the search for the heaviest set: in passing, and when nothing else is left
_MOST_FAILURES = 6  # of that search in a row: too many activities can run at once for this bound to be good
_TOLERANCE = 1e-6
_UNKNOWN_RULES = frozenset({"payments", "discount", "actuals"})


def concurrent_set_bounds(project: FlatProject, scope: Scope) -> Iterator[float]:
    """In money units, a few milliseconds apart. There are none for a project that the method does not suit."""
    suits = project.problem.overhead and not project.disjunctive and not project.rules & _UNKNOWN_RULES
    if not suits or project.horizon > _LONGEST or max(len(scope.routes), len(project.demands.capacity)) > _MOST_MODES:
        return
    numbers = count()
    waiting: list[tuple[float, int, Any, dict[int, int]]]
    waiting = [(0, next(numbers), routes, {}) for routes in _small_parts(project, scope)]
    ceiling = scope.complete_below
    while waiting:
        bound, _, part, fixed = heapq.heappop(waiting)
        if bound >= ceiling:
            return
        programme = part if fixed else _Programme(project, scope._replace(routes=part))
        others = min(waiting[0][0] if waiting else math.inf, ceiling)
        for value in programme.bounds(fixed):
            bound = max(bound, value)
            yield min(bound, others)
            if bound >= ceiling:
                break
        if bound < ceiling and (route := programme.most_undecided_route()) is not None:
            for value in (0, 1):
                heapq.heappush(waiting, (bound, -next(numbers), programme, fixed | {route: value}))
        else:
            ceiling = min(ceiling, bound)


def _small_parts(project: FlatProject, scope: Scope) -> list[Array]:
    """Masks of routes that cover the scope between them, each with few modes; or none, if that takes too many."""
    routes, parts, waiting = project.problem.routes, list[Array](), [scope.routes]
    sizes = np.bincount(routes.of_node[project.node_of_mode], scope.modes, len(scope.routes))
    while waiting and len(parts) + len(waiting) <= _MOST_PARTS:
        deciding, outer = deciding_routes(project, waiting.pop())
        if sizes[possible := deciding >= 0].sum() <= _MOST_MODES:
            parts.append(possible)
        elif (undecided := np.flatnonzero((deciding == np.arange(len(sizes))) & (outer == 0))[1:]).size:
            owner = owners(project)
            rivals = possible & (owner == np.bincount(owner[undecided]).argmax())
            waiting += (possible & ~rivals | (np.arange(len(sizes)) == route) for route in np.flatnonzero(rivals))
        else:
            return []
    return [] if waiting else parts


class _Programme:
    def __init__(self, project: FlatProject, scope: Scope) -> None:
        self._lp = lp = Solver.CreateSolver("GLOP")
        lp.SetSolverSpecificParametersAsString("use_preprocessing: false")  # which would lose the last basis
        problem, of_node = project.problem, project.problem.routes.of_node
        possible = deciding_routes(project, scope.routes)[0] >= 0
        modes = np.flatnonzero(scope.modes & possible[of_node[project.node_of_mode]])
        self._routes = [lp.NumVar(int(not route), int(allowed), "") for route, allowed in enumerate(possible)]
        self._possible, self._overhead, self._solved = possible.tolist(), problem.overhead, False
        shares = {mode: lp.NumVar(0, 1, "") for mode in modes.tolist()}
        one_each = {node: lp.Constraint(0, 0) for node in np.flatnonzero(possible[of_node]).tolist()}
        for node, constraint in one_each.items():
            constraint.SetCoefficient(self._routes[of_node[node]], -1)
        for mode, share in shares.items():
            one_each[project.node_of_mode[mode]].SetCoefficient(share, 1)
        self._add_choices(project, shares)
        rank = np.argsort(project.order)
        modes = modes[problem.modes.duration[modes] > 0]
        modes = modes[np.argsort(rank[project.node_of_mode[modes]], kind="stable")]
        self._concurrency = concurrency_of(project, modes, possible)
        self._covers = [lp.Constraint(0, lp.infinity()) for _ in modes]
        for cover, mode in zip(self._covers, modes.tolist(), strict=True):
            cover.SetCoefficient(shares[mode], -float(problem.modes.duration[mode]))
        self._known: set[tuple[int, ...]] = set()
        for members in heavy_sets(self._concurrency, np.ones(len(modes)), len(modes)):
            self._add_set(members)

    def bounds(self, fixed: dict[int, int]) -> Iterator[float]:
        """With some routes fixed. Weights that are too heavy for a set still give a bound, once scaled down."""
        for route, (variable, possible) in enumerate(zip(self._routes, self._possible, strict=True)):
            variable.SetBounds(fixed.get(route, int(not route)), fixed.get(route, int(possible)))
        failures = 0
        while (status := self._lp.Solve()) == Solver.OPTIMAL:
            value = self._lp.Objective().Value() * (1 - _TOLERANCE)
            self._shares = np.array([variable.solution_value() for variable in self._routes])
            weights = np.array([cover.dual_value() for cover in self._covers]) / self._overhead
            weights[weights < 1e-9] = 0
            sets = [s for s in heavy_sets(self._concurrency, weights, _GREEDY_SETS) if weights[s].sum() > 1 + 1e-3]
            heaviest, self._solved = heaviest_set(self._concurrency, weights, _STEPS[not sets])
            failures = 0 if self._solved else failures + 1
            excess = max(1.0, float(weights[heaviest].sum()))
            bound = math.ceil(value / excess) if self._solved else 0
            yield bound
            if (
                failures == _MOST_FAILURES
                or bound >= math.ceil(value)
                or not sum(map(self._add_set, sets + [heaviest] * (excess > 1 + 1e-7)))
            ):
                return
        self._solved = False
        if status == Solver.INFEASIBLE and fixed:
            yield math.inf

    def most_undecided_route(self) -> int | None:
        route = int(np.abs(self._shares - 0.5).argmin()) if self._solved else 0
        return route if route and abs(self._shares[route] - 0.5) < 0.499 else None

    def _add_choices(self, project: FlatProject, shares: dict[int, Any]) -> None:
        lp, routes, problem, needs = self._lp, self._routes, project.problem, project.requirements
        around = problem.routes.of_node[problem.routes.fixed_count :: 2]
        for flexible, outer in enumerate(around):
            lp.Add(lp.Sum(routes[slice(*problem.routes.first[flexible : flexible + 2])]) == routes[outer])
        for entry, (route, flexible) in enumerate(zip(needs.route, needs.flexible, strict=True)):
            allowed = {*needs.allowed[needs.first[entry] : needs.first[entry + 1]].tolist()}
            lp.Add(routes[route] + routes[around[flexible]] <= 1 + lp.Sum([routes[option] for option in allowed]))
        limits = [lp.Constraint(0, float(limit)) for limit in problem.stocks.limit]
        for mode, material, amount in zip(owner_of_entry(problem.stocks.first), *problem.stocks[1:3], strict=True):
            if mode in shares:
                limits[material].SetCoefficient(shares[mode], float(amount))
        for mode, share in shares.items():
            lp.Objective().SetCoefficient(share, float(problem.modes.cost[mode]))

    def _add_set(self, members: list[int]) -> bool:
        if tuple(members) in self._known:
            return False
        self._known.add(tuple(members))
        period = self._lp.NumVar(0, self._lp.infinity(), "")
        self._lp.Objective().SetCoefficient(period, self._overhead)
        for member in members:
            self._covers[member].SetCoefficient(period, 1)
        return True
