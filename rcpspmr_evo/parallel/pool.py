"""What all pools of workers have in common."""

import gc
import hashlib
import pickle
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import cloudpickle

from ..errors import InputError, RunError

Job = Callable[[Any], Any]
Outcomes = Iterator[tuple[int, Any]]

MOST_ATTEMPTS = 3
POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Failure:
    """In place of a task's value: the worker's traceback, or why the task was given up."""

    text: str


@dataclass(frozen=True)
class News:
    """In place of a task's value: what the task has passed to `tell`, while it goes on."""

    value: Any


KEEPS_DYING = Failure(f"the worker's process died {MOST_ATTEMPTS} times on this task")


def never() -> bool:
    return False


class Pool(Protocol):
    size: int
    carries_news: bool
    """Whether what a task passes to `tell` arrives."""

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        """Yield (index, `job(item)` or a `Failure`) as tasks finish.

        The job goes to each worker once, however often it is run. It must be pure: a task may run twice.
        Items that are appended meanwhile are run too, and one whose value has come may be overwritten.
        """


class SerialPool:
    size, carries_news = 1, False

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        for index, item in enumerate(items):
            if cancelled():
                return
            yield index, job(item)


class Backlog:
    """The indices of the items that wait for a worker. The list of items may grow."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._items, self._taken = items, 0
        self._again: list[int] = []

    def __bool__(self) -> bool:
        return bool(self._again) or self._taken < len(self._items)

    def take(self) -> int:
        if self._again:
            return self._again.pop()
        self._taken += 1
        return self._taken - 1

    def put_back(self, index: int) -> None:
        self._again.append(index)


def checked(value: Any) -> Any:
    """A failure is raised with the worker's traceback."""
    if isinstance(value, Failure):
        raise RunError(f"a task failed on a worker:\n{value.text}")
    return value


def in_order(outcomes: Outcomes) -> list[Any]:
    """The values in the order of their items."""
    values = {index: checked(value) for index, value in outcomes if not isinstance(value, News)}
    return [values[index] for index in sorted(values)]


class Publisher:
    """Hands each job's bytes to `publish` once, under a key that its tasks then carry."""

    def __init__(self, publish: Callable[[str, bytes], object]) -> None:
        self._publish = publish
        self._last: tuple[Job, str] | None = None
        self._published: set[str] = set()

    def key_of(self, job: Job) -> str:
        if self._last is None or self._last[0] is not job:
            try:
                blob = cloudpickle.dumps(job)
            except (pickle.PicklingError, TypeError) as error:
                raise InputError(f"an operator or fitness cannot be sent to the workers: {error}") from None
            key = hashlib.sha256(blob).hexdigest()[:16]
            if key not in self._published:
                self._publish(key, blob)
                self._published.add(key)
            self._last = job, key
        return self._last[1]


_loaded: dict[str, Job] = {}
_send_news: Job | None = None


def on_a_worker() -> bool:
    return bool(_loaded)


def tell(value: Any) -> None:
    """Within a task, from its own thread: send the coordinator `News`."""
    if _send_news is not None:
        _send_news(value)


def perform(key: str, fetch: Callable[[str], bytes], item: Any, send_news: Job | None = None) -> Any:
    """On a worker: run one task. Errors travel as text, since SCOOP would drop their traceback."""
    global _send_news
    _send_news = send_news
    try:
        if key not in _loaded:
            if len(_loaded) >= 8:
                del _loaded[next(iter(_loaded))]
            _loaded[key] = pickle.loads(fetch(key))
        return _loaded[key](item)
    except (Exception, SystemExit):
        return Failure(traceback.format_exc().rstrip())


def warm_up() -> None:
    """On a new worker: load numba now, so that the first task does not spend the search's time on it."""
    from numba.core.registry import cpu_target

    from .. import toolbox  # noqa: F401

    cpu_target.target_context.refresh()
    gc.freeze()  # or each full collection would walk through all of numba
