"""Addressing parts of the chromosome."""

import random
from array import array
from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType
from typing import Any

from ..chromosome.individual import (
    FLEX,
    FLEX_LEVEL,
    FLEX_RESOURCE,
    LEVEL,
    MAIN,
    RESOURCE,
    Individual,
    Layout,
    as_individual,
    as_permutation,
    part_number,
)
from ..errors import InputError

Rng = random.Random | ModuleType


def on_lists(operator: Callable[..., Any], sequences: Sequence[Any], layout: Layout | None, **keywords: Any) -> Any:
    """Apply an operator for individuals to plain sequences, in place. `toolbox.register` fills in their layout."""
    if layout is None:
        raise InputError("register the operator on the toolbox, so that it knows the parts of a plain list")
    individuals = [as_individual(sequence, layout) for sequence in sequences]
    operator(*individuals, **keywords)
    for sequence, individual in zip(sequences, individuals, strict=True):
        sequence[:] = array(sequence.typecode, individual) if isinstance(sequence, array) else individual[:]
    return tuple(sequences)


def on_part(
    part: str, operator: Callable[..., Any], *individuals: Individual, layout: Layout | None = None, **keywords: Any
) -> tuple[Individual, ...]:
    """Apply a sequence crossover or mutation to one part, which it sees as a plain list.

        toolbox.register("mate", on_part, "main", tools.cxOrdered)
        toolbox.register("mutate", on_part, "main", tools.mutShuffleIndexes, indpb=0.05)

    An order part always arrives as a permutation of 0..n-1. A part too short to change is left alone.
    """
    if not all(isinstance(individual, Individual) for individual in individuals):
        return on_lists(partial(on_part, part, operator, **keywords), individuals, layout)
    is_order = part_number(part) in (MAIN, FLEX)
    views = [individual.part(part) for individual in individuals]
    if len(views[0]) >= (2 if is_order or len(views) > 1 else 1):
        changed = operator(*[(as_permutation(view) if is_order else view).tolist() for view in views], **keywords)
        for view, genes in zip(views, changed, strict=True):
            view[:] = genes
    return individuals


def assignment_genes(layout: Layout, network: int) -> tuple[int, int, int]:
    """Where a network's resource genes and level genes begin, and how many there are of each.

    Network 0 is the main one (C.R, C.L); network k is the k-th flexible activity (its share of C.FR, C.FL).
    """
    offsets = layout.offsets
    if network == 0:
        return offsets[RESOURCE], offsets[LEVEL], offsets[LEVEL] - offsets[RESOURCE]
    span = layout.spans[network - 1]
    return offsets[FLEX_RESOURCE] + span[0], offsets[FLEX_LEVEL] + span[0], span[-1] - span[0]


def below(count: int, rng: Rng) -> int:
    """`randrange`, three times as fast."""
    return int(rng.random() * count)


def two_points(count: int, rng: Rng) -> tuple[int, int]:
    """Two different positions below `count`, the lower first."""
    first, second = int(rng.random() * count), int(rng.random() * (count - 1))
    return (second, first) if second < first else (first, second + 1)
