"""Seeding. DEAP's stock operators draw from the global generators, so a run borrows those too."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np


@contextmanager
def seeded(rng: random.Random, seed: int | str) -> Iterator[None]:
    """Seed `rng` and the global generators, and give the caller's global state back afterwards."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    rng.seed(seed)
    random.seed(rng.getrandbits(64))
    np.random.seed(rng.getrandbits(32))
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def get_states(rng: random.Random) -> list[Any]:
    return [rng.getstate(), random.getstate(), np.random.get_state()]


def set_states(rng: random.Random, states: list[Any]) -> None:
    rng.setstate(states[0])
    random.setstate(states[1])
    np.random.set_state(states[2])
