"""Turning decimal times, prices and amounts into whole numbers without changing them."""

import math
from collections.abc import Iterable
from fractions import Fraction

from ..model.numbers import Exact

LARGEST = 2**52  # whole numbers up to here are exact as floats too


def common_unit(values: Iterable[Exact]) -> Fraction:
    """The largest unit of which every value is a whole multiple."""
    distinct = set(values)
    numerator = math.gcd(*(value.numerator for value in distinct))
    return Fraction(numerator or 1, math.lcm(*(value.denominator for value in distinct)))


def in_units(values: Iterable[Exact], unit: Fraction) -> list[int]:
    """Each value as a number of units, rounded down."""
    up, down = unit.denominator, unit.numerator
    return [value.numerator * up // (value.denominator * down) for value in values]
