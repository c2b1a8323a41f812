"""Spreading work over processes and hosts. Everything that knows SCOOP is here."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

from ..cores import available_cores
from ..errors import InputError, unknown
from ..files import StrPath
from ..toolbox import batch_map
from .mapping import PoolMap
from .pool import Pool, SerialPool

Map = Callable[..., list[Any]]


def open_pool(workers: int | None, backend: str | None, hostfile: StrPath | None) -> AbstractContextManager[Pool]:
    if backend is None:
        if hostfile is not None:
            raise InputError(f"{hostfile}: a host file needs the backend scoop")
        if (size := workers or available_cores()) == 1:
            return nullcontext(SerialPool())
        from .local import LocalPool

        return LocalPool(size)
    if backend != "scoop":
        raise InputError(unknown("backend", backend, ["scoop"]))
    from . import cluster, hosts, launched

    if launched.is_running():
        return nullcontext(launched.pool())
    return cluster.ScoopPool(hosts.find_hosts(workers, hostfile, available_cores()))


@contextmanager
def parallel_map(
    workers: int | None = None, backend: str | None = None, hostfile: StrPath | None = None
) -> Iterator[Map]:
    """Start workers as `solve` would, and give a `map` to register in a toolbox."""
    with open_pool(workers, backend, hostfile) as pool:
        yield PoolMap(pool)


def scoop_map(function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
    """A toolbox's `map` for a script started by `python -m scoop`. Without that, it works serially."""
    return _launched_map()(function, *iterables)


@cache
def _launched_map() -> Map:
    from . import launched

    return PoolMap(launched.pool()) if launched.is_running() else batch_map
