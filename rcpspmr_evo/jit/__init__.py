"""How kernels are compiled and cached, and the small helpers that they share."""

from .arrays import Array, copy_into, fill
from .branches import either, few_rounds, later
from .compiling import INLINE_OPTIONS, inline, kernel, specialise, subroutine
from .random_numbers import below, random_bits, random_stream, uniform

__all__ = [
    "INLINE_OPTIONS",
    "Array",
    "below",
    "copy_into",
    "either",
    "few_rounds",
    "fill",
    "inline",
    "kernel",
    "later",
    "random_bits",
    "random_stream",
    "specialise",
    "subroutine",
    "uniform",
]
