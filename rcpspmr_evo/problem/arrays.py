"""The flat form of an instance, which all kernels read.

Nodes are numbered: the main network's fixed activities, then the routes' fixed activities depth first,
then a start and an end milestone for each flexible activity. A field named `*_first` delimits lists: item
`i` owns the entries `first[i]` up to `first[i + 1]`. Times are whole ticks and costs whole money units.
"""

from collections.abc import Iterable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ..jit import Array

NO_DEADLINE = 2**62
UNPLACED = -(2**61)
"""The times of a node that is not placed, or does not take place: no link from it binds."""


class Arcs(NamedTuple):
    """Precedence in one direction: each node's successors, or each node's predecessors."""

    first: Array
    node: Array
    lag: Array


class Modes(NamedTuple):
    first: Array  # by node; a milestone has one mode, which takes no time
    duration: Array
    cost: Array  # rate, lump sum and all materials, the activity's own included


class Stocks(NamedTuple):
    """The materials whose stock could run out."""

    first: Array  # by mode
    material: Array
    amount: Array
    limit: Array
    weight: Array  # turns an excess into a share of a typical amount


class Routes(NamedTuple):
    """Routes are numbered from 1, outer ones first; route 0 is the main network."""

    first: Array  # by flexible activity
    of_node: Array
    fixed_count: int  # the first milestone's node


class Dates(NamedTuple):
    release: Array
    deadline: Array
    dated: Array  # the nodes that have a deadline
    weight: float  # turns lateness into a share of a typical duration


class Problem(NamedTuple):
    successors: Arcs  # the plain links alone
    modes: Modes
    stocks: Stocks
    routes: Routes
    dates: Dates
    overhead: int
    ceiling: float  # above the difference in cost between any two schedules that the decoder can give


class Demands(NamedTuple):
    """What each mode holds of the resources. One that takes no time holds nothing, nor does work that has begun."""

    first: Array
    resource: Array
    units: Array
    capacity: Array  # the most at any time


def indices(values: Any) -> Array:
    """Unsigned, which spares the kernels a test for negative indices."""
    return np.array(values, np.uint32)


def firsts(lengths: Iterable[int]) -> Array:
    return indices([0, *accumulate(lengths)])


def owner_of_entry(first: Array) -> Array:
    """Whose each entry is, in the lists that `first` delimits."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def arcs_from(source: Array, target: Array, lag: Array, count: int) -> Arcs:
    order = np.argsort(source, kind="stable")
    return Arcs(firsts(np.bincount(source, minlength=count).tolist()), indices(target[order]), lag[order])


def sum_of_largest(by_mode: Any, mode_first: Array) -> Any:
    """The sum over the nodes of each one's largest value, which cannot overflow."""
    return sum(np.maximum.reduceat(np.array(by_mode, object), mode_first[:-1]).tolist())
