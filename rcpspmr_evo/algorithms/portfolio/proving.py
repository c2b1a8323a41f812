"""The lane in which CP-SAT looks for a proof, starting from the best schedule."""

import math
import random
from concurrent.futures import ThreadPoolExecutor, wait

from ...exact.narrowing import narrowed_model, with_efficient_modes
from ...exact.solving import CpRun
from .board import Board, Lane, Report

_WORK_PER_EFFORT = 2e7


def proving(board: Board, rng: random.Random, until: float, threads: int) -> Lane:
    encoding = board.encoding
    feasible = board.best_cost < encoding.problem.ceiling
    model = narrowed_model(encoding, board.prices, board.best_cost if feasible else math.inf)
    if feasible:
        model.hint(with_efficient_modes(encoding, board.best))
    effort = max(0.1, board.work_left * (until - board.progress) / _WORK_PER_EFFORT) if board.repeatable else math.inf
    run = CpRun(model, workers=threads, seed=rng.getrandbits(31), effort=effort)
    if threads == 2:  # costs and loads need the linear relaxation, while pure sequencing is faster without
        run.parameters.subsolvers.extend(["max_lp", "no_lp"])
        run.parameters.num_full_subsolvers = 2
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(run.run)
        try:
            while not wait([solving], 0.02).done and not board.stopping():
                if not board.repeatable:  # what the solver has found by a given moment is not repeatable
                    yield Report("cp-sat", 0, run.new_plan(), run.bound)
                    if board.progress >= until:
                        break
        finally:
            while not solving.done():
                run.stop()
                wait([solving], 0.005)
    solving.result()
    yield Report("cp-sat", 0, run.new_plan(), run.bound)
