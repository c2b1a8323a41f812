"""Numbers as the user meant them: 0.1 is one tenth, not the nearest binary fraction."""

from fractions import Fraction
from functools import lru_cache

Exact = int | Fraction


def exact(value: float) -> Exact:
    return value if isinstance(value, int) else _fraction(value)


@lru_cache(maxsize=4096)
def _fraction(value: float) -> Fraction:
    typed = Fraction(repr(value))
    if typed.denominator <= 10**9:
        return typed
    # A formula's result, such as 1/3 or 0.1 + 0.2, stands for the simple fraction beside it.
    simple = typed.limit_denominator(10_000)
    return simple if abs(simple - typed) <= 1e-14 * abs(typed) else typed


def on_grid(value: Exact) -> Exact:
    """Times and stocked amounts must share a unit, so those beyond nine decimals are rounded."""
    return value if value.denominator <= 10**9 else round(Fraction(value), 9)


def plain(value: Exact | float) -> float:
    """An int when the value is whole, so that files and tables show 144 and not 144.0."""
    return int(value) if value == int(value) else float(value)
