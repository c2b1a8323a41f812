"""A lower bound that any result can be judged against."""

import math
import time

from ..encoding.flatten import Encoding
from ..model.instance import Instance
from ..model.numbers import plain
from .least import plain_infeasibility
from .narrowing import narrowed_model
from .quick_bound import quick_bound
from .solving import CpRun

LARGEST_RELAXATION = 6000  # modes; beyond it, whole numbers add next to nothing to the prices' bound


def lower_bound(instance: Instance, *, time_limit: float = 2.0) -> float:
    """No schedule costs less. Infinite if the project is found to have no schedule at all.

    It solves the relaxation that picks routes and modes with the makespan at least every resource's load
    and every path: first with prices, then, as far as `time_limit` allows, in whole numbers.
    """
    encoding = Encoding(instance)
    if plain_infeasibility(encoding):
        return math.inf
    quick_bound(encoding, lambda: True)  # compiles
    until = time.monotonic() + time_limit
    bound, prices = quick_bound(encoding, lambda: time.monotonic() > until)
    if encoding.efficient.sum() <= LARGEST_RELAXATION and time.monotonic() < until:
        model = narrowed_model(encoding, prices, math.inf, sequencing=False)
        run = CpRun(model, workers=1, seed=0, seconds=until - time.monotonic())
        run.parameters.linearization_level = 2
        run.run()
        if run.bound == math.inf:
            return math.inf
        bound = max(bound, int(run.bound))
    return plain(bound * encoding.money)
