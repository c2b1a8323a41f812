"""The tables by which the decoder reads a chromosome."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..model.instance import Activity
from ..problem.arrays import Arcs, firsts, indices
from ..problem.nodes import Nodes
from ..problem.project import FlatProject
from ..problem.waits import waits_of
from .individual import FLEX_LEVEL, FLEX_RESOURCE, LEVEL, RESOURCE, Layout

_READING = np.dtype(
    [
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
    waits: Array  # the same, by node


def make_genome(project: FlatProject) -> tuple[Genome, Layout]:
    nodes, options, arcs = project.nodes, project.options, project.ordering.predecessors
    main, fixed = nodes.main_count, len(nodes.fixed)
    outermost = [number for number in range(len(nodes.flexible)) if nodes.route_of[fixed + 2 * number] == 0]
    slots = [1] * main + [_most_activities([nodes.flexible[number]]) for number in outermost]
    members = [1] * main + [nodes.spans[number][-1] - nodes.spans[number][0] for number in outermost]
    resources, levels = [len(counts) for counts in options], [max(counts) for counts in options]
    parts = [
        [sum(slots)] * sum(slots),
        resources[:main] + project.decisions.values[0].tolist(),
        levels[:main] + project.decisions.values[1].tolist(),
        [len(activity.routes) for activity in nodes.flexible],
        [fixed - main] * (fixed - main),
        resources[main:],
        levels[main:],
    ]
    offsets = firsts(map(len, parts))
    options = [*options, *[[1]] * (nodes.count - fixed)]
    routes = indices(nodes.route_of)[project.order]
    runs = np.flatnonzero(np.diff(routes, prepend=-1))
    genome = Genome(
        offsets,
        main,
        _readings(nodes, options, offsets),
        firsts(count for counts in options for count in counts),
        indices(np.repeat(np.arange(len(slots)), slots)),
        indices(np.repeat(np.arange(len(members)), members)),
        np.random.default_rng(0).integers(2**63, size=fixed + 1),
        project.order,
        indices([*runs, nodes.count]),
        routes[runs],
        arcs,
        waits_of(arcs, project.problem.dates.release),
    )
    choices = np.array([count for part in parts for count in part], np.int32)
    return genome, Layout(tuple(offsets.tolist()), choices, tuple(map(tuple, nodes.spans)))


def modes_of(genome: Genome, genes: Array) -> Array:
    """The mode that the genes give each node, whether or not it takes place."""
    nodes, unsigned = genome.nodes, genes.astype(np.uint32)
    option = nodes["option_first"] + unsigned[nodes["resource_gene"]] % nodes["option_count"]
    return genome.level_first[option] + unsigned[nodes["level_gene"]] % np.diff(genome.level_first)[option]


def _readings(nodes: Nodes, options: list[list[int]], offsets: Array) -> Array:
    table = np.zeros(nodes.count, _READING)
    main, fixed = nodes.main_count, len(nodes.fixed)
    for field, parts in (("resource_gene", (RESOURCE, FLEX_RESOURCE)), ("level_gene", (LEVEL, FLEX_LEVEL))):
        table[field][:main] = offsets[parts[0]] + np.arange(main)
        table[field][main:fixed] = offsets[parts[1]] + np.arange(fixed - main)
    option_first = firsts(map(len, options))
    table["option_first"], table["option_count"] = option_first[:-1], np.diff(option_first)
    return table


def _most_activities(network: Sequence[Activity]) -> int:
    return sum(max(_most_activities(r.activities) for r in a.routes) if a.routes else 1 for a in network)
