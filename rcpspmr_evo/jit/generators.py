"""The generators behind `random` and `np.random` inside a user's compiled function.

They are not Python's or numpy's, each thread has its own, and numba has no public way to read them.
"""

from typing import Any

from numba import _helperlib

_HELPERS: Any = _helperlib


def seed_compiled(seed: int) -> None:
    for offset, generator in enumerate(_generators()):
        _HELPERS.rnd_seed(generator, (seed + offset) % 2**32)


def compiled_states() -> list[Any]:
    return [_HELPERS.rnd_get_state(generator) for generator in _generators()]


def set_compiled_states(states: list[Any]) -> None:
    for generator, state in zip(_generators(), states, strict=True):
        _HELPERS.rnd_set_state(generator, state)


def _generators() -> tuple[int, int]:
    return _HELPERS.rnd_get_np_state_ptr(), _HELPERS.rnd_get_py_state_ptr()
