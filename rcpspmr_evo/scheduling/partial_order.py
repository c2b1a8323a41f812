"""A schedule as a network: its links, and an arc wherever one activity hands a resource on to another.

Any times that keep the arcs are feasible (Policella's partial order schedule), so the passes of the critical path
method apply to it, under all rules.
"""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..model.instance import Instance
from ..model.numbers import exact
from ..model.result import Solution
from ..problem.actuals import peak_of
from ..problem.grid import common_unit
from ..problem.links import with_plain
from ..problem.plan import Plan, plan_from_starts
from ..problem.project import FlatProject
from .pieces import Piece, WorkClock
from .results import plan_of
from .timetable import Timetable, holdings_of, timetable_of

NOBODY = -1
_ALWAYS = WorkClock()


class Arc(NamedTuple):
    source: int
    target: int
    from_finish: bool = True
    to_finish: bool = False
    lag: int = 0
    resource: int = NOBODY  # for a link


class PartialOrder:
    def __init__(self, project: FlatProject, times: Timetable) -> None:
        self._project, self._times = project, times
        end = times.makespan  # nothing moves beyond it, and the closed periods may go on for centuries
        self._clocks = [WorkClock(closed[closed[:, 0] <= end]) for closed in project.mode_calendars[1]]
        self.pieces: list[Piece] = []
        self.of_node: dict[int, range] = {}
        """Each node's pieces."""
        for node in times.order:
            first = len(self.pieces)
            self.pieces += self._pieces_of(node)
            self.of_node[node] = range(first, len(self.pieces))
        self.release = [int(project.mode_release[times.mode[piece.node]]) for piece in self.pieces]
        self.into: list[list[Arc]] = [[] for _ in self.pieces]
        self._add_links()
        for resource, holdings in enumerate(holdings_of(project, times)):
            if resource in project.setups:
                self._add_setups(resource, holdings)
            self._hand_on(resource, holdings)

    def latest_starts(self) -> list[int]:
        """By piece: the last start that delays neither the project's end nor a deadline."""
        pieces, end, deadline = self.pieces, self._times.makespan, self._project.problem.dates.deadline.tolist()
        latest = [piece.latest(min(end, deadline[piece.node]), on_finish=True) for piece in pieces]
        waiting = sorted((-piece.start, -index) for index, piece in enumerate(pieces))
        while waiting:
            target = -heapq.heappop(waiting)[1]
            for source, _, from_finish, to_finish, lag, _ in self.into[target]:
                moment = pieces[target].finish_from(latest[target]) if to_finish else latest[target]
                if (start := pieces[source].latest(moment - lag, on_finish=from_finish)) < latest[source]:
                    latest[source] = start
                    heapq.heappush(waiting, (-pieces[source].start, -source))
        return latest

    def nearest_starts(self, wanted: Sequence[int]) -> list[int]:
        """By piece: the feasible starts nearest to the wanted ones, by which the project ends no later."""
        pieces, out_of = self.pieces, [list[Arc]() for _ in self.pieces]
        for arcs in self.into:
            for arc in arcs:
                out_of[arc.source].append(arc)
        limits = zip(pieces, wanted, self.latest_starts(), self.release, strict=True)
        starts = [piece.earliest(max(min(wish, latest), release)) for piece, wish, latest, release in limits]
        waiting = sorted((piece.start, index) for index, piece in enumerate(pieces))
        while waiting:
            source = heapq.heappop(waiting)[1]
            for arc in out_of[source]:
                if (start := self.allows(arc, starts[source])) > starts[arc.target]:
                    starts[arc.target] = start
                    heapq.heappush(waiting, (pieces[arc.target].start, arc.target))
        return starts

    def allows(self, arc: Arc, start: int) -> int:
        """The first start of an arc's target, given that of its source."""
        moment = self.pieces[arc.source].finish_from(start) if arc.from_finish else start
        return self.pieces[arc.target].earliest(moment + arc.lag, on_finish=arc.to_finish)

    def _pieces_of(self, node: int) -> list[Piece]:
        project, times = self._project, self._times
        start, finish, mode = times.start[node], times.finish[node], times.mode[node]
        if node in project.begun or start == finish:
            return [Piece(node, start, finish, finish - start, _ALWAYS, step=int(node not in project.begun))]
        clock = self._clocks[project.mode_calendars[0][mode]]
        if project.most_parts[node] > 1 and node in times.parts:
            day = project.grid.ticks(1)
            return [Piece(node, a, b, b - a, clock, step=day) for a, b in times.parts[node]]
        pauses = project.nodes.fixed[node].interrupt == "breaks"
        return [Piece(node, start, finish, int(project.problem.modes.duration[mode]), clock, pauses)]

    def _add(self, arc: Arc) -> None:
        self.into[arc.target].append(arc)

    def _add_links(self) -> None:
        of_node, links = self.of_node, with_plain(self._project.links, self._project.problem.successors)
        for source, target, from_finish, to_finish, lag in zip(*(column.tolist() for column in links), strict=True):
            if source in of_node and target in of_node:
                self._add(Arc(of_node[source][-from_finish], of_node[target][-to_finish], from_finish, to_finish, lag))
        for pieces in of_node.values():
            for before, after in pairwise(pieces):
                self._add(Arc(before, after))

    def _piece_at(self, node: int, start: int) -> int:
        return next(index for index in self.of_node[node] if self.pieces[index].finish > start)

    def _add_setups(self, resource: int, holdings: list[tuple[int, int, int, int]]) -> None:
        table, before = self._project.setups[resource], NOBODY
        for start, _, node, _ in holdings:
            piece = self._piece_at(node, start)
            if before == NOBODY:
                self.release[piece] = max(self.release[piece], int(table.time[-1, table.family[node]]))
            elif (earlier := self.pieces[before]).node != node and node not in self._project.begun:
                time = int(table.time[table.family[earlier.node], table.family[node]])
                self._add(Arc(before, piece, lag=min(time, start - earlier.finish), resource=resource))
            before = piece

    def _hand_on(self, resource: int, holdings: list[tuple[int, int, int, int]]) -> None:
        """Each holder takes free units: first from those that it follows anyway, then those free the longest."""
        project, pieces = self._project, self.pieces
        capacity = int(project.demands.capacity[resource])
        if project.instance.resources[resource].investment:  # more would have to be bought
            capacity = min(capacity, peak_of([(start, finish, units) for start, finish, _, units in holdings]))
        holders = [(self._piece_at(n, start), units) for start, _, n, units in holdings if n not in project.begun]
        holders += self._reservations(resource, capacity, holdings) if holders else ()
        free, busy = {NOBODY: capacity}, list[tuple[int, int, int]]()
        for index, need in sorted(holders, key=lambda holder: pieces[holder[0]].start):
            while busy and busy[0][0] <= pieces[index].start:
                _, done, units = heapq.heappop(busy)
                free[done] = units
            heapq.heappush(busy, (pieces[index].finish, index, need))
            if pieces[index].step:
                followed = {a.source for a in self.into[index] if a.from_finish and not a.to_finish and a.lag >= 0}
            else:
                followed = {giver for giver in free if giver != NOBODY and not pieces[giver].step}
            for giver in dict.fromkeys([*sorted(followed & free.keys()), *free]):
                if not need:
                    break
                taken = min(need, free[giver])
                need, free[giver] = need - taken, free[giver] - taken
                if not free[giver]:
                    del free[giver]
                if giver != NOBODY:
                    self._add(Arc(giver, index, resource=resource))

    def _reservations(
        self, resource: int, capacity: int, holdings: list[tuple[int, int, int, int]]
    ) -> Iterator[tuple[int, int]]:
        """Pieces that cannot move hold the units that are away, or taken by work that has begun."""
        if not self._project.rules:
            return
        steps, end = self._project.steps[resource], self._times.makespan + 1
        begun = sorted((finish, node) for _, finish, node, _ in holdings if node in self._project.begun)
        ends = pairwise([*steps.time.tolist(), end])
        for (start, finish), there, taken in zip(ends, steps.capacity.tolist(), steps.begun.tolist(), strict=True):
            if start < finish and (units := min(capacity, max(capacity - there, 0) + taken)):
                last = next((node for done, node in reversed(begun) if start < done <= finish), NOBODY)
                self.pieces.append(Piece(last, start, finish, finish - start, _ALWAYS, step=0))
                self.into.append([])
                self.release.append(start)
                yield len(self.pieces) - 1, units


def shifted(project: FlatProject, plan: Plan, wanted: Mapping[int, int]) -> Plan:
    """With each node as near to its wanted start as its order allows, by default as early as it can be."""
    times = timetable_of(project, plan)
    network = PartialOrder(project, times)
    pieces, start, parts = network.pieces, plan.start.copy(), {}
    wishes = [piece.start + wanted.get(piece.node, 0) - times.start[piece.node] for piece in pieces]
    starts = network.nearest_starts(wishes)
    for node, own in network.of_node.items():
        start[node] = starts[own[0]]
        if node in plan.parts:
            parts[node] = [(starts[index], pieces[index].finish_from(starts[index])) for index in own]
    return plan_from_starts(project, plan.mode, plan.chosen, start)._replace(parts=parts)


def laid_out(instance: Instance, solution: Solution, *others: Solution) -> tuple[FlatProject, Plan]:
    """A checked solution, on a grid that has its starts and those of other plans. They may lie between our ticks."""
    starts = {exact(row.start) for plan in (solution, *others) for row in plan.schedule if row.start}
    step = common_unit(starts)
    usable = bool(starts) and step.denominator <= 10_000
    project = FlatProject(instance, time_step=float(step) * usable, latest=solution.makespan or 0)
    return project, plan_of(project, solution)
