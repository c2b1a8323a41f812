"""The archive of individuals that no other dominates, where the fitness has several values."""

from collections.abc import Callable, Sequence

import moocore
import numpy as np
from deap import tools

from ..chromosome.individual import Individual, clone

_MOST_POINTS = 500


def merged_front(
    front: list[Individual], newcomers: Sequence[Individual], feasible: Callable[[Individual], bool]
) -> list[Individual]:
    """One individual for each point. Beyond a few hundred, the most crowded points are dropped."""
    members, candidates = set(map(id, front)), [*front, *newcomers]
    while candidates:
        points = np.array([each.fitness.wvalues for each in candidates])
        kept = [candidates[place] for place in np.flatnonzero(moocore.is_nondominated(-points))]
        # Only those that would enter are decoded. One that is refused may have hidden others.
        refused = {id(each) for each in kept if id(each) not in members and not feasible(each)}
        if not refused:
            kept = [each if id(each) in members else clone(each) for each in kept]
            return tools.selNSGA2(kept, _MOST_POINTS * 4 // 5, nd="log") if len(kept) > _MOST_POINTS else kept
        candidates = [each for each in candidates if id(each) not in refused]
    return []
