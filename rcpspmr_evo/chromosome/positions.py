"""PSO-MR's mapping between points of the unit cube and chromosomes: one coordinate for each gene."""

from collections.abc import Sequence

import numpy as np

from ..jit import Array, inline, kernel
from .genome import Genome
from .individual import FLEX, MAIN, Individual, Layout, as_permutation


def genes_at(layout: Layout, positions: Array) -> Array:
    """For a choice among n things, [0, 1] is cut into n equal intervals, and a coordinate picks its own.

    In an order, a pick that is already taken passes to the nearest free one, the lower of two as near.
    """
    positions = np.ascontiguousarray(positions, float)
    genes = np.empty(positions.shape, np.int32)
    links = np.empty((2, positions.shape[1] + 2), np.int64)
    _pick_all(positions, layout.choices, np.array(layout.offsets), links, genes)
    return genes


def positions_of(genome: Genome, layout: Layout, individuals: Sequence[Individual]) -> Array:
    """For each, the centre of the intervals that give its schedule."""
    genes = np.array([individual.genes for individual in individuals], np.int32).reshape(-1, layout.offsets[-1])
    fixed = genome.nodes[: len(genome.owner_of_node)]
    picks = genes.view(np.uint32) % layout.choices.view(np.uint32)
    # A level gene wraps round the levels of its own resource, which may be fewer than the most.
    options = fixed["option_first"] + picks[:, fixed["resource_gene"]]
    picks[:, fixed["level_gene"]] = genes.view(np.uint32)[:, fixed["level_gene"]] % np.diff(genome.level_first)[options]
    for name in ("main", "flex"):
        orders = picks[:, layout.part(name)]
        for row in np.flatnonzero((np.sort(orders) != np.arange(orders.shape[1])).any(axis=1)):
            orders[row] = as_permutation(orders[row])
    return (picks + 0.5) / layout.choices


@kernel
def _pick_all(positions: Array, choices: Array, offsets: Array, links: Array, genes: Array) -> None:
    for row in range(len(positions)):
        for gene in range(len(choices)):
            scaled = positions[row, gene] * choices[gene]
            genes[row, gene] = int(min(scaled, choices[gene] - 1)) if scaled > 0 else 0
        for part in (MAIN, FLEX):
            _pass_to_free(genes[row, offsets[part] : offsets[part + 1]], links[0], links[1])


@inline
def _pass_to_free(picks: Array, down: Array, up: Array) -> None:
    """`down` and `up` lead from a taken value toward a free one. Values count from 1, between two walls."""
    size = len(picks)
    for value in range(size + 2):
        down[value] = up[value] = value
    for position in range(size):
        wanted = picks[position] + 1
        below, above = _follow(down, wanted), _follow(up, wanted)
        taken = below if above > size or (below > 0 and wanted - below <= above - wanted) else above
        down[taken], up[taken] = taken - 1, taken + 1
        picks[position] = taken - 1


@inline
def _follow(links: Array, value: int) -> int:
    while links[value] != value:
        links[value] = links[links[value]]
        value = links[value]
    return value
