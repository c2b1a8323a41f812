"""Performing runs on a pool of workers, and storing each the moment it ends."""

import dataclasses
import pickle
import traceback
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

import cloudpickle

from ..cores import available_cores
from ..files import StrPath
from ..parallel import open_pool
from ..parallel.pool import Failure, Pool
from ..search.traits import traits_of
from ..solver import solve
from .plan import Run
from .store import Finished, Store, versions
from .user_code import module_from

_Task = tuple[str, bytes, int, dict[str, Any], int]


class Workers(NamedTuple):
    """As the user asked for them."""

    size: int | None = None
    backend: str | None = None
    hostfile: StrPath | None = None


class Executor(ExitStack):
    """Starts the workers when there is first something to do, and keeps them until it is left."""

    def __init__(self, store: Store, at_once: list[Run], sources: dict[str, bytes], workers: Workers) -> None:
        """`at_once` stands for the most runs that will be asked for together, and covers all their instances."""
        super().__init__()
        self._store = store
        self._pool: Pool | None = None
        self._job = partial(_perform, _packed(at_once), sources)
        if workers.size is None and workers.backend is None and at_once:
            workers = workers._replace(size=max(1, min(available_cores() // at_once[0].threads, len(at_once))))
        self._workers = workers

    def perform(self, runs: list[Run]) -> Iterator[tuple[Run, Finished | Failure]]:
        if not runs:
            return
        if self._pool is None:
            self._pool = self.enter_context(open_pool(*self._workers))
        contenders = {id(run.contender): run.contender for run in runs}
        packed = {key: cloudpickle.dumps(contender) for key, contender in contenders.items()}
        tasks = [(run.case.fingerprint, packed[id(run.contender)], run.seed, run.limits, run.threads) for run in runs]
        for index, answer in self._pool.run(self._job, tasks):
            if isinstance(answer, Failure):
                self._store.save_failure(runs[index], answer.text)
                yield runs[index], answer
            else:
                self._store.save(runs[index], answer)
                yield runs[index], answer.slim()


def _packed(runs: Iterable[Run]) -> dict[str, bytes]:
    """The instances go to each worker once, packed, and a worker unpacks only those that it gets."""
    cases = {run.case.fingerprint: run.case for run in runs}
    return {key: zlib.compress(pickle.dumps(case.instance), 1) for key, case in cases.items()}


def _perform(instances: dict[str, bytes], sources: dict[str, bytes], task: _Task) -> Finished | Failure:
    fingerprint, packed_contender, seed, limits, threads = task
    for path, source in sources.items():
        module_from(path, source)
    instance, contender = pickle.loads(zlib.decompress(instances[fingerprint])), pickle.loads(packed_contender)
    try:
        toolbox = contender.toolbox(instance)
        result = solve(
            instance,
            contender.algorithm,
            seed=seed,
            settings=contender.settings,
            toolbox=toolbox,
            # A run may use threads, but starts no processes of its own.
            workers=threads if traits_of(contender.function).threaded(toolbox) else 1,
            **limits,
        )
    except (Exception, SystemExit):
        return Failure(traceback.format_exc().rstrip())
    if result.stopped_by in ("interrupt", "terminate"):
        raise KeyboardInterrupt  # a run that was cut short must not be stored as finished
    return Finished(dataclasses.replace(result, logbook=None), versions())
