"""Working inside a run that SCOOP's own launcher started: `python -m scoop script.py`."""

import pickle
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import scoop
import zmq
from scoop import _control, futures, shared
from scoop._comm.scoopzmq import INIT

from .pool import Job, Outcomes, Publisher, never, perform

_BROADCAST_SECONDS = 5
_ANSWER_SECONDS = 60


def is_running() -> bool:
    """Outside the launcher, `futures.map` silently is the built-in one."""
    return scoop.IS_RUNNING and __package__ != scoop.MAIN_MODULE


@cache
def pool() -> "LaunchedPool":
    return LaunchedPool()


class LaunchedPool:
    """The origin works too, as SCOOP intends, so it sees a cancellation only between tasks."""

    carries_news = False

    def __init__(self) -> None:
        self.size = int(scoop.SIZE)
        self._publisher = Publisher(lambda key, blob: shared.setConst(**{key: blob}))

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        key = self._publisher.key_of(job)
        tasks: deque[Any] = deque()
        submitted = 0
        while (tasks or submitted < len(items)) and not cancelled():
            tasks.extend(futures.submit(_task, key, index, items[index]) for index in range(submitted, len(items)))
            submitted = len(items)
            yield tasks.popleft().result()


def _task(key: str, index: int, item: Any) -> tuple[int, Any]:
    return index, perform(key, fetch_job, item)


def fetch_job(key: str) -> bytes:
    return shared.getConst(key, timeout=_BROADCAST_SECONDS) or _ask_broker(key)


def _ask_broker(key: str) -> bytes:
    """SCOOP loses a broadcast that is sent while a worker joins. A new connection is told all shared values."""
    with _control.execQueue.socket.createZMQSocket(zmq.DEALER) as socket:
        socket.sndtimeo = socket.rcvtimeo = _ANSWER_SECONDS * 1000
        socket.connect(f"tcp://{scoop.BROKER.hostname}:{scoop.BROKER.task_port}")
        socket.send_multipart([INIT, pickle.dumps({})])
        _, by_owner = socket.recv_multipart()
        socket.recv()  # the other brokers; leaving before this answer would crash the broker
    for values in pickle.loads(by_owner).values():
        for name, value in values.items():
            if pickle.loads(name) == key:
                return pickle.loads(value)
    raise LookupError("the task's instance did not reach this worker")
