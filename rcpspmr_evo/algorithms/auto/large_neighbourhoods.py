"""Large-neighbourhood search: CP-SAT solves a part of the best schedule anew. It knows every rule."""

import math
import random
from collections.abc import Callable

import numpy as np

from ...cp.model import NodeModel
from ...cp.narrowing import narrowed_scope
from ...cp.neighbourhood import neighbourhood
from ...cp.solving import CpRun
from ...problem.arrays import owner_of_entry
from ...problem.plan import Plan
from ...problem.project import FlatProject
from ...scheduling.results import plan_cost
from ...scheduling.timetable import Timetable, timetable_of
from ...search.lanes import Lane, LaneContext, LaneStep

_CONFLICTS = 300
_FIRST_SIZE, _LEAST_SIZE, _GROWTH = 12.0, 4.0, 1.15
_LONGEST_STEP = 1.0  # seconds
_EVALUATIONS_A_STEP = 500

Picker = Callable[[FlatProject, Timetable, int, random.Random], list[int]]


def large_neighbourhoods(context: LaneContext, rng: random.Random) -> Lane:
    """The best schedule must be feasible."""
    project = context.project
    pickers: list[Picker] = [_window, _window, _scattered, _on_a_resource]
    pickers += [_around_a_route] * bool(project.nodes.flexible)
    sizes = dict.fromkeys(pickers, _FIRST_SIZE)
    plan, cost = context.best, math.inf
    while True:
        if context.best_cost + 1e-12 * abs(context.best_cost) < cost:
            plan = context.best
            cost = plan_cost(project, plan)
            widest = narrowed_scope(project, context.prices, cost)
        picker, times = rng.choice(pickers), timetable_of(project, plan)
        free = np.zeros(project.nodes.count, bool)
        free[picker(project, times, round(sizes[picker]), rng)] = True
        run = _run(NodeModel(project, neighbourhood(project, widest, plan, times, free)), plan, cost, context, rng)
        run.run_until(context.stopping)
        grown = sizes[picker] * (_GROWTH if run.solved else 1 / _GROWTH)
        sizes[picker] = min(max(grown, _LEAST_SIZE), len(times.order))
        better = None
        if (found := run.new_plan()) is not None and (found_cost := plan_cost(project, found)) <= cost:
            better = found if found_cost < cost else None
            plan, cost = found, found_cost
        yield LaneStep("neighbourhoods", min(_EVALUATIONS_A_STEP, context.quota) if context.repeatable else 0, better)


def _run(model: NodeModel, plan: Plan, cost: float, context: LaneContext, rng: random.Random) -> CpRun:
    """Without a hint the solver often returns another schedule of the same cost, which is a way across plateaus."""
    model.cap_cost(cost)
    if rng.random() < 0.5:
        model.hint(plan)
    run = CpRun(model, workers=1, seed=rng.getrandbits(31), seconds=math.inf if context.repeatable else _LONGEST_STEP)
    run.parameters.max_number_of_conflicts = _CONFLICTS
    run.travel_light()
    return run


def _work(project: FlatProject, times: Timetable) -> list[int]:
    return [node for node in times.order if node < len(project.nodes.fixed) and node not in project.begun]


def _stretch_of(nodes: list[int], size: int, rng: random.Random) -> list[int]:
    """The ends get their share."""
    first = min(max(rng.randint(-size // 2, max(len(nodes) - size // 2, 0)), 0), max(len(nodes) - size, 0))
    return nodes[first : first + size]


def _window(project: FlatProject, times: Timetable, size: int, rng: random.Random) -> list[int]:
    return _stretch_of(_work(project, times), size, rng)


def _scattered(project: FlatProject, times: Timetable, size: int, rng: random.Random) -> list[int]:
    nodes = _stretch_of(_work(project, times), 4 * size, rng)
    return rng.sample(nodes, min(size, len(nodes)))


def _on_a_resource(project: FlatProject, times: Timetable, size: int, rng: random.Random) -> list[int]:
    """The users of a few resources, so that they can trade work."""
    demands, nodes = project.demands, _work(project, times)
    resources = rng.sample(range(len(demands.capacity)), min(len(demands.capacity), rng.randint(1, 3)))
    modes = set(owner_of_entry(demands.first)[np.isin(demands.resource, resources)].tolist())
    return _stretch_of([node for node in nodes if times.mode[node] in modes] or nodes, size, rng)


def _around_a_route(project: FlatProject, times: Timetable, size: int, rng: random.Random) -> list[int]:
    """A flexible activity, those that `requires` ties to it, and the work that is nearest in time."""
    nodes, needs, fixed = project.nodes, project.requirements, len(project.nodes.fixed)
    opens = rng.choice([node for node in times.order if node >= fixed and (node - fixed) % 2 == 0])
    number, askers = (opens - fixed) // 2, np.searchsorted(nodes.route_first, needs.route, "right") - 1
    tied = {number, *needs.flexible[askers == number].tolist(), *askers[needs.flexible == number].tolist()} - {-1}
    middle = rng.randint(times.start[opens], times.finish[opens + 1])
    nearest = sorted(_work(project, times), key=lambda node: abs(times.start[node] + times.finish[node] - 2 * middle))
    return [*(fixed + 2 * flexible for flexible in tied), *nearest[:size]]
