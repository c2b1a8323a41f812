"""The first run on a machine: the kernels are compiled side by side, and CP-SAT tries a small project meanwhile."""

import math
import time
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from ..bounds.quick_bound import quick_bound
from ..cores import available_cores
from ..jit.ahead import Compilers, KernelCall, first_missing_kernel, missing_kernels
from ..parallel.pool import on_a_worker
from ..scheduling.partial_order import shifted
from ..scheduling.results import plan_cost
from ..search.search import Search
from ..search.traits import Algorithm

_POLL_SECONDS = 0.02
_MOST_NODES, _MOST_MODES = 200, 2500  # of a small project
_HEAD_START_SECONDS = 1.0  # most small projects are proved by then, and sooner with the cores to themselves
_SOLVER_SECONDS = 6.0  # after that, cores that are scarce do more good in compiling


def cold_start(search: Search, *, algorithm: str | Algorithm, may_answer: bool) -> None:
    """Compile what the search lacks, with its clock stopped. Only if it `may_answer` can this change its result."""
    if on_a_worker():  # the other workers have the other cores
        return
    answering, budget = may_answer and algorithm in ("auto", "exact"), search.budget
    with search.paused():
        if not (missing := missing_kernels(_kernel_calls(search, algorithm))):
            return
        missing += first_missing_kernel(lambda: quick_bound(search.incumbent.project, lambda: True))
        began, cores = time.monotonic(), available_cores()
        with Compilers(missing, cores + (cores > 1)) as compilers:  # one may be waiting for another's kernel
            if answering:
                _solve_meanwhile(search, compilers, _SOLVER_SECONDS if cores <= len(missing) + 1 else math.inf)
            answered = answering and _is_answered(search)
            while not answered and not budget.interrupted() and compilers.advance():
                time.sleep(_POLL_SECONDS)
    if answered or budget.interrupted():
        search.stopped_by = search.reason_to_stop()
        if answering:  # it was the search after all
            budget.clock.advance(min(time.monotonic() - began, search.seconds_left))
        search.next_generation()
    elif answering and search.record.plan is not None:
        search.offer(search.record.plan)


def _kernel_calls(search: Search, algorithm: str | Algorithm) -> Iterator[KernelCall]:
    if search.incumbent.decodable:
        decoder = search.evaluator.decoder
        yield decoder.kernel, (*decoder, np.zeros((1, 1), np.int32), np.zeros((1, 3)))
    if algorithm == "auto" and not search.toolbox.replaced():
        from .auto.methods import kernel_calls

        yield from kernel_calls(search.project)


def _is_answered(search: Search) -> bool:
    return search.reason_to_stop() in ("proof", "target")


def _solve_meanwhile(search: Search, compilers: Compilers, seconds: float) -> None:
    project, search.stop_at_proof = search.project, True
    if project.nodes.count > _MOST_NODES or project.efficient.sum() > _MOST_MODES:
        return
    from ..cp.model import NodeModel
    from ..cp.scope import scope_of
    from ..cp.size import worth_building
    from ..cp.solving import CpRun

    scope = scope_of(project, project.efficient, np.ones(len(project.nodes.routes), bool), project.horizon)
    if not worth_building(project, scope, _SOLVER_SECONDS):
        return
    run = CpRun(NodeModel(project, scope), workers=2, seed=0, seconds=seconds)

    def collect() -> None:
        if (plan := run.new_plan()) is not None:
            early = min(shifted(project, plan, {}), plan, key=lambda each: plan_cost(project, each))
            search.budget.spend(1)
            search.credit("cp-sat", 1, search.offer(early, decode=False))
        search.incumbent.raise_bound(run.bound)

    alone_until = time.monotonic() + _HEAD_START_SECONDS
    with closing(run.watched(_POLL_SECONDS)) as looks:
        for _ in looks:
            collect()
            if search.reason_to_stop() or (time.monotonic() > alone_until and not compilers.advance()):
                break
    collect()
