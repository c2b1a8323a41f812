"""A toolbox's `map` over a pool."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from ..chromosome.individual import Individual, Layout, packed_genes
from ..toolbox import batch_map
from .pool import Job, Pool, in_order

_SHORTEST_CHUNK = 0.02  # seconds; long enough to hide a task's overhead
_SECONDS_TO_HAND_OUT = 0.002  # a chunk lasts this long for each worker: about ten times what it costs the coordinator


class PoolMap:
    """Sends the function once, and individuals as bare genes, in chunks sized by their measured cost."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._function: Any = None
        self._layout: Layout | None = None
        self._job: Job = print
        self._seconds_each = _SHORTEST_CHUNK

    def __call__(self, function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
        columns = [list(iterable) for iterable in iterables]
        count = min(map(len, columns))
        if not count:
            return []
        layout = _shared_layout(columns)
        if function is not self._function or layout is not self._layout:
            self._function, self._layout, self._job = function, layout, partial(_map_chunk, function, layout)
        chunks = [
            packed_genes(columns[0][low:high]) if layout else [column[low:high] for column in columns]
            for low, high in pairwise(_cuts(count, self._seconds_each, self._pool.size))
        ]
        answers = in_order(self._pool.run(self._job, chunks))
        self._seconds_each = sum(seconds for _, seconds in answers) / count
        return [value for values, _ in answers for value in values]


def _cuts(count: int, seconds_each: float, workers: int) -> list[int]:
    """Where chunks begin and end, by Hummel, Schonberg and Flynn's factoring.

    Each round hands out half of what is left, so that there are few tasks and the workers still finish together.
    """
    cuts, shortest = [0], _SHORTEST_CHUNK + workers * _SECONDS_TO_HAND_OUT
    while (share := (count - cuts[-1]) // workers) >= 1 and share * seconds_each > shortest:
        size = max(1, share // 2)
        cuts += range(cuts[-1] + size, cuts[-1] + size * workers + 1, size)
    left = count - cuts[-1]
    return sorted({*cuts, *(count - left * number // workers for number in range(workers))})


def _shared_layout(columns: list[list[Any]]) -> Layout | None:
    """The layout, if the items are individuals that consist of nothing but their genes."""
    items = columns[0]
    bare = len(columns) == 1 and all(type(item) is Individual and len(vars(item)) == 3 for item in items)
    return items[0].layout if bare and all(item.layout.offsets == items[0].layout.offsets for item in items) else None


def _map_chunk(function: Callable[..., Any], layout: Layout | None, chunk: Any) -> tuple[list[Any], float]:
    began = time.perf_counter()
    columns = [[Individual(genes, layout) for genes in chunk]] if layout else chunk
    return batch_map(function, *columns), time.perf_counter() - began
