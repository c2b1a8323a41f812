"""The lane for any instance: a herd that starts large and shrinks as the budget runs out."""

import random

from ...improve.breed import PASSES_PER_CHILD
from ...improve.breeder import Breeder
from .board import Board, Lane, Report

_STEP_WORK = 250_000
_MOST_CELLS = 4_000_000
CHILDREN_PER_MEMBER = 100
_LAST_SIZE = 10


def breeding(board: Board, rng: random.Random, until: float = 1.0) -> Lane:
    began, nodes = board.progress, board.encoding.nodes.count
    children = board.work_left * (until - began) / max(1 - began, 1e-3) / nodes / PASSES_PER_CHILD
    first_size = int(max(2, min(children / CHILDREN_PER_MEMBER, _MOST_CELLS / nodes, 3000)))
    breeder = _founded(board, rng, first_size)
    while True:
        spent = min(1.0, (board.progress - began) / max(until - began, 1e-9))
        yield _step(board, breeder, round(first_size * min(1, _LAST_SIZE / first_size) ** spent))
        if board.progress >= until:
            return


def first_breed(board: Board, rng: random.Random) -> Lane:
    """A quick one, so that a good schedule exists early."""
    breeder = _founded(board, rng, _LAST_SIZE)
    for _ in range(2):
        yield _step(board, breeder, _LAST_SIZE)


def _founded(board: Board, rng: random.Random, size: int) -> Breeder:
    breeder = Breeder(board.encoding, size, rng.getrandbits(64))
    breeder.found(board.best)
    return breeder


def _step(board: Board, breeder: Breeder, size: int) -> Report:
    nodes = board.encoding.nodes.count
    children = max(1, min(_STEP_WORK // (nodes + nodes**2 // 1000 + 20), board.quota) // PASSES_PER_CHILD)
    breeder.run(children, size)
    better = breeder.best_cost < board.best_cost
    return Report("breed", children * PASSES_PER_CHILD, breeder.best_plan() if better else None)
