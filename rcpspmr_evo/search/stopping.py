"""When a search stops."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import InputError, quoted


@dataclass(frozen=True)
class StopCriteria:
    """The first one reached stops the search."""

    time_limit: float | None = None
    evaluations: int | None = None
    generations: int | None = None
    stagnation: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        for name, minimum in (("evaluations", 1), ("generations", 0), ("stagnation", 1)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_at_least(getattr(self, name), minimum, name))
        if self.time_limit is not None and not (_is_finite(self.time_limit) and self.time_limit > 0):
            raise InputError(f"the time limit must be a number of seconds above 0, not {quoted(self.time_limit)}")
        if self.target is not None and not _is_finite(self.target):
            raise InputError(f"the target must be a finite number, not {quoted(self.target)}")

    @property
    def repeatable(self) -> bool:
        """Whether the course of the search must not depend on the clock."""
        return any(limit is not None for limit in (self.evaluations, self.generations, self.stagnation))

    @property
    def open_ended(self) -> bool:
        return self.time_limit is None and not self.repeatable


def default_seconds(activities: int) -> float:
    return min(max(activities / 15, 2), 10) + min(activities / 200, 50) // 1


def whole_at_least(value: object, minimum: int, name: str) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {quoted(value)}")
    return int(value)


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
