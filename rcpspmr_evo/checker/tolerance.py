"""How far apart two floats may be and still mean the same decimal."""

import math
from numbers import Real


def slack(value: float) -> float:
    return 2e-9 + 1e-15 * abs(value)


def exceeds(value: float, limit: float) -> bool:
    """Greater by more than the rounding of a decimal to a float."""
    return value - limit > 2e-9 + 1e-15 * abs(value)


def differs(one: float, other: float) -> bool:
    return abs(one - other) > 2e-9 + 1e-15 * abs(one)


def is_finite(value: object) -> bool:
    """A number, and small enough to multiply."""
    return isinstance(value, (int, float, Real)) and bool(abs(value) < 1e100)  # type: ignore[operator]


def agrees(stated: float | None, figure: float, scale: float = 0) -> bool:
    """To six decimals, or to nine digits of the figure or of the `scale` of its terms."""
    if stated is None or not is_finite(stated):
        return False
    return math.isclose(stated, figure, rel_tol=1e-9, abs_tol=max(1e-6, 1e-9 * scale))
