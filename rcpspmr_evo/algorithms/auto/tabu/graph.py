"""The disjunctive graph: a sequence on each machine, with every operation's head and tail kept up to date.

Each machine's sequence is a ring through a sentinel, which takes no time. Sentinels are numbered after the operations.
"""

from typing import Any, NamedTuple

import numpy as np

from ....jit import Array, few_rounds, inline, later, subroutine
from ....problem.arrays import Arcs

OPERATION = np.dtype(
    [
        ("ready", np.int32),  # the earliest start by precedence alone
        ("finish", np.int32),
        ("rest", np.int32),  # what must pass after its finish, by precedence alone
        ("tail", np.int32),  # the longest way from its start to the end
        ("duration", np.int32),
        ("setup", np.int32),  # after the one before it on its machine
        ("before", np.uint32),
        ("after", np.uint32),
        ("predecessor", np.uint32),  # the first of its arcs, and in a job shop the only one
        ("predecessor_lag", np.int32),
        ("successor", np.uint32),
        ("successor_lag", np.int32),
        ("position", np.uint32),  # in the topological order
        ("option", np.uint32),
        ("row", np.uint32),  # in the set-up times
        ("column", np.uint32),
    ],
    align=True,
)
OPTION = np.dtype(
    [("machine", np.uint32), ("duration", np.int32), ("row", np.uint32), ("column", np.uint32)], align=True
)


class Graph(NamedTuple):
    operations: Array
    option_first: Array
    options: Array  # an option's machine is given by its sentinel
    predecessors: Arcs  # at least one each: an arc from a sentinel stands for a release
    successors: Arcs
    chains: bool  # whether there is just one each
    setup_times: Array
    order: Array  # topological
    marked: Array
    aside: Array


@inline
def setup_between(graph: Graph, first: Any, second: Any) -> int:
    return graph.setup_times[np.uint32(first.row + second.column)]


@subroutine
def load(graph: Graph, option: Array, order: Array) -> None:
    operations = graph.operations
    for sentinel in range(len(order), len(operations)):
        operations[sentinel].before = operations[sentinel].after = sentinel
    for position, node in enumerate(order):
        graph.order[position], operations[node].position = node, position
        _link(graph, node, option[node], operations[graph.options[option[node]].machine].before)
    _update(graph, 0, len(order) - 1)


@subroutine
def insert(graph: Graph, node: int, option: int, before: int) -> None:
    """Move an operation to just after `before`. The caller has made sure that this closes no cycle."""
    operations = graph.operations
    own = operations[node]
    operations[own.before].after, operations[own.after].before = own.after, own.before
    operations[own.after].setup = setup_between(graph, operations[own.before], operations[own.after])
    _link(graph, node, option, before)
    low = high = np.int64(own.position)
    if own.before < len(graph.order) and operations[own.before].position > high:
        high = np.int64(operations[own.before].position)
        _reorder(graph, graph.predecessors, low, high, 1)
    elif own.after < len(graph.order) and operations[own.after].position < low:
        low = np.int64(operations[own.after].position)
        _reorder(graph, graph.successors, high, low, -1)
    _update(graph, low, high)


@inline
def _link(graph: Graph, node: int, option: int, before: int) -> None:
    operations, taken = graph.operations, graph.options[option]
    own, after = operations[node], operations[before].after
    own.option, own.duration, own.row, own.column = option, taken.duration, taken.row, taken.column
    own.before, own.after, own.setup = before, after, setup_between(graph, operations[before], own)
    operations[before].after = operations[after].before = node
    operations[after].setup = setup_between(graph, own, operations[after])


@inline
def _reorder(graph: Graph, arcs: Arcs, source: Any, target: Any, step: int) -> None:
    """Carry the operation at `source` past the one at `target`, with all between that depend on it."""
    operations, order, marked, aside = graph.operations, graph.order, graph.marked, graph.aside
    aside[0], carried, free = order[source], 1, source
    marked[aside[0]] = 1
    for position in range(source + step, target + step, step):
        node = order[np.uint32(position)]
        own = operations[node]
        depends = marked[own.before if step > 0 else own.after]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            few_rounds()
            depends |= marked[arcs.node[arc]]
        marked[node], own.position = depends, free
        aside[np.uint32(carried)] = order[np.uint32(free)] = node
        carried += np.int64(depends)  # type: ignore[assignment]
        free += step * (1 - np.int64(depends))
    for node in aside[:carried]:
        few_rounds()
        order[np.uint32(free)], operations[node].position, marked[node] = node, free, 0
        free += step


@inline
def _update(graph: Graph, low: int, high: int) -> None:
    """The heads from position `low` on, and the tails from `high` back."""
    operations, order, into, out = graph.operations, graph.order, graph.predecessors, graph.successors
    for position in range(low, len(order)):
        node = order[np.uint32(position)]
        own = operations[node]
        ready = operations[own.predecessor].finish + own.predecessor_lag
        if not graph.chains:
            for arc in range(into.first[node] + 1, into.first[node + 1]):
                few_rounds()
                ready = later(ready, operations[into.node[arc]].finish + into.lag[arc])
        own.ready, own.finish = ready, later(ready, operations[own.before].finish + own.setup) + own.duration
    for position in range(high, -1, -1):
        node = order[np.uint32(position)]
        own = operations[node]
        rest, after = operations[own.successor].tail + own.successor_lag, operations[own.after]
        if not graph.chains:
            for arc in range(out.first[node] + 1, out.first[node + 1]):
                few_rounds()
                rest = later(rest, operations[out.node[arc]].tail + out.lag[arc])
        own.rest, own.tail = rest, later(rest, after.tail + after.setup) + own.duration


@inline
def may_precede(graph: Graph, first: int, second: int) -> bool:
    """False only if the graph has no path from the one to the other."""
    one, other = graph.operations[first], graph.operations[second]
    return (first == second) | (
        (one.finish <= other.finish - other.duration)
        & (one.tail - one.duration >= other.tail)
        & (one.position < other.position)
        & (max(first, second) < len(graph.order))
    )
