"""Whole-array assignments, which numba's own would do with an allocation."""

from typing import Any

from numpy.typing import NDArray

from .compiling import inline

Array = NDArray[Any]


@inline
def copy_into(target: Array, source: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def fill(target: Array, value: Any) -> None:
    for index in range(len(target)):
        target[index] = value
