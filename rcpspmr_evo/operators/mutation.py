"""The swap, reversion, insertion and flip mutations of GA-MR (Eq. 15).

`network` says where one acts: 0 is the main network, k the k-th flexible activity, and None draws one.
"""

import random
from contextlib import suppress

from ..chromosome.individual import ROUTE, Individual, Layout
from ..jit import Array
from .parts import Rng, assignment_genes, below, on_lists, two_points


def mut_swap(
    individual: Individual, *, network: int | None = None, rng: Rng = random, layout: Layout | None = None
) -> tuple[Individual]:
    """Exchange two entries of C.Main, or two activities of a flexible activity's chosen route in C.Flex."""
    if not isinstance(individual, Individual):
        return on_lists(mut_swap, [individual], layout, network=network, rng=rng)
    network = _drawn(individual, network, rng)
    if network == 0:
        order = individual.main
        if len(order) > 1:
            first, second = two_points(len(order), rng)
            order[first], order[second] = order[second], order[first]
        return (individual,)
    span = individual.layout.spans[network - 1]
    route = (int(individual.route[network - 1]) & 0xFFFFFFFF) % (len(span) - 1)
    if (size := span[route + 1] - span[route]) > 1:
        order = individual.flex
        listed, (one, other) = order.tolist(), two_points(size, rng)
        with suppress(ValueError):  # a user's operator may have left no permutation
            first, second = listed.index(span[route] + one), listed.index(span[route] + other)
            order[first], order[second] = listed[second], listed[first]
    return (individual,)


def mut_reversion(
    individual: Individual, *, network: int | None = None, rng: Rng = random, layout: Layout | None = None
) -> tuple[Individual]:
    """Reverse the resources and levels between two points."""
    if not isinstance(individual, Individual):
        return on_lists(mut_reversion, [individual], layout, network=network, rng=rng)
    for genes in _between_two_points(individual, network, rng):
        genes[:] = genes[::-1].copy()
    return (individual,)


def mut_insertion(
    individual: Individual, *, network: int | None = None, rng: Rng = random, layout: Layout | None = None
) -> tuple[Individual]:
    """Move the resource and level at the second of two points to just after the first."""
    if not isinstance(individual, Individual):
        return on_lists(mut_insertion, [individual], layout, network=network, rng=rng)
    for genes in _between_two_points(individual, network, rng):
        # Neighbours would stay as they are, so they change places instead.
        _shift(genes[1:] if len(genes) > 2 else genes, 1)
    return (individual,)


def mut_flip(
    individual: Individual, *, network: int | None = None, rng: Rng = random, layout: Layout | None = None
) -> tuple[Individual]:
    """Shift all resources and levels forward by a random step; those at the end come round to the front."""
    if not isinstance(individual, Individual):
        return on_lists(mut_flip, [individual], layout, network=network, rng=rng)
    *starts, size = assignment_genes(individual.layout, _drawn(individual, network, rng))
    if size > 1:
        step = 1 + below(size - 1, rng)
        for start in starts:
            _shift(individual.genes[start : start + size], step)
    return (individual,)


_FOUR = (mut_swap, mut_reversion, mut_insertion, mut_flip)


def mut_paper(
    individual: Individual,
    *,
    main_rate: float = 0.5,
    brood_index: int | None = None,
    rng: Rng = random,
    layout: Layout | None = None,
) -> tuple[Individual]:
    """One of the 1 + 4 x J2 mutants of Eq. 15; without `brood_index`, one is drawn.

    Index 0 is the main network's: a swap in C.Main and, each with probability `main_rate`, one of the other
    three mutations in C.R and C.L, and a new C.Route gene. Four for each flexible activity follow.
    """
    if not isinstance(individual, Individual):
        return on_lists(mut_paper, [individual], layout, main_rate=main_rate, brood_index=brood_index, rng=rng)
    spans = individual.layout.spans
    if brood_index is None:
        brood_index = below(1 + 4 * len(spans), rng)
    if brood_index:
        return _FOUR[(brood_index - 1) % 4](individual, network=(brood_index + 3) // 4, rng=rng)
    mut_swap(individual, network=0, rng=rng)
    if rng.random() < main_rate:
        _FOUR[1 + below(3, rng)](individual, network=0, rng=rng)
    if spans and rng.random() < main_rate:
        flexible = below(len(spans), rng)
        gene, routes = individual.layout.offsets[ROUTE] + flexible, len(spans[flexible]) - 1
        individual.genes[gene] = (int(individual.genes[gene]) + 1 + below(routes - 1, rng)) % routes
    return (individual,)


def paper_mutation_name(brood_index: int) -> str:
    return _FOUR[(brood_index - 1) % 4].__name__ if brood_index else "mut_main"


def _drawn(individual: Individual, network: int | None, rng: Rng) -> int:
    return below(1 + len(individual.layout.spans), rng) if network is None else network


def _between_two_points(individual: Individual, network: int | None, rng: Rng) -> list[Array]:
    *starts, size = assignment_genes(individual.layout, _drawn(individual, network, rng))
    if size < 2:
        return []
    low, high = two_points(size, rng)
    return [individual.genes[start + low : start + high + 1] for start in starts]


def _shift(genes: Array, step: int) -> None:
    old = genes.copy()
    genes[step:], genes[:step] = old[:-step], old[-step:]
