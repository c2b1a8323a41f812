"""Turning decimal times, prices and amounts into whole numbers without changing them."""

import math
from collections.abc import Iterable
from fractions import Fraction

from ..model.numbers import Exact, exact

LARGEST = 2**52  # whole numbers up to here are exact as floats too
_FINEST = 10**9


def common_unit(values: Iterable[Exact]) -> Fraction:
    """The largest unit of which every value is a whole multiple."""
    distinct = set(values)
    numerator = math.gcd(*(value.numerator for value in distinct))
    return Fraction(numerator or 1, math.lcm(*(value.denominator for value in distinct)))


def in_units(values: Iterable[Exact], unit: Fraction) -> list[int]:
    """Each value as a number of units, rounded down."""
    up, down = unit.denominator, unit.numerator
    return [value.numerator * up // (value.denominator * down) for value in values]


class TimeGrid:
    """The ticks that times are counted in: the largest unit that divides them all.

    Formulas such as 247/63 can make that unit absurdly fine. Times are then rounded at the ninth decimal, which
    the checker tolerates, and always toward more freedom, so that bounds and proofs of infeasibility hold.
    """

    def __init__(self, times: Iterable[float]) -> None:
        distinct = {exact(time) for time in set(times)}
        self.tick = common_unit(distinct)
        self.rounded = self.tick.denominator > _FINEST
        if self.rounded:
            self.tick = common_unit(Fraction(math.floor(time * _FINEST), _FINEST) for time in distinct)
        self._up, self._down = self.tick.denominator, self.tick.numerator

    def ticks(self, time: float) -> int:
        """Rounded down."""
        value = exact(time)
        return value.numerator * self._up // (value.denominator * self._down)

    def limit(self, time: float) -> int:
        """The last tick that keeps a deadline."""
        return self.ticks(time) if not self.rounded else int((exact(time) + Fraction(1, _FINEST)) // self.tick)

    def time(self, ticks: int) -> float:
        scaled = int(ticks) * self._down
        return scaled // self._up if scaled % self._up == 0 else scaled / self._up
