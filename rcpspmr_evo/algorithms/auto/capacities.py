"""The lane for investment: cheaper sets of capacities race to fit the project into the time that it has.

Each set makes a makespan problem for the genetic algorithm. The better ones get more effort, and are varied next.
"""

import copy
import dataclasses
import random
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ...bounds.starts import chosen_routes
from ...jit import Array
from ...problem.plan import Plan, plan_from_starts
from ...problem.project import FlatProject
from ...scheduling.ledger import Ledger
from ...scheduling.results import faults_of, plan_cost
from ...scheduling.timetable import timetable_of
from ...search.lanes import KernelCall, Lane, LaneContext, LaneStep
from .genetic import lane as genetic
from .genetic.network import whole_network
from .genetic.population import Population, Schedule
from .genetic.timelines import make_timelines

KNOWN_RULES = genetic.KNOWN_RULES | {"investment"}

_HEATS = (27, 8), (9, 20), (3, 50)  # the sets in each, and the size of their populations
_PASSES_PER_MEMBER = 100
_STEP_WORK = 600_000
_MOST_EFFORT = 4.0


class _Entry(NamedTuple):
    score: float
    capacities: Array  # of the resources with an investment
    schedule: Schedule


def suits(project: FlatProject) -> bool:
    return "investment" in project.rules and not project.disjunctive


def suffices(project: FlatProject) -> bool:
    """Whether capacities are all that there is to trade."""
    return not project.problem.overhead and len(project.modes) == len(project.nodes.fixed)


def kernel_calls(project: FlatProject, plan: Plan) -> list[KernelCall]:
    twin = _without_investment(project)
    return [Population(whole_network(twin), make_timelines(twin), genetic.schedule_of(twin, plan), 1, 0).kernel_call]


def lane(context: LaneContext, rng: random.Random) -> Lane:
    race, effort, best_cost = _Race(context, rng), 1.0, np.inf
    while True:
        if context.best_cost < best_cost:
            best_cost = context.best_cost
            race.aim_below(context.best)
        yield from race.run(effort)
        effort = min(effort * 1.15, _MOST_EFFORT) if context.best_cost == best_cost else max(effort / 1.15, 1)


def _without_investment(project: FlatProject) -> FlatProject:
    """With the same nodes, modes and ticks, and with time as dear as the capacity that it could save."""
    instance = project.instance
    resources = [dataclasses.replace(resource, investment=0) for resource in instance.resources]
    overhead = max(instance.overhead, sum(resource.investment for resource in instance.resources))
    return FlatProject(dataclasses.replace(instance, resources=resources, overhead=overhead, deadline=None))


class _Race:
    def __init__(self, context: LaneContext, rng: random.Random) -> None:
        self._context, self._rng, project = context, rng, context.project
        self._twin, demands = _without_investment(project), project.demands
        self._bought = np.flatnonzero(project.cash.investment)
        self._price, self._most = project.cash.investment[self._bought], demands.capacity[self._bought]
        least = np.ones(len(demands.capacity), np.int64)
        np.maximum.at(least, demands.resource, demands.units)  # every mode must fit
        self._least = np.minimum(least[self._bought], self._most)
        self._leaders: list[_Entry] = []
        self._budget, self._time = 0.0, 0

    def aim_below(self, plan: Plan) -> None:
        project = self._context.project
        times = timetable_of(project, plan)
        peaks = np.array(list(Ledger(project, times).peaks.values()))
        self._budget, self._time = float(self._price @ peaks) - 1e-6, min(project.deadline, project.horizon)
        if project.problem.overhead:
            self._time = min(self._time, times.makespan)
        if times.makespan > project.deadline:
            self._budget *= 2
        entry = _Entry(0, peaks.clip(self._least, self._most), genetic.schedule_of(self._twin, plan))
        self._leaders = [entry, *self._leaders[:2]]

    def run(self, effort: float) -> Lane:
        """Ends early at a cheaper schedule."""
        rng, cost, field = self._rng, self._context.best_cost, {}
        for number in range(_HEATS[0][0]):
            leader = self._leaders[number % len(self._leaders)]
            capacities = self._varied(leader.capacities, rng.randint(1, 3) * (number >= len(self._leaders)))
            field[capacities.tobytes()] = leader._replace(capacities=capacities)
        entries = list(field.values())
        for heat, (count, size) in enumerate(_HEATS):
            results = []
            for entry in entries[:count]:
                results.append((yield from self._try(entry, round(size * effort ** (heat / 2)))))
                if self._context.best_cost < cost:
                    return
            entries = sorted(results, key=lambda entry: entry.score)
        self._leaders = entries

    def _varied(self, capacities: Array, changes: int) -> Array:
        """Some more of a few resources, less of others until the budget holds, and then whatever still fits."""
        rng, varied, count = self._rng, capacities.copy(), len(capacities)
        for resource in (raised := rng.choices(range(count), k=changes)):
            varied[resource] = min(varied[resource] + 1 + varied[resource] // 50, self._most[resource])
        while self._price @ varied > self._budget and (lowerable := np.flatnonzero(varied > self._least).tolist()):
            resource = rng.choice([each for each in lowerable if each not in raised] or lowerable)
            varied[resource] = max(varied[resource] - 1 - varied[resource] // 50, self._least[resource])
        for resource in rng.sample(range(count), count):
            more = max((self._budget - self._price @ varied) // self._price[resource], 0)
            varied[resource] = min(varied[resource] + more, self._most[resource])
        return varied

    def _try(self, entry: _Entry, size: int) -> Generator[LaneStep, None, _Entry]:
        context, limited = self._context, copy.copy(self._twin)
        capacity = limited.demands.capacity.copy()
        capacity[self._bought] = entry.capacities
        limited.demands = limited.demands._replace(capacity=capacity)
        seed, left = self._rng.getrandbits(64), size * _PASSES_PER_MEMBER
        population = Population(whole_network(limited), make_timelines(limited), entry.schedule, size, seed)
        while left > 0:
            passes = population.breed(min(left, _STEP_WORK // len(entry.schedule.order), context.quota))
            fits = population.makespan <= self._time
            left = 0 if fits else left - passes
            yield LaneStep("capacities", passes, self._if_cheaper(population.best()) if fits else None)
        rate = float(self._twin.money / context.project.money)
        return _Entry(population.best_cost * rate + self._price @ entry.capacities, entry.capacities, population.best())

    def _if_cheaper(self, schedule: Schedule) -> Plan | None:
        project = self._context.project
        plan = plan_from_starts(project, schedule.mode, chosen_routes(project, schedule.pick), schedule.start)
        return plan if plan_cost(project, plan) < self._context.best_cost and not faults_of(project, plan) else None
