"""The multi-point crossover of GA-MR (Eq. 14)."""

import random

from ..chromosome.individual import ROUTE, Individual, Layout
from .parts import Rng, assignment_genes, below, on_lists


def cx_multipoint(
    first: Individual,
    second: Individual,
    *,
    points: int = 2,
    brood_index: int | None = None,
    rng: Rng = random,
    layout: Layout | None = None,
) -> tuple[Individual, Individual]:
    """Exchange the stretches between random cuts, in one of the 2 + J2 places that the paper crosses.

    `brood_index` 0 crosses C.R and C.L, 1 crosses C.Route, and 1 + k crosses the k-th flexible activity's
    C.FR and C.FL. Without it, one of these is drawn. A resource and its level travel together.
    """
    if not (isinstance(first, Individual) and isinstance(second, Individual)):
        return on_lists(cx_multipoint, (first, second), layout, points=points, brood_index=brood_index, rng=rng)
    layout = first.layout
    flexible = len(layout.spans)
    if brood_index is None:
        brood_index = below(2 + flexible, rng) if flexible else 0
    if brood_index == 1:
        starts, size = [layout.offsets[ROUTE]], flexible
    else:
        *starts, size = assignment_genes(layout, max(brood_index - 1, 0))
    cuts = sorted(rng.sample(range(size + 1), min(points, size + 1)))
    for low, high in zip(cuts[::2], [*cuts[1::2], size], strict=False):
        for start in starts:
            ours, theirs = first.genes[start + low : start + high], second.genes[start + low : start + high]
            ours[:], theirs[:] = theirs, ours.copy()
    return first, second
