"""What later money is worth at time 0."""

import math


class Discount:
    def __init__(self, interest: float) -> None:
        self._interest, self._decay = interest, math.log1p(interest)

    def value(self, time: float) -> float:
        """Of one unit paid at that time."""
        return math.exp(-self._decay * max(time, 0)) if self._interest else 1

    def annuity(self, time: float) -> float:
        """Of one unit paid in each time unit until then."""
        return -math.expm1(-self._decay * max(time, 0)) / self._interest if self._interest else time
