"""The tables by which the decoder reads a chromosome."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..model.instance import Activity
from ..problem.arrays import Arcs, firsts, indices
from ..problem.nodes import Nodes
from .individual import FLEX_LEVEL, FLEX_RESOURCE, LEVEL, RESOURCE, Layout

DIRECT_PREDECESSORS = 3
"""So many predecessors are read for every node, without a loop. A node that never finishes pads them."""

_READING = np.dtype(
    [
        ("release", np.int64),
        ("lag", np.int64, DIRECT_PREDECESSORS),
        ("before", np.uint32, DIRECT_PREDECESSORS),
        ("more_first", np.uint32),  # the further predecessors, among the arcs
        ("more_end", np.uint32),
        ("resource_gene", np.uint32),
        ("level_gene", np.uint32),
        ("option_first", np.uint32),  # the resources that can do it
        ("option_count", np.uint32),
    ],
    align=True,
)


class Genome(NamedTuple):
    offsets: Array  # where each of the seven parts begins, and the length
    main_count: int  # fixed activities of the main network
    nodes: Array  # a `_READING` for each node
    level_first: Array  # by option: its modes
    owner: Array  # by slot of C.Main: a fixed activity, or main_count + an outermost flexible activity
    owner_of_node: Array
    marks: Array  # random numbers, one for each value of an order gene
    order: Array  # all nodes in precedence order
    run_first: Array  # `order`, cut into runs of nodes of one route
    run_route: Array
    predecessors: Arcs


def make_genome(nodes: Nodes, options: list[list[int]], arcs: Arcs, release: Array) -> tuple[Genome, Layout]:
    """`options` has, for each fixed activity, the number of levels of each of its resources."""
    main, fixed = nodes.main_count, len(nodes.fixed)
    outermost = [number for number in range(len(nodes.flexible)) if nodes.route_of[fixed + 2 * number] == 0]
    slots = [1] * main + [_most_activities([nodes.flexible[number]]) for number in outermost]
    members = [1] * main + [nodes.spans[number][-1] - nodes.spans[number][0] for number in outermost]
    resources, levels = [len(counts) for counts in options], [max(counts) for counts in options]
    parts = [
        [sum(slots)] * sum(slots),
        resources[:main],
        levels[:main],
        [len(activity.routes) for activity in nodes.flexible],
        [fixed - main] * (fixed - main),
        resources[main:],
        levels[main:],
    ]
    offsets = firsts(map(len, parts))
    options = [*options, *[[1]] * (nodes.count - fixed)]
    routes = indices(nodes.route_of)[nodes.order]
    runs = np.flatnonzero(np.diff(routes, prepend=-1))
    genome = Genome(
        offsets,
        main,
        _readings(nodes, options, offsets, arcs, release),
        firsts(count for counts in options for count in counts),
        indices(np.repeat(np.arange(len(slots)), slots)),
        indices(np.repeat(np.arange(len(members)), members)),
        np.random.default_rng(0).integers(2**63, size=fixed + 1),
        indices(nodes.order),
        indices([*runs, nodes.count]),
        routes[runs],
        arcs,
    )
    choices = np.array([count for part in parts for count in part], np.int32)
    return genome, Layout(tuple(offsets.tolist()), choices, tuple(map(tuple, nodes.spans)))


def modes_of(genome: Genome, genes: Array) -> Array:
    """The mode that the genes give each node, whether or not it takes place."""
    nodes, unsigned = genome.nodes, genes.astype(np.uint32)
    option = nodes["option_first"] + unsigned[nodes["resource_gene"]] % nodes["option_count"]
    return genome.level_first[option] + unsigned[nodes["level_gene"]] % np.diff(genome.level_first)[option]


def _readings(nodes: Nodes, options: list[list[int]], offsets: Array, arcs: Arcs, release: Array) -> Array:
    table = np.zeros(nodes.count, _READING)
    table["release"] = release
    table["before"] = nodes.count
    for index in range(DIRECT_PREDECESSORS):
        having = np.flatnonzero(np.diff(arcs.first) > index)
        table["before"][having, index] = arcs.node[arcs.first[having] + index]
        table["lag"][having, index] = arcs.lag[arcs.first[having] + index]
    table["more_first"], table["more_end"] = arcs.first[:-1] + DIRECT_PREDECESSORS, arcs.first[1:]
    for field, parts in (("resource_gene", (RESOURCE, FLEX_RESOURCE)), ("level_gene", (LEVEL, FLEX_LEVEL))):
        table[field][: len(nodes.fixed)] = np.concatenate([np.arange(*offsets[p : p + 2]) for p in parts])
    option_first = firsts(map(len, options))
    table["option_first"], table["option_count"] = option_first[:-1], np.diff(option_first)
    return table


def _most_activities(network: Sequence[Activity]) -> int:
    return sum(max(_most_activities(r.activities) for r in a.routes) if a.routes else 1 for a in network)
