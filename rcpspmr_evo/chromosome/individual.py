"""The paper's seven-part chromosome as a DEAP individual."""

from __future__ import annotations

import copy
import random
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from deap import base

from ..errors import InputError, quoted, unknown
from ..jit import Array

PARTS = ("main", "resource", "level", "route", "flex", "flex_resource", "flex_level")
MAIN, RESOURCE, LEVEL, ROUTE, FLEX, FLEX_RESOURCE, FLEX_LEVEL = range(7)
_PAPER_NAMES = ("C.Main", "C.R", "C.L", "C.Route", "C.Flex", "C.FR", "C.FL")
_NUMBER_OF = {name: number for names in (PARTS, _PAPER_NAMES) for number, name in enumerate(names)}


def part_number(name: str) -> int:
    if name not in _NUMBER_OF:
        raise InputError(unknown("chromosome part", name, _NUMBER_OF))
    return _NUMBER_OF[name]


@dataclass(eq=False)
class Layout:
    """The shape that all chromosomes of one instance share."""

    offsets: tuple[int, ...]
    choices: Array
    """By gene: how many values it can usefully take, counted from 0."""
    spans: tuple[tuple[int, ...], ...]
    """By flexible activity: where each of its routes begins in C.FR and C.FL, and where the last ends."""
    weights: tuple[float, ...] = (-1.0,)
    """Those of a new individual's fitness."""

    def part(self, name: str) -> slice:
        """Where a part lies among the genes."""
        number = part_number(name)
        return slice(self.offsets[number], self.offsets[number + 1])


class Fitness(base.Fitness):
    """One value, to be minimised. Unlike a class from `deap.creator`, it survives pickling."""

    weights: tuple[float, ...] = (-1.0,)

    def __init__(self, values: tuple[float, ...] = ()) -> None:
        if values:
            self.values = values


class WeightedFitness(Fitness):
    """With weights of its own, so that no class need be made for them."""

    def __init__(self, weights: tuple[float, ...], values: tuple[float, ...] = ()) -> None:
        self.weights = weights
        super().__init__(values)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> WeightedFitness:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin


def _part(number: int) -> Any:
    def view(self: Individual) -> Array:
        return self.genes[self.layout.offsets[number] : self.layout.offsets[number + 1]]

    def assign(self: Individual, values: Any) -> None:
        view(self)[:] = values

    return property(view, assign, doc=f"{_PAPER_NAMES[number]}, as a writable view of the genes.")


class Individual:
    """A sequence of integer genes whose parts are reachable by name. Any values decode to a schedule."""

    main = _part(MAIN)
    resource = _part(RESOURCE)
    level = _part(LEVEL)
    route = _part(ROUTE)
    flex = _part(FLEX)
    flex_resource = _part(FLEX_RESOURCE)
    flex_level = _part(FLEX_LEVEL)

    def __init__(self, genes: Any, layout: Layout) -> None:
        self.genes: Array = np.array(genes, np.int32)
        self.layout = layout
        if not isinstance(getattr(self, "fitness", None), base.Fitness):  # `deap.creator` sets its own first
            self.fitness: Any = Fitness() if layout.weights == Fitness.weights else WeightedFitness(layout.weights)

    def part(self, name: str) -> Array:
        """A writable view of a part, by our name ("main") or the paper's ("C.Main")."""
        return self.genes[self.layout.part(name)]

    def __len__(self) -> int:
        return len(self.genes)

    def __iter__(self) -> Iterator[int]:
        return iter(self.genes.tolist())

    def __getitem__(self, index: Any) -> Any:
        # A copy, as a list would give: DEAP's crossovers swap slices, which views would corrupt.
        return self.genes[index].tolist()

    def __setitem__(self, index: Any, value: Any) -> None:
        self.genes[index] = value

    # An operator that was written for lists may take a gene out and put it back elsewhere.
    def __delitem__(self, index: Any) -> None:
        self.genes = np.delete(self.genes, index)

    def insert(self, index: int, value: int) -> None:
        self.genes = np.concatenate([self.genes[:index], [value], self.genes[index:]], dtype=np.int32)

    append, pop, remove = MutableSequence.append, MutableSequence.pop, MutableSequence.remove
    count, index, reverse = MutableSequence.count, MutableSequence.index, MutableSequence.reverse

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Individual) and self.genes.tobytes() == other.genes.tobytes()

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Individual:
        twin = object.__new__(type(self))
        twin.genes, twin.layout = self.genes.copy(), self.layout
        if type(self.fitness) is Fitness:
            twin.fitness = fitness = object.__new__(Fitness)
            fitness.wvalues = self.fitness.wvalues
        else:
            twin.fitness = copy.deepcopy(self.fitness, memo)
        if len(self.__dict__) > 3:
            extra = {name: value for name, value in self.__dict__.items() if name not in twin.__dict__}
            twin.__dict__.update(copy.deepcopy(extra, memo))
        return twin

    def __repr__(self) -> str:
        return f"Individual({', '.join(f'{name}={self.part(name).tolist()}' for name in PARTS)})"


def clone(individual: Any) -> Any:
    """`copy.deepcopy`, without its bookkeeping where that is not needed."""
    return individual.__deepcopy__() if type(individual) is Individual else copy.deepcopy(individual)


def genes_of(individual: Any) -> Array:
    """Those of an `Individual`, or of any sequence of whole numbers, such as a `deap.creator` list."""
    if isinstance(individual, Individual):
        return individual.genes
    genes = np.asarray(individual)
    if genes.ndim != 1 or genes.dtype.kind not in "biuf" or (genes % 1).any():
        hint = "; an operator returns a tuple, such as (individual,)" * (genes.ndim == 0)
        raise InputError(f"an individual is a sequence of whole numbers, not {quoted(individual)}{hint}")
    return genes.astype(np.int64).astype(np.int32)


def gene_rows(individuals: Sequence[Any], length: int) -> Array:
    """One row each, as the decoder reads them."""
    rows = [each.genes if type(each) is Individual else genes_of(each) for each in individuals]
    for count in set(map(len, rows)) - {length}:
        raise InputError(f"the individual has {count} genes, but this instance needs {length}")
    return np.array(rows, np.int32).reshape(-1, length)


def as_individual(sequence: Any, layout: Layout) -> Individual:
    """An `Individual` is itself. Another sequence is copied, and shares its attributes, such as a fitness."""
    if isinstance(sequence, Individual):
        return sequence
    individual = Individual(gene_rows([sequence], layout.offsets[-1])[0], layout)
    vars(individual).update(getattr(sequence, "__dict__", {}))
    return individual


def random_individual(layout: Layout, rng: random.Random) -> Individual:
    generator = np.random.default_rng(rng.getrandbits(64))
    individual = Individual(generator.integers(layout.choices), layout)
    individual.main = generator.permutation(len(individual.main))
    individual.flex = generator.permutation(len(individual.flex))
    return individual


def as_permutation(genes: Array) -> Array:
    """An order part as the decoder reads it: genes wrap round, repeats are skipped, the missing come last."""
    size = len(genes)
    values = np.concatenate([genes.astype(np.uint32) % max(size, 1), np.arange(size)])
    return values[np.sort(np.unique(values, return_index=True)[1])]


def packed_genes(individuals: Iterable[Individual]) -> Array:
    """One row each, in the narrowest type that holds them, for sending to a worker."""
    genes = np.array([individual.genes for individual in individuals])
    return genes.astype(np.min_scalar_type(genes.max())) if genes.min() >= 0 else genes


def cost_of(individual: Individual) -> float:
    """The first objective, as a value to minimise."""
    return -individual.fitness.wvalues[0]
