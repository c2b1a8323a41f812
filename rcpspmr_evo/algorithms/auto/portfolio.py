"""The default solver: the strongest methods for the project's structure, on all cores."""

import random
from functools import partial
from typing import Annotated, Any

import numpy as np

from ...bounds.starts import chosen_routes, first_plan, priced_plan
from ...chromosome.encoding import individual_of
from ...search.lanes import Lane, LaneContext, LaneRunner
from ...search.search import Search
from ...search.settings import described
from ...search.traits import Traits
from ...toolbox import Toolbox
from .memetic import memetic
from .methods import Start, methods_for
from .relay import relay

_REPEATABLE_LANES = 2  # whatever the workers, so that they do not shape the result
_LARGEST_PROOF = 2500  # activities
_CALLS = ("individual", "mate", "mutate", "select", "survive", "neighbour", "improve")


def _on_its_own(toolbox: Toolbox) -> bool:
    """The compiled lanes would go round whatever the user has registered."""
    return not toolbox.replaced()


def _opening(search: Search) -> None:
    """In a large project the prices take a second, and a first schedule should not wait for them."""
    project = search.project
    if search.best is None and project.nodes.count > 2000 and _on_its_own(search.toolbox):
        chosen = chosen_routes(project, project.problem.routes.first[:-1])
        search.evaluate([individual_of(project, priced_plan(project, project.problem.modes.cost, chosen))])


@Traits(uses_threads=_on_its_own, opening=_opening, calls=_CALLS)
def auto(
    search: Search,
    *,
    anneal: Annotated[bool, described("anneal where each activity needs one resource to itself")] = True,
    race: Annotated[bool, described("let choices of routes compete in short anneals")] = True,
    prices: Annotated[bool, described("take the first routes and modes from the relaxation's prices")] = True,
    justify: Annotated[bool, described("justify each child of the genetic algorithm back and forth")] = True,
    prove: Annotated[bool, described("give CP-SAT a share of the budget, to prove the optimum")] = True,
    tabu: Annotated[bool, described("search job shops by tabu search and path relinking")] = True,
    pack: Annotated[bool, described("in a large project, start at each moment what fills the resources best")] = True,
    windows: Annotated[bool, described("reschedule one window of time after another")] = True,
) -> None:
    """Annealing, tabu search or a genetic algorithm, guided by a relaxation, with CP-SAT for the proof."""
    search.stop_at_proof = True
    switches: dict[str, Any] = {
        "anneal": anneal,
        "race": race,
        "justify": justify,
        "tabu": tabu,
        "pack": pack,
        "windows": windows,
    }
    if not _on_its_own(search.toolbox):
        memetic(search)
        return
    if search.pool.size > 1 and not search.budget.repeatable:
        relay(search, partial(auto, prices=prices, prove=prove, **switches))
        return
    project, methods = search.project, methods_for(search.project, **switches)
    guides = search.prices.mode_regret, search.prices.route_regret
    if not prices:
        guides = project.problem.modes.cost, np.where(np.isinf(guides[1]), np.inf, 0.0)
    if not search.generation or not search.incumbent.found:
        search.evaluate([individual_of(project, first_plan(project, *guides))])
    runner = LaneRunner(search)
    context = runner.context
    context.mode_guide, context.route_guide = guides
    rng = random.Random(search.rng.getrandbits(64))
    for method in methods:
        if not runner.run_here(method.opening(context, rng)):
            return

    count = max(_REPEATABLE_LANES if context.repeatable else search.workers, len(methods))
    starts = [methods[number % len(methods)].lane for number in range(count)]
    lanes = [_repeated(start, context, random.Random(rng.getrandbits(64))) for start in starts]
    if prove and (project.rules or len(context.best.order) <= _LARGEST_PROOF):
        with search.paused():
            from ..exact import refute_cycles
            from .proving import with_cp_sat
        refute_cycles(search)
        lanes = with_cp_sat(context, lanes, rng, search.workers)
    runner.run(lanes)


def _repeated(start: Start, context: LaneContext, rng: random.Random) -> Lane:
    while True:
        yield from start(context, rng)
