"""Worker processes on this machine. They talk through pipes, and open no port."""

import os
import shutil
import signal
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import loky

from .pool import KEEPS_DYING, MOST_ATTEMPTS, POLL_SECONDS, Backlog, Job, Outcomes, Publisher, never, perform, warm_up


class LocalPool:
    """Each worker has an executor of its own, so that a death costs one task and is traced to it."""

    carries_news = False

    def __init__(self, size: int) -> None:
        self.size = size
        self._folder = tempfile.mkdtemp(prefix="rcpspmr-")
        self._publisher = Publisher(lambda key, blob: Path(self._folder, key).write_bytes(blob))
        self._workers: list[tuple[Any, Future[int]]] = []

    def __enter__(self) -> "LocalPool":
        try:
            self._workers.extend(self._new_worker() for _ in range(self.size))
            for _, pid in self._workers:
                pid.result()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        for executor, _ in self._workers:
            executor.shutdown(wait=True, kill_workers=True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        task = partial(perform, self._publisher.key_of(job), partial(_read_job, self._folder))
        waiting, idle = Backlog(items), list(range(self.size))
        running: dict[Future[Any], tuple[int, int]] = {}
        deaths: Counter[int] = Counter()
        while (waiting or running) and not cancelled():
            while waiting and idle:
                index, worker = waiting.take(), idle.pop()
                running[self._submit(worker, task, items[index])] = index, worker
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                index, worker = running.pop(future)
                idle.append(worker)
                if not isinstance(future.exception(), loky.BrokenProcessPool):
                    yield index, future.result()
                    continue
                deaths[index] += 1
                if deaths[index] < MOST_ATTEMPTS:
                    waiting.put_back(index)
                else:
                    yield index, KEEPS_DYING

    def _submit(self, worker: int, task: Job, item: Any) -> Future[Any]:
        with suppress(loky.BrokenProcessPool):
            return self._workers[worker][0].submit(task, item)
        self._workers[worker] = self._new_worker()
        return self._workers[worker][0].submit(task, item)

    def _new_worker(self) -> tuple[Any, Future[int]]:
        executor = loky.ProcessPoolExecutor(1, initializer=_prepare, initargs=(os.getpid(), self._folder))
        return executor, executor.submit(os.getpid)


def _read_job(folder: str, key: str) -> bytes:
    return Path(folder, key).read_bytes()


def _prepare(parent: int, folder: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and is the parent's to handle
    threading.Thread(target=_exit_with, args=(parent, folder), daemon=True).start()
    warm_up()


def _exit_with(parent: int, folder: str) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)
