"""Working inside a run that SCOOP's own launcher started: `python -m scoop script.py`."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import scoop
from scoop import futures, shared

from .pool import Job, Outcomes, Publisher, never, perform

_FETCH_SECONDS = 60


def is_running() -> bool:
    """Outside the launcher, `futures.map` silently is the built-in one."""
    return scoop.IS_RUNNING and __package__ != scoop.MAIN_MODULE


@cache
def pool() -> "LaunchedPool":
    return LaunchedPool()


class LaunchedPool:
    """The origin works too, as SCOOP intends, so it sees a cancellation only between tasks."""

    def __init__(self) -> None:
        self.size = int(scoop.SIZE)
        self._publisher = Publisher(lambda key, blob: shared.setConst(**{key: blob}))

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        key = self._publisher.key_of(job)
        tasks = [futures.submit(scoop_task, key, index, item) for index, item in enumerate(items)]
        for task in tasks:
            if cancelled():
                return
            yield task.result()


def scoop_task(key: str, index: int, item: Any) -> tuple[int, Any]:
    return index, perform(key, _fetch, item)


def _fetch(key: str) -> bytes:
    if (blob := shared.getConst(key, timeout=_FETCH_SECONDS)) is None:
        raise TimeoutError("the task's instance did not reach this worker")
    return blob
