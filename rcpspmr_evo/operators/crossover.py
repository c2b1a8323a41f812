"""The multi-point crossover of GA-MR (Eq. 14)."""

import random

from ..chromosome.individual import ROUTE, Individual, Layout
from .parts import Rng, assignment_genes, below, on_lists

_SAMPLED_FROM_A_LIST = 20  # up to this size, `sample` draws the second without retrying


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
    starts, size = crossed_genes(layout, brood_index)
    cuts = two_cuts(size, rng) if points == 2 else [*sorted(rng.sample(range(size + 1), min(points, size + 1))), size]
    for cut in range(0, len(cuts) - 1, 2):
        for start in starts:
            stretch = slice(start + cuts[cut], start + cuts[cut + 1])
            first.genes[stretch], second.genes[stretch] = second.genes[stretch], first.genes[stretch].copy()
    return first, second


def crossed_genes(layout: Layout, brood_index: int) -> tuple[list[int], int]:
    """Where each of the parts that are crossed together begins, and their length."""
    if brood_index == 1:
        return [layout.offsets[ROUTE]], len(layout.spans)
    *starts, size = assignment_genes(layout, max(brood_index - 1, 0))
    return starts, size


def two_cuts(size: int, rng: Rng) -> tuple[int, int]:
    """`sorted(rng.sample(range(size + 1), 2))` from the same random bits, five times as fast."""
    draw, bits = rng.getrandbits, (size + 1).bit_length()
    while (first := draw(bits)) > size:
        pass
    if size > _SAMPLED_FROM_A_LIST:
        while (second := draw(bits)) > size or second == first:
            pass
    else:
        while (second := draw(size.bit_length())) >= size > 0:
            pass
        second = size if second == first else second
    return (first, second) if first < second else (second, first)
