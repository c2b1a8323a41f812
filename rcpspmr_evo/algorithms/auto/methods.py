"""The table of methods, and which of them a project gets."""

import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...bounds import energy
from ...bounds.starts import chosen_routes
from ...problem.plan import Plan, plan_from_starts
from ...problem.project import FlatProject
from ...search.lanes import KernelCall, Lane, LaneContext
from . import capacities
from .annealing import lane as annealing
from .general import approximation
from .general.lane import GeneralSearch, general_search
from .genetic import lane as genetic
from .tabu import lane as tabu_search

Start = Callable[[LaneContext, random.Random], Lane]


class Method(NamedTuple):
    knows: frozenset[str] | None  # the rules; None for all
    opening: Start  # a short run, so that a good schedule exists early
    lane: Start
    kernel_calls: Callable[[FlatProject, Plan], list[KernelCall]]
    suits: bool = True
    suffices: bool = True  # or else the next method that suits runs beside it


def methods_for(
    project: FlatProject,
    *,
    anneal: bool = True,
    race: bool = True,
    justify: bool = True,
    tabu: bool = True,
    pack: bool = True,
    windows: bool = True,
) -> list[Method]:
    """From the most specialised on, up to the first that suffices."""
    shop = tabu and tabu_search.suits(project)
    # In a job shop, annealing is the better at levelling the machines' loads and at routes, and tabu search at orders.
    has_choices = project.disjunctive and (project.nodes.flexible or tabu_search.is_flexible(project))
    anneals = anneal and annealing.suits(project) and bool(has_choices or not shop)
    table = [
        Method(
            annealing.KNOWN_RULES,
            annealing.opening,
            partial(annealing.lane, race=race),
            annealing.kernel_calls,
            suits=anneals,
            suffices=annealing.suffices(project) and not shop,
        ),
        Method(
            tabu_search.KNOWN_RULES,
            tabu_search.opening,
            tabu_search.lane,
            tabu_search.kernel_calls,
            suits=shop,
            suffices=tabu_search.suffices(project) or (anneals and annealing.suffices(project)),
        ),
        Method(
            genetic.KNOWN_RULES,
            partial(genetic.opening, justify=justify, pack=pack),
            partial(genetic.lane, justify=justify, pack=pack, windows=windows),
            genetic.kernel_calls,
        ),
        Method(
            capacities.KNOWN_RULES,
            partial(general_search, rounds=3),
            capacities.lane,
            lambda project, plan: [*capacities.kernel_calls(project, plan), *_general_kernel_calls(project, plan)],
            capacities.suits(project),
            capacities.suffices(project),
        ),
        Method(
            None,
            annealing.opening,
            approximation.lane,
            annealing.kernel_calls,
            suits=anneal and len(project.nodes.fixed) > 60 and annealing.suits(project),
            suffices=False,
        ),
        Method(None, partial(general_search, rounds=3), general_search, _general_kernel_calls),
    ]
    chosen = []
    for method in table:
        if (method.knows is None or project.rules <= method.knows) and method.suits:
            chosen.append(method)
            if method.suffices:
                break
    return chosen


def _general_kernel_calls(project: FlatProject, plan: Plan) -> list[KernelCall]:
    return [GeneralSearch(project, project.problem.modes.cost, 0).kernel_call]


def kernel_calls(project: FlatProject) -> list[KernelCall]:
    """The large kernels that `auto` needs for the project, the slowest to compile first."""
    problem, start = project.problem, np.zeros(project.nodes.count, np.int64)
    plan = plan_from_starts(project, problem.modes.first[:-1], chosen_routes(project, problem.routes.first[:-1]), start)
    calls = [call for method in methods_for(project)[::-1] for call in method.kernel_calls(project, plan)]
    return [*calls, energy.kernel_call()] if energy.suits(project) else calls
