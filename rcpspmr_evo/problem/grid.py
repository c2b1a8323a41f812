"""Turning decimal times, prices and amounts into whole numbers without changing them."""

import math
from collections.abc import Iterable
from fractions import Fraction

from ..model.numbers import Exact, exact

LARGEST = 2**52  # whole numbers up to here are exact as floats too
NO_TIME = 2e-9  # to the checker, what takes no longer than this holds nothing
_FINEST = 10**9
_BEYOND_ALL = 2**56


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

    Formulas such as 247/63 can make that unit absurdly fine. The tick is then about a billionth, which the checker
    tolerates, and times are rounded down to it, so bounds hold. The simplest fractions stay exact, since those are
    the ones that add up to a break or a lag.
    """

    def __init__(self, times: Iterable[float]) -> None:
        distinct = {exact(time) for time in set(times)}
        self.tick = common_unit(distinct)
        self.rounded = self.tick.denominator > _FINEST
        if self.rounded:
            kept = 1
            for denominator in sorted({time.denominator for time in distinct}):
                kept = joint if (joint := math.lcm(kept, denominator)) <= _FINEST else kept
            self.tick = Fraction(1, kept * -(-_FINEST // kept))
        self._up, self._down = self.tick.denominator, self.tick.numerator

    def ticks(self, time: float) -> int:
        """Rounded down. What lies beyond any horizon is cut, so that sums stay within 64 bits."""
        value = exact(time)
        ticks = value.numerator * self._up // (value.denominator * self._down)
        return ticks if -_BEYOND_ALL < ticks < _BEYOND_ALL else _BEYOND_ALL if ticks > 0 else -_BEYOND_ALL

    def time(self, ticks: int) -> float:
        scaled = int(ticks) * self._down
        return scaled // self._up if scaled % self._up == 0 else scaled / self._up
