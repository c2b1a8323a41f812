"""The parallel scheme as a series of knapsacks: at each moment, start the set that fills the scarce resources best.

Where many activities are eligible at once, this packs far more tightly than an activity list can learn to.
"""

import random
from typing import NamedTuple

import numpy as np

from ....jit import Array, below, copy_into, few_rounds, inline, kernel, later, random_stream, uniform
from ....problem.arrays import Arcs, owner_of_entry
from ....problem.project import FlatProject
from .population import Schedule

_MOST_RESOURCES = 16
_MOST_CANDIDATES = 200
_NEVER = 2**62


class Rule(NamedTuple):
    """An activity is worth its share of the resources ** `size`, times 1 + `urgency` x its tail ** `focus`."""

    scarcity: float = 6.0  # a resource counts by its remaining load to this power
    size: float = 0.9
    urgency: float = 0.7
    focus: float = 1.5
    noise: float = 2.0

    def varied(self, rng: random.Random) -> "Rule":
        spreads = 0.45, 0.12, 0.45, 0.45, 0.45
        return Rule(
            *(min(old * rng.lognormvariate(0, spread), 100.0) for old, spread in zip(self, spreads, strict=True))
        )


class _Activities(NamedTuple):
    order: Array  # of precedence
    successors: Arcs
    duration: Array
    need: Array  # a column for each resource
    release: Array
    predecessors: Array  # how many; below 0 if it does not take place
    capacity: Array


class _State(NamedTuple):
    start: Array  # until it has started, the earliest
    waits: Array
    tail: Array
    eligible: Array
    running: Array
    candidates: Array  # rows of places in `eligible`: all that fit, those left, the best set, and the one drawn
    worth: Array  # by that place
    free: Array  # two rows: now, and during a draw
    load: Array  # two rows: what remains, and what that makes a unit worth
    stream: Array


def suits(project: FlatProject) -> bool:
    return bool(
        project.problem.overhead and not project.disjunctive and len(project.demands.capacity) <= _MOST_RESOURCES
    )


class Packing:
    def __init__(self, project: FlatProject, schedule: Schedule, seed: int) -> None:
        """It keeps the schedule's routes and modes, and knows nothing of deadlines."""
        self._schedule, demands, arcs = schedule, project.demands, project.finish_to_start.successors
        nodes, resources = len(schedule.mode), len(demands.capacity)
        mode = owner_of_entry(demands.first)
        held, need = np.isin(mode, schedule.mode[schedule.order]), np.zeros((nodes, resources), np.int64)
        need[project.node_of_mode[mode[held]], demands.resource[held]] = demands.units[held]
        takes_place = np.isin(np.arange(nodes), schedule.order)
        waits = np.bincount(arcs.node[np.repeat(takes_place, np.diff(arcs.first))], minlength=nodes)
        duration, release = project.problem.modes.duration[schedule.mode], project.problem.dates.release
        activities = _Activities(
            schedule.order.astype(np.uint32),
            arcs,
            duration,
            need,
            release,
            np.where(takes_place, waits, -1),
            demands.capacity,
        )
        self._state = _State(
            start=np.zeros(nodes, np.int64),
            waits=np.zeros(nodes, np.int64),
            tail=np.zeros(nodes, np.int64),
            eligible=np.zeros(nodes, np.uint32),
            running=np.zeros(nodes, np.uint32),
            candidates=np.zeros((4, _MOST_CANDIDATES), np.uint32),
            worth=np.zeros(nodes),
            free=np.zeros((2, resources), np.int64),
            load=np.zeros((2, resources)),
            stream=random_stream(seed),
        )
        self.draws = min(max(40_000 // len(schedule.order), 2), 30)
        self.kernel_call = _pack, (activities, self._state, Rule(), self.draws)

    def schedule(self, rule: Rule) -> Schedule:
        _pack(*self.kernel_call[1][:2], rule, self.draws)
        order, start = self._schedule.order, self._state.start.copy()
        return self._schedule._replace(order=order[np.argsort(start[order], kind="stable")], start=start)


@kernel
def _pack(activities: _Activities, state: _State, rule: Rule, draws: int) -> None:
    arcs, free, eligible, running = activities.successors, state.free[0], state.eligible, state.running
    waiting, busy, now = _begin(activities, state), 0, 0
    while waiting + busy:
        count, soonest = _list_candidates(activities, state, rule, waiting, now)
        for place in state.candidates[2, : _best_set(activities, state, count, rule.noise, draws)]:
            node = running[busy] = eligible[place]
            state.start[node], state.waits[node], busy = now, -1, busy + 1
            for resource in range(len(free)):
                few_rounds()
                free[resource] -= activities.need[node, resource]
                state.load[0, resource] -= _filled(activities, node, resource)
        waiting = _without_started(state, waiting)
        now = soonest
        for node in running[:busy]:
            now = min(now, state.start[node] + activities.duration[node])
        for place in range(busy - 1, -1, -1):
            node = running[place]
            if state.start[node] + activities.duration[node] > now:
                continue
            running[place], busy = running[busy - 1], busy - 1
            for resource in range(len(free)):
                few_rounds()
                free[resource] += activities.need[node, resource]
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                after = arcs.node[arc]
                state.start[after], state.waits[after] = (
                    later(state.start[after], now + arcs.lag[arc]),
                    state.waits[after] - 1,
                )
                if state.waits[after] == 0:
                    eligible[waiting], waiting = after, waiting + 1


@inline
def _begin(activities: _Activities, state: _State) -> int:
    """Returns how many activities are eligible."""
    arcs, waiting = activities.successors, 0
    copy_into(state.start, activities.release)
    copy_into(state.waits, activities.predecessors)
    copy_into(state.free[0], activities.capacity)
    for resource in range(len(activities.capacity)):
        state.load[0, resource] = 0
        for node in activities.order:
            state.load[0, resource] += _filled(activities, node, resource)
    for node in activities.order[::-1]:
        tail = 0
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            few_rounds()
            tail = later(tail, state.tail[arcs.node[arc]] + arcs.lag[arc])
        state.tail[node] = tail + activities.duration[node]
        if state.waits[node] == 0:
            state.eligible[waiting], waiting = node, waiting + 1
    return waiting


@inline
def _list_candidates(activities: _Activities, state: _State, rule: Rule, waiting: int, now: int) -> tuple[int, int]:
    """Value the eligible activities that could start now. Returns how many, and the next release among the others."""
    load, price, highest, total = state.load[0], state.load[1], 1e-9, 0.0
    for resource in range(len(load)):
        highest = max(highest, load[resource])
    for resource in range(len(load)):
        price[resource] = (max(load[resource], 0.0) / highest) ** rule.scarcity + 1e-6
        total += price[resource]
    longest = 1
    for node in state.eligible[:waiting]:
        longest = later(longest, state.tail[node])
    count, soonest, first = 0, _NEVER, below(state.stream, waiting)
    for turn in range(first, first + waiting):
        place = turn - waiting * (turn >= waiting)
        node = state.eligible[place]
        if state.start[node] > now:
            soonest = min(soonest, state.start[node])
        elif _fits(activities, state.free[0], node):
            if count == _MOST_CANDIDATES:
                return count, now  # the rest get their turn at this same moment
            share = 1e-3
            for resource in range(len(load)):
                few_rounds()
                share += (
                    price[resource] * activities.need[node, resource] / (total * max(activities.capacity[resource], 1))
                )
            state.worth[place] = share**rule.size * (1 + rule.urgency * (state.tail[node] / longest) ** rule.focus)
            state.candidates[0, count], count = place, count + 1
    return count, soonest


@inline
def _best_set(activities: _Activities, state: _State, count: int, noise: float, draws: int) -> int:
    """Of some greedy draws, all but the first with noise on the worths. Returns its size."""
    free, left, drawn, best_size, best_worth = state.free[1], state.candidates[1], state.candidates[3], 0, -1.0
    for draw in range(draws):
        copy_into(free, state.free[0])
        copy_into(left, state.candidates[0, :count])
        remaining, size, worth = count, 0, 0.0
        while True:
            kept, chosen, highest = 0, 0, -1.0
            for place in left[:remaining]:
                left[kept], fits = place, _fits(activities, free, state.eligible[place])
                bid = state.worth[place] * (1 + (draw > 0) * noise * uniform(state.stream)) if fits else -1.0
                chosen, highest, kept = kept if bid > highest else chosen, max(bid, highest), kept + fits
            if not kept:
                break
            place = drawn[size] = left[chosen]
            left[chosen], remaining, size, worth = left[kept - 1], kept - 1, size + 1, worth + state.worth[place]
            for resource in range(len(free)):
                few_rounds()
                free[resource] -= activities.need[state.eligible[place], resource]
        if worth > best_worth:
            best_size, best_worth = size, worth
            copy_into(state.candidates[2], drawn[:size])
        if size == count:
            break
    return best_size


@inline
def _without_started(state: _State, waiting: int) -> int:
    kept = 0
    for node in state.eligible[:waiting]:
        state.eligible[kept] = node
        kept += state.waits[node] == 0
    return kept


@inline
def _fits(activities: _Activities, free: Array, node: int) -> bool:
    fits = True
    for resource in range(len(free)):
        few_rounds()
        fits &= activities.need[node, resource] <= free[resource]
    return fits


@inline
def _filled(activities: _Activities, node: int, resource: int) -> float:
    """For how long the activity would fill the resource."""
    return activities.need[node, resource] / max(activities.capacity[resource], 1) * activities.duration[node]
