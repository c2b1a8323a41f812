"""Small steps for local search. Unlike the paper's mutations, they can reach every chromosome."""

import random

from ..encoding.chromosome import ROUTE, Individual
from .mutation import mut_swap
from .parts import Rng, assignment_genes, below, two_points


def mut_neighbour(individual: Individual, *, rng: Rng = random) -> tuple[Individual]:
    """Give one activity another resource or level, move one in the order, or change one route."""
    layout, draw = individual.layout, rng.random()
    if draw < 0.65 and _reassign(individual, rng):
        return (individual,)
    if draw > 0.95 and layout.spans:
        _redraw(individual, layout.offsets[ROUTE] + below(len(layout.spans), rng), rng)
    elif draw > 0.9 and layout.spans:
        mut_swap(individual, network=1 + below(len(layout.spans), rng), rng=rng)
    elif len(order := individual.main) > 1:
        low, high = two_points(len(order), rng)
        stretch = order[low : high + 1] if rng.random() < 0.5 else order[low : high + 1][::-1]
        stretch[0], stretch[1:] = stretch[-1], stretch[:-1].copy()
    return (individual,)


def _reassign(individual: Individual, rng: Rng) -> bool:
    layout = individual.layout
    resources, levels, size = assignment_genes(layout, 0)
    activity = below(size + len(individual.flex), rng)
    if activity >= size:
        resources, levels, _ = assignment_genes(layout, 1)
        activity -= size
    elif not size:
        return False
    genes = [gene for gene in (resources + activity, levels + activity) if layout.choices[gene] > 1]
    if genes:
        _redraw(individual, genes.pop(below(len(genes), rng)), rng)
        for gene in genes if rng.random() < 0.5 else ():
            _redraw(individual, gene, rng)
        return True
    return False


def _redraw(individual: Individual, gene: int, rng: Rng) -> None:
    choices = int(individual.layout.choices[gene])
    individual.genes[gene] = (int(individual.genes[gene]) + 1 + below(choices - 1, rng)) % choices
