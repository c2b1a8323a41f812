"""The lane for any instance: a herd that starts large and shrinks as the budget runs out."""

import random

from .board import Board, Lane, Report
from .breeder import JUSTIFIED, Breeder

_STEP_WORK = 250_000
_MOST_CELLS = 4_000_000
_CHILDREN_PER_MEMBER = 100
_LAST_SIZE = 10


def breeding(board: Board, rng: random.Random, *, justify: bool) -> Lane:
    began, nodes = board.progress, board.encoding.nodes.count
    children = board.work_left / nodes / (JUSTIFIED if justify else 1)
    first_size = int(max(2, min(children / _CHILDREN_PER_MEMBER, _MOST_CELLS / nodes, 3000)))
    breeder = Breeder(board.encoding, board.best, first_size, rng.getrandbits(64), justify=justify)
    while True:
        spent = min(1.0, (board.progress - began) / max(1 - began, 1e-9))
        yield _step(board, breeder, round(first_size * min(1, _LAST_SIZE / first_size) ** spent))


def first_breed(board: Board, rng: random.Random, *, justify: bool) -> Lane:
    """A quick one, so that a good schedule exists early."""
    breeder = Breeder(board.encoding, board.best, _LAST_SIZE, rng.getrandbits(64), justify=justify)
    for _ in range(2):
        yield _step(board, breeder, _LAST_SIZE)


def _step(board: Board, breeder: Breeder, size: int) -> Report:
    nodes = board.encoding.nodes.count
    children = max(1, min(_STEP_WORK // (nodes + nodes**2 // 1000 + 20), board.quota) // breeder.passes)
    breeder.run(children, size)
    better = breeder.best_cost < board.best_cost
    return Report("breed", children * breeder.passes, breeder.best_plan() if better else None)
