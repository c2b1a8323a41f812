"""The children of Eq. 14: one at a time through the toolbox or, where that changes nothing, as rows of an array."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from ..chromosome.individual import Fitness, Individual
from ..jit import Array, copy_into, kernel
from ..operators.crossover import crossed_genes, two_cuts
from ..toolbox import Toolbox, accepts, batch_fitness, batch_map, operator_name
from .search import Birth, Search

_BYPASSED = {"mate", "clone", "map", "survive"}


def children_of(search: Search, parents: Sequence[Individual], wanted: int) -> Iterable[Individual]:
    """(2 + J2) x 2 evaluated children from each pair. Those that cannot be among the `wanted` best may be missing."""
    toolbox = search.toolbox
    bare = all(type(each) is Individual and type(each.fitness) is Fitness and len(vars(each)) == 3 for each in parents)
    untouched = _BYPASSED.isdisjoint(toolbox.replaced()) and toolbox.mate.keywords.keys() == {"rng", "layout"}
    if bare and untouched and toolbox.map.func is batch_map and batch_fitness(toolbox.evaluate) and len(parents) > 1:
        return _in_rows(search, parents[: len(parents) // 2 * 2], wanted)
    return search.offspring(_one_by_one(toolbox, parents))


def _one_by_one(toolbox: Toolbox, parents: Sequence[Individual]) -> Iterator[Birth]:
    mate, clone = toolbox.mate, toolbox.clone
    name, aimed = operator_name(mate), accepts(mate, "brood_index")
    for first, second in zip(parents[::2], parents[1::2], strict=False):
        better = first if first.fitness.wvalues >= second.fitness.wvalues else second
        for index in range(2 + len(toolbox.project.layout.spans)):
            pair = clone(first), clone(second)
            for child in mate(*pair, brood_index=index) if aimed else mate(*pair):
                yield name, better, child


def _in_rows(search: Search, parents: Sequence[Individual], wanted: int) -> Iterator[Individual]:
    """It draws the same random numbers. Most children die at once, so only the others become individuals."""
    layout, rng, name = search.project.layout, search.toolbox.mate.keywords["rng"], operator_name(search.toolbox.mate)
    places = [crossed_genes(layout, index) for index in range(2 + len(layout.spans))]
    starts = np.array([(starts[0], starts[-1]) for starts, _ in places], np.int64)
    cuts = np.array([cut for _ in parents[::2] for _, size in places for cut in two_cuts(size, rng)], np.int64)
    genes = np.array([parent.genes for parent in parents], np.int32)
    to_beat = np.array([-parent.fitness.wvalues[0] for parent in parents]).reshape(-1, 2).min(axis=1)
    to_beat = np.repeat(to_beat, 2 * len(places))
    for low, high in search.batches.slices(len(to_beat)):
        rows, digests = np.empty((high - low, genes.shape[1]), np.int32), np.empty(high - low, np.uint64)
        _cross(genes, starts, cuts, low, rows)
        _digest(rows, _multipliers(genes.shape[1]), digests)
        costs = search.batches.evaluate_rows(rows)
        search.credit(name, len(rows), int(np.count_nonzero(costs < to_beat[low:high])))
        kept = _best_distinct(costs, digests, wanted)
        for row, cost in zip(kept.tolist(), costs[kept].tolist(), strict=True):
            child = Individual(rows[row], layout)
            child.fitness.wvalues = (-cost,)
            yield child


def _best_distinct(costs: Array, digests: Array, count: int) -> Array:
    """The rows that `sel_best_distinct` would keep, in their order."""
    latest = len(costs) - 1 - np.unique(digests[::-1], return_index=True)[1]
    ranked = latest[np.lexsort((-latest, costs[latest]))]
    repeats_a_cost = np.concatenate([[False], costs[ranked[1:]] == costs[ranked[:-1]]])
    return np.sort(ranked[np.argsort(repeats_a_cost, kind="stable")[:count]])


@lru_cache(maxsize=4)
def _multipliers(length: int) -> Array:
    return np.random.default_rng(0).integers(2**64, size=length, dtype=np.uint64)


@kernel
def _digest(rows: Array, multipliers: Array, digests: Array) -> None:
    for row in range(len(rows)):
        total = np.uint64(0)
        for gene in range(len(multipliers)):
            total += np.uint64(rows[row, gene]) * multipliers[gene]
        digests[row] = total


@kernel
def _cross(parents: Array, starts: Array, cuts: Array, first_child: int, rows: Array) -> None:
    """Children are numbered by pair, then by the place of the crossing, then by the parent that they take after."""
    for row in range(len(rows)):
        crossing, side = divmod(first_child + row, 2)
        pair, place = divmod(crossing, len(starts))
        copy_into(rows[row], parents[2 * pair + side])
        for start in starts[place]:
            for gene in range(start + cuts[2 * crossing], start + cuts[2 * crossing + 1]):
                rows[row, gene] = parents[2 * pair + 1 - side, gene]
