"""Random numbers inside kernels, from a state that the caller owns."""

from typing import Any

import numpy as np

from .arrays import Array
from .compiling import inline


def random_stream(seed: int) -> Array:
    """The state for `below` and `uniform`, padded so that two threads never share a cache line."""
    return np.full(16, seed % 2**64, np.uint64)


@inline
def random_bits(stream: Array) -> Any:
    """32 random bits, by Steele, Lea and Flood's SplitMix64."""
    stream[8] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (stream[8] ^ (stream[8] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(32))


@inline
def below(stream: Array, count: int) -> int:
    return (random_bits(stream) * count) >> 32


@inline
def uniform(stream: Array) -> float:
    return (random_bits(stream) + 0.5) / 2.0**32
