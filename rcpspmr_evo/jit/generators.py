"""The generators behind `random` and `np.random` inside a user's compiled function.

They are not Python's or numpy's, each thread has its own, and numba has no public way to read them.
"""

from typing import Any

from numba import _helperlib as helpers  # type: ignore[attr-defined]


def seed_compiled(seed: int) -> None:
    for offset, generator in enumerate(_generators()):
        helpers.rnd_seed(generator, (seed + offset) % 2**32)


def compiled_states() -> list[Any]:
    return [helpers.rnd_get_state(generator) for generator in _generators()]


def set_compiled_states(states: list[Any]) -> None:
    for generator, state in zip(_generators(), states, strict=True):
        helpers.rnd_set_state(generator, state)


def _generators() -> tuple[int, int]:
    return helpers.rnd_get_np_state_ptr(), helpers.rnd_get_py_state_ptr()
