"""The lane for shared resources: a population that starts large and shrinks, and in a large project, windows."""

import math
import random
from collections.abc import Generator
from typing import Any

from ....bounds.starts import chosen_routes, picks_of
from ....problem.plan import Plan
from ....problem.project import FlatProject
from ....search.lanes import Lane, LaneContext, LaneStep, order_only
from .network import Network, whole_network
from .population import Population, Schedule
from .slots import Slots
from .timelines import Timelines, make_timelines
from .windows import Window

KNOWN_RULES = frozenset({"crossing", "requires"})

_STEP_WORK = 250_000
_SPEED_OF_SLOTS = 3
_MOST_CELLS = 2_000_000
_LAST_SIZE = 10
L = {"per": 100, "whole": 150, "share": 0.1, "width": 45, "kids": 1.0, "size": 0.5}


def kernel_call(project: FlatProject, plan: Plan) -> tuple[Any, tuple[Any, ...]]:
    return Population(whole_network(project), make_timelines(project), schedule_of(project, plan), 1, 0).kernel_call


def schedule_of(project: FlatProject, plan: Plan) -> Schedule:
    return Schedule(plan.order, project.stand_in[plan.mode], picks_of(project, plan.chosen), plan.start)


def plan_of(project: FlatProject, schedule: Schedule) -> Plan:
    """Without its times: the decoder starts nothing later."""
    return order_only(Plan(schedule.order, schedule.mode, chosen_routes(project, schedule.pick), schedule.start))


def opening(context: LaneContext, rng: random.Random, *, justify: bool) -> Lane:
    run = _Run(context, rng, justify)
    population = run.population(_LAST_SIZE)
    for _ in range(2):
        yield run.step(population, 50 * len(context.best.order))


def lane(context: LaneContext, rng: random.Random, *, justify: bool, windows: bool) -> Lane:
    run = _Run(context, rng, justify)
    if not (windows and justify and len(context.best.order) > L["whole"]):
        yield from run.evolve(1.0)
        return
    population = yield from run.evolve(0.5 if context.project.nodes.flexible else L["share"])
    if min(population.best_cost, context.best_cost) < context.project.problem.ceiling:
        yield from run.reschedule_windows(population)


class _Run:
    def __init__(self, context: LaneContext, rng: random.Random, justify: bool) -> None:
        self._context, self._rng, self._justify = context, rng, justify
        self._network: Network = whole_network(context.project)
        self._lines: Timelines = make_timelines(context.project)
        self._speed = _SPEED_OF_SLOTS if isinstance(self._lines, Slots) else 1

    def population(self, size: int, founder: Schedule | None = None) -> Population:
        founder = founder or schedule_of(self._context.project, self._context.best)
        return Population(self._network, self._lines, founder, size, self._rng.getrandbits(64), justify=self._justify)

    def step(self, population: Population, most: float = math.inf) -> LaneStep:
        context, nodes = self._context, len(self._context.best.order)
        passes = min(self._speed * _STEP_WORK // (nodes + nodes**2 // 1000 + 20), context.quota, most)
        return self._report("genetic algorithm", population.breed(int(passes)), population)

    def evolve(self, share: float) -> Generator[LaneStep, None, Population]:
        """For a share of what is left of the budget."""
        context, began = self._context, self._context.progress
        affordable = share * context.passes_left(self._speed) / 2 / L["per"]
        first_size = int(max(2, min(affordable, _MOST_CELLS / context.project.nodes.count)))
        population, spent = self.population(first_size), 0.0
        while spent < 1:
            population.shrink(round(first_size * min(1, _LAST_SIZE / first_size) ** spent))
            yield self.step(population)
            spent = max(0.0, context.progress - began) / max(share * (1 - began), 1e-9)
        return population

    def reschedule_windows(self, held: Population) -> Lane:
        """Each window of time is a small project for a population of its own. An equal cost is accepted too."""
        context, rng, owed = self._context, self._rng, 0.0
        while True:
            if context.quota < 8:
                yield self.step(held)
                continue
            founder = held.best() if held.best_cost <= context.best_cost else None
            held = self.population(1, founder)
            owed += held.breed(2, keep_modes=True)
            count = round(L["width"] * 2 ** rng.uniform(-0.6, 0.6))
            window = Window(self._network, held.best(), held.slack(), count, rng)
            share = len(window.founder.order) / len(context.best.order)
            part = Population(
                window.network, self._lines, window.founder, max(2, int(L["size"] * count)), rng.getrandbits(64)
            )
            owed += share * part.breed(int(min(L["kids"] * count**2, (context.quota - 6) / share)))
            joined = self.population(1, window.joined(part))
            owed += joined.breed(2)
            held = joined if joined.best_cost <= held.best_cost else held
            yield self._report("windows", int(owed), held)
            owed %= 1

    def _report(self, component: str, passes: int, population: Population) -> LaneStep:
        is_news = population.best_cost < self._context.best_cost
        return LaneStep(component, passes, plan_of(self._context.project, population.best()) if is_news else None)
