"""Seeding. DEAP's stock operators draw from the global generators, so a run borrows those too."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..jit.generators import compiled_states, set_compiled_states
from ..toolbox import Toolbox


@contextmanager
def seeded(toolbox: Toolbox, seed: int | str) -> Iterator[None]:
    """Seed the toolbox's generator and the global ones, and give the caller's global state back afterwards."""
    before = _global_states()
    toolbox.seed_all(seed)
    try:
        yield
    finally:
        _set_global_states(*before)


def get_states(rng: random.Random) -> list[Any]:
    return [rng.getstate(), *_global_states()]


def set_states(rng: random.Random, states: list[Any]) -> None:
    rng.setstate(states[0])
    _set_global_states(*states[1:])


def _global_states() -> list[Any]:
    return [random.getstate(), np.random.get_state(), compiled_states()]


def _set_global_states(python: Any, numpy: Any, compiled: Any = None) -> None:
    random.setstate(python)
    np.random.set_state(numpy)
    if compiled is not None:  # older checkpoints have none
        set_compiled_states(compiled)
