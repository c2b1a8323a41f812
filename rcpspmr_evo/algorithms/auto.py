"""The default solver: the strongest method for the instance's structure, on all cores."""

import random
from collections.abc import Callable
from functools import partial
from typing import Annotated

from ..search.search import Search
from ..search.settings import described
from ..toolbox import Toolbox, replaced
from .memetic import memetic
from .portfolio.annealing import annealing, first_anneal
from .portfolio.board import Board, Lane
from .portfolio.breeding import breeding, first_breed
from .portfolio.driver import Driver

_REPEATABLE_LANES = 2  # whatever the workers, so that they do not shape the result
_LARGEST_PROOF = 2500  # modes
PROOF_SHARE = 0.3

Start = Callable[[Board, random.Random], Lane]


def auto(
    search: Search,
    *,
    anneal: Annotated[bool, described("anneal where each activity needs one resource to itself")] = True,
    prove: Annotated[bool, described("give CP-SAT a share of the budget, to prove the optimum")] = True,
) -> None:
    """Annealing or a justifying genetic algorithm, guided by a relaxation, with CP-SAT for the proof."""
    search._stop_at_proof = True
    if not _on_its_own(search.toolbox):
        memetic(search)
        return
    encoding, problem = search._encoding, search._encoding.problem
    anneals = anneal and encoding.disjunctive and problem.overhead > 0 and not len(problem.stocks.limit)
    driver = Driver(search)
    board = driver.board
    rng = random.Random(search.rng.getrandbits(64))
    # The annealer only leans toward deadlines, so the genetic algorithm then runs beside it.
    methods = [(first_anneal, annealing)] * anneals + [(first_breed, breeding)] * (not anneals or encoding.constrained)
    for first, _ in methods:
        if not driver.run_here(first(board, rng)):
            return

    count = _REPEATABLE_LANES if board.repeatable else max(search.workers, len(methods))
    starts: list[Start] = [methods[number % len(methods)][1] for number in range(count)]
    lanes = [_repeated(start, board, random.Random(rng.getrandbits(64))) for start in starts]
    if prove and (board.prices.mode_regret <= board.best_cost - board.prices.bound).sum() <= _LARGEST_PROOF:
        with search._clock.paused():
            from .portfolio.proving import proving
        lanes[-1] = _one_after_another(proving(board, rng, PROOF_SHARE), lanes[-1])
    driver.run(lanes)


def _on_its_own(toolbox: Toolbox) -> bool:
    """The compiled lanes would go round whatever the user has registered."""
    return not replaced(toolbox)


auto.uses_threads = _on_its_own  # type: ignore[attr-defined]


def _repeated(start: Start, board: Board, rng: random.Random) -> Lane:
    while True:
        yield from start(board, rng)


def _one_after_another(*lanes: Lane) -> Lane:
    for lane in lanes:
        yield from lane
