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
_MOST_MODES = 2500
# By a project's most nodes: the seconds for which CP-SAT has the cores to itself, and after which scarce cores do more
# good in compiling.
_SHARES = {70: (1.0, 6.0), 200: (0.0, 2.0)}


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
                _solve_meanwhile(search, compilers, spare_cores=cores > len(missing) + 1)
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
    if algorithm == "exact":
        from .exact import needs_decoder

        if not needs_decoder(search.project):
            return
    if search.incumbent.decodable:
        decoder = search.evaluator.decoder
        yield decoder.kernel, (*decoder, np.zeros((1, 1), np.int32), np.zeros((1, 3)))
    if algorithm == "auto" and not search.toolbox.replaced():
        from .auto.methods import kernel_calls

        yield from kernel_calls(search.project)


def _is_answered(search: Search) -> bool:
    return search.reason_to_stop() in ("proof", "target")


def _solve_meanwhile(search: Search, compilers: Compilers, *, spare_cores: bool) -> None:
    project, search.stop_at_proof = search.project, True
    shares = [share for nodes, share in _SHARES.items() if project.nodes.count <= nodes]
    if not shares or project.efficient.sum() > _MOST_MODES:
        return
    head_start, seconds = shares[0]
    from ..cp.model import NodeModel
    from ..cp.scope import scope_of
    from ..cp.size import worth_building
    from ..cp.solving import CpRun

    scope = scope_of(project, project.efficient, np.ones(len(project.nodes.routes), bool), project.horizon)
    if not worth_building(project, scope, seconds):
        return
    run = CpRun(NodeModel(project, scope), workers=2, seed=0, seconds=math.inf if spare_cores else seconds)

    def collect() -> None:
        if (plan := run.new_plan()) is not None:
            early = min(shifted(project, plan, {}), plan, key=lambda each: plan_cost(project, each))
            search.budget.spend(1)
            search.credit("cp-sat", 1, search.offer(early, decode=False))
        search.incumbent.raise_bound(run.bound)

    alone_until = time.monotonic() + head_start
    with closing(run.watched(_POLL_SECONDS)) as looks:
        for _ in looks:
            collect()
            if search.reason_to_stop() or (time.monotonic() > alone_until and not compilers.advance()):
                break
    collect()
