"""A linear programme for the whole project: shares of routes and modes, start times, and energy cuts.

Times within a route count from its opening and shrink with its share, so open choices of routes weaken it little.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..bounds.energy import Cut, EnergyCuts
from ..jit import Array
from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject
from .linear_programme import LinearProgramme
from .scope import Scope

_CUTS_A_ROUND, _MOST_ROUNDS = 20, 15
_OVERRUN = 50  # times the overhead: the price of passing the latest makespan, so that there always is a solution


class Relaxed(NamedTuple):
    bound: float
    makespan: float
    route_share: Array
    mode_regret: Array  # what choosing it adds to the bound, at least
    slack: Array  # by cut


class EnergyProgramme:
    def __init__(self, project: FlatProject, scope: Scope) -> None:
        self._project, self._energy, self._lp = project, EnergyCuts(project, scope.modes), LinearProgramme()
        nodes, problem, lp = project.nodes, project.problem, self._lp
        self._route_of = np.array([*nodes.route_of, 0, 0])
        self._modes = np.flatnonzero(scope.modes)
        self._share = dict(zip(self._modes.tolist(), lp.add_columns(problem.modes.cost[self._modes], 1), strict=True))
        self._route = lp.add_columns(np.zeros(len(nodes.routes)), 1)
        self._length = lp.add_columns(np.zeros(len(nodes.routes)), project.horizon)
        self._start = lp.add_columns(np.zeros(nodes.count + 2), project.horizon)
        self._makespan, overrun = lp.add_columns(np.array([1, _OVERRUN]) * problem.overhead, project.horizon)
        self._common = _common_routes(project)
        self._durations: list[dict[int, int]] = [{} for _ in self._start]
        for mode, column in self._share.items():
            self._durations[project.node_of_mode[mode]][column] = int(problem.modes.duration[mode])
        self._add_choices()
        self._add_stocks()
        lp.add_row({self._start[self._energy.beginning]: 1}, 0, equal=True)
        lp.add_row({self._makespan: 1, overrun: 1, self._start[self._energy.end]: -1}, 0)
        for link in self._energy.links:
            self._add(link)
        self.cuts = self._energy.loads()
        self._first_cut = lp.rows
        for cut in self.cuts:
            self._add(cut)

    def solve(self, routes: Array, makespans: range, enough: float, stopping: Callable[[], object] = bool) -> Relaxed:
        """`routes` masks those allowed. It adds violated cuts until the bound is `enough`, or it is `stopping`."""
        lp = self._lp
        for route, (column, allowed) in enumerate(zip(self._route, routes.tolist(), strict=True)):
            lp.set_bounds(column, not route, allowed)
        lp.set_bounds(self._makespan, makespans[0], makespans[-1])
        for _ in range(_MOST_ROUNDS):
            solution = lp.solve()
            if math.ceil(solution.bound) >= enough or stopping() or not self._add_violated(solution.values):
                break
        regret = np.full(len(self._project.modes), np.inf)
        regret[self._modes] = solution.reduced_costs[: len(self._modes)]
        values = solution.values
        slack = solution.slack[self._first_cut :]
        return Relaxed(solution.bound, values[self._makespan], values[self._route], regret, slack)

    def _add_choices(self) -> None:
        nodes, lp = self._project.nodes, self._lp
        for node, route in enumerate(nodes.route_of):
            lp.add_row({**dict.fromkeys(self._durations[node], 1), self._route[route]: -1}, 0, equal=True)
        for number, (low, high) in enumerate(zip(nodes.route_first, nodes.route_first[1:], strict=False)):
            opens = len(nodes.fixed) + 2 * number
            around, ends = self._route[nodes.route_of[opens]], {self._start[opens]: 1, self._start[opens + 1]: -1}
            lp.add_row({**dict.fromkeys(self._route[low:high], 1), around: -1}, 0, equal=True)
            lp.add_row({**dict.fromkeys(self._length[low:high], 1), **ends}, 0, equal=True)

    def _add_stocks(self) -> None:
        """In typical amounts. More can be had at a price that no schedule pays, so that there always is a solution."""
        stocks, users = self._project.problem.stocks, owner_of_entry(self._project.problem.stocks.first)
        for material, (limit, weight) in enumerate(zip(stocks.limit.tolist(), stocks.weight.tolist(), strict=True)):
            drawn = zip(users[stocks.material == material], stocks.amount[stocks.material == material], strict=True)
            terms = {self._share[mode]: -amount * weight for mode, amount in drawn if mode in self._share}
            (excess,) = self._lp.add_columns(np.array([self._project.problem.ceiling]), -sum(terms.values()))
            self._lp.add_row({**terms, excess: 1}, -limit * weight)

    def _add(self, cut: Cut) -> None:
        before, after, route_of, openers = cut.before, cut.after, self._route_of, self._project.nodes.openers
        terms = defaultdict[int, float](float, {self._share[mode]: -work for mode, work in cut.work.items()})
        terms.update({column: -duration for column, duration in self._durations[before].items()})
        needed, common = {route_of[before], route_of[after]} - {0}, self._common[route_of[before], route_of[after]]
        for route in needed:
            terms[self._route[route]] -= cut.lag
        terms[self._start[after]] += 1
        terms[self._start[before]] -= 1
        while route_of[after] != common:
            after = openers[route_of[after] - 1]
            terms[self._start[after]] += 1
        while route_of[before] != common:  # reckoned back from its route's end
            terms[self._length[route_of[before]]] += 1
            before = openers[route_of[before] - 1] + 1
            terms[self._start[before]] -= 1
        self._lp.add_row(terms, cut.lag * (1 - len(needed)))

    def _add_violated(self, values: Array) -> bool:
        project, route_of = self._project, self._route_of
        shares = np.zeros(len(project.modes))
        shares[self._modes] = values[: len(self._modes)]
        start, length = values[self._start], values[self._length]
        finish = start + np.bincount(project.node_of_mode, shares * project.problem.modes.duration, len(start))
        opens, opens_from_end = np.zeros((2, len(length)))
        for route, opener in enumerate(project.nodes.openers, 1):
            opens[route] = opens[route_of[opener]] + start[opener]
            opens_from_end[route] = opens_from_end[route_of[opener]] + start[opener + 1] - length[route]
        span = (opens_from_end - opens)[self._common][route_of][:, route_of]
        span += (opens[route_of] + start) - (opens_from_end[route_of] + finish)[:, None]
        share = values[self._route]
        both = np.add.outer(share, share) - 1
        np.fill_diagonal(both, share)
        pairs = np.ascontiguousarray(span), np.ascontiguousarray(both[route_of][:, route_of])
        violated = self._energy.violated(shares, *pairs, _CUTS_A_ROUND)
        for cut in violated:
            self._add(cut)
        self.cuts += violated
        return bool(violated)


def _common_routes(project: FlatProject) -> Array:
    """By two routes: the innermost that is, or holds, each of them."""
    outer = [0, *(project.nodes.route_of[opener] for opener in project.nodes.openers)]
    within, common = np.eye(len(outer), dtype=bool), np.zeros((len(outer), len(outer)), np.int64)
    for route, around in enumerate(outer):
        within[route] |= within[around]
    for route, around in enumerate(outer):
        common[route] = np.where(within[:, route], route, common[around])
    return common
