"""The lane in which CP-SAT looks for a proof, starting from the best schedule."""

import math
import random
from contextlib import closing

from ...cp.narrowing import model_around
from ...cp.solving import CpRun
from .board import Board, Lane, Report

_WORK_PER_EFFORT = 2e7


def proving(board: Board, rng: random.Random, until: float, threads: int) -> Lane:
    model = model_around(board.encoding, board.prices, board.best, board.best_cost)
    effort = max(0.1, board.work_left * (until - board.progress) / _WORK_PER_EFFORT) if board.repeatable else math.inf
    run = CpRun(model, workers=threads, seed=rng.getrandbits(31), effort=effort)
    with closing(run.watched(0.02)) as looks:
        for _ in looks:
            if not board.repeatable:  # what the solver has found by a given moment is not repeatable
                yield Report("cp-sat", 0, run.new_plan(), run.bound)
            if board.stopping() or (not board.repeatable and board.progress >= until):
                break
    yield Report("cp-sat", 0, run.new_plan(), run.bound)
