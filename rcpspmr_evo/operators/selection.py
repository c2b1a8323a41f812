"""Choosing parents (Eq. 13) and survivors."""

import random
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from operator import attrgetter

from ..chromosome.individual import Individual, cost_of, genes_of
from .parts import Rng

_VALUES = attrgetter("fitness.wvalues")


def sel_roulette(individuals: Sequence[Individual], k: int, *, rng: Rng = random) -> list[Individual]:
    """Draw `k` individuals with the weights 1 - TC_i / sum(TC) of Eq. 13.

    DEAP's `selRoulette` would favour the dearest. If any cost is negative, all are shifted so that the least is 0.
    """
    costs = [cost_of(individual) for individual in individuals]
    lowest = min(0.0, *costs)
    total = sum(costs) - lowest * len(costs)
    if len(costs) == 1 or not 0 < total < float("inf"):
        return rng.choices(individuals, k=k)
    return rng.choices(individuals, [1 - (cost - lowest) / total for cost in costs], k=k)


def sel_best_distinct(individuals: Iterable[Individual], k: int) -> list[Individual]:
    """The `k` best distinct ones, best first. Of equals, the later one ranks higher.

    Many genes do not change the schedule, so distinct means of different fitness. Only if there are too few
    of those do others with different genes fill up.
    It reads an iterator without keeping more than a few times `k` individuals in memory.
    """
    waiting, most = iter(individuals), 4 * k + 64
    kept = list(islice(waiting, most))
    while len(kept) >= most:
        kept = _ranked(kept, k)[::-1]
        kept += islice(waiting, most - len(kept))
    return _ranked(kept, k)


def _ranked(individuals: list[Individual], k: int) -> list[Individual]:
    ascending = sorted(individuals, key=_VALUES)
    first_of_value = dict(zip(map(_VALUES, ascending), ascending, strict=True))
    best: dict[bytes, Individual] = {}
    for individual in chain(reversed(first_of_value.values()), reversed(ascending)):
        if len(best) == k:
            break
        best.setdefault(genes_of(individual).tobytes(), individual)
    return sorted(best.values(), key=_VALUES, reverse=True)
