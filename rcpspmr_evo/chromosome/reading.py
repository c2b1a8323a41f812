"""From any genes to routes, modes, and an order that follows the links.

The work is split into short passes, and several of them read the next item before they write the current
one. That keeps branches predictable and store addresses known early, which about doubles the speed.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, fill, inline, later
from ..problem.arrays import Problem
from ..problem.waits import DIRECT_PREDECESSORS
from .genome import Genome
from .individual import FLEX, LEVEL, MAIN, RESOURCE, ROUTE


class Workspace(NamedTuple):
    """Scratch arrays for one thread. After a decode, the first five describe its schedule."""

    chosen: Array  # by route
    mode: Array  # of each placed node
    finish: Array  # by node
    placed: Array  # the nodes that take place, in the order in which they were placed
    used: Array  # by stock
    turn: Array  # by node
    follower: Array  # by node: the next of its flexible activity in C.Flex
    leader: Array  # by owner of slots: its next node
    active: Array  # the nodes that take place, in precedence order
    values: Array
    keys: Array
    counts: Array


def make_workspace(problem: Problem, genome: Genome) -> Workspace:
    size = len(genome.order) + 2  # room for the origin, and for reading one item ahead
    return Workspace(
        np.zeros(problem.routes.first[-1], np.uint8),
        np.zeros(size, np.uint32),
        np.zeros(size, np.int64),
        np.zeros(size, np.uint32),
        np.zeros(len(problem.stocks.limit), np.int64),
        *np.zeros((7, size), np.uint32),
    )


@inline
def pick(gene: int, count: int) -> Any:
    """A gene that is out of range wraps round."""
    value = np.uint32(gene)
    return value if value < count else np.uint32(value % np.uint32(count))


@inline
def choose_routes(problem: Problem, genome: Genome, work: Workspace, genes: Array) -> None:
    routes = problem.routes
    fill(work.chosen, 0)
    work.chosen[0] = 1
    for flexible in range(len(routes.first) - 1):
        first = routes.first[flexible]
        route = first + pick(genes[genome.offsets[ROUTE] + flexible], routes.first[flexible + 1] - first)
        work.chosen[route] = work.chosen[routes.of_node[routes.fixed_count + 2 * flexible]]


@inline
def _mode_of(genome: Genome, genes: Array, node: int) -> int:
    reading = genome.nodes[node]
    option = np.uint32(reading.option_first + pick(genes[reading.resource_gene], reading.option_count))
    first = genome.level_first[option]
    return first + pick(genes[reading.level_gene], genome.level_first[option + 1] - first)


@inline
def _read_order(genes: Array, genome: Genome, part: int, work: Workspace) -> int:
    """Make a permutation of a part's genes, in `work.values`: repeats are skipped, the missing come last."""
    genes = genes[genome.offsets[part] : genome.offsets[part + 1]]
    size, values, seen = len(genes), work.values, work.counts
    # Random marks that cancel out recognise a permutation, the usual case, without a table to write to.
    balance = 0
    for position in range(size):
        value = np.uint32(min(np.uint32(genes[position]), np.uint32(size)))
        values[position] = value
        balance += genome.marks[value] - genome.marks[position]
    if balance != 0:
        fill(seen, 0)
        count = 0
        for position in range(2 * size):
            value = pick(genes[position] if position < size else position, size)
            values[count] = value
            count += seen[value] == 0
            seen[value] = 1
    return size


@inline
def _queue_route_activities(problem: Problem, genome: Genome, work: Workspace, genes: Array) -> None:
    """Chain the activities of each outermost flexible activity's chosen routes in the order of C.Flex."""
    nobody = len(genome.order) + 1
    fill(work.follower, nobody)
    for owner in range(len(work.leader)):
        work.leader[owner] = owner if owner < genome.main_count else nobody
    size = _read_order(genes, genome, FLEX, work)
    for position in range(size):
        node = np.uint32(genome.main_count + work.values[position])
        work.values[position] = node
        takes_place = work.chosen[problem.routes.of_node[node]] != 0
        work.keys[position] = either(takes_place, genome.owner_of_node[node], nobody)
    node, owner = work.values[max(size - 1, 0)], work.keys[max(size - 1, 0)]
    for position in range(size - 1, -1, -1):
        ahead = np.uint32(max(position - 1, 0))
        next_node, next_owner = work.values[ahead], work.keys[ahead]
        work.follower[node] = work.leader[owner]
        work.leader[owner] = node
        node, owner = next_node, next_owner


@inline
def _give_turns(genome: Genome, work: Workspace, genes: Array) -> None:
    """Fill C.Main's slots: a flexible activity's next slot goes to the next activity of its chain."""
    fill(work.turn, 0)
    size = _read_order(genes, genome, MAIN, work)
    for position in range(size):
        work.keys[position] = genome.owner[work.values[position]]
    owner = work.keys[0]
    for position in range(size):
        next_owner = work.keys[position + 1]
        node = work.leader[owner]
        work.values[position] = node
        work.leader[owner] = work.follower[node]
        owner = next_owner
    node = work.values[0]
    for position in range(size):
        next_node = work.values[position + 1]
        work.turn[node] = position
        node = next_node


@inline
def _delay_turns(genome: Genome, work: Workspace) -> int:
    """A node whose turn comes before a predecessor's shares that turn. Lists the nodes that take place."""
    turn = work.turn
    count = 0
    for run in range(len(genome.run_route)):
        chosen = work.chosen[genome.run_route[run]]
        for position in range(genome.run_first[run], genome.run_first[run + chosen]):
            few_rounds()
            work.active[np.uint32(count)] = genome.order[position]
            count += 1
    for position in range(count):
        node = work.active[position]
        wait = genome.waits[node]
        latest = np.int64(turn[node])
        for index in range(DIRECT_PREDECESSORS):
            latest = later(latest, turn[wait.before[index]])
        for arc in range(wait.more_first, wait.more_end):
            few_rounds()
            latest = later(latest, turn[genome.predecessors.node[arc]])
        turn[node] = work.keys[position] = latest
    return count


@inline
def _sort_by_turn(work: Workspace, count: int, turns: int) -> None:
    """A stable counting sort, so that nodes which share a turn stay in precedence order."""
    keys, counts, places = work.keys, work.counts, work.values
    fill(counts, 0)
    key = keys[0]
    for position in range(count):
        next_key = keys[position + 1]
        places[position] = counts[key]
        counts[key] += 1
        key = next_key
    earlier = 0
    for turn in range(turns + 1):  # without any slot, milestones still share turn 0
        counts[turn], earlier = earlier, earlier + counts[turn]
    for position in range(count):
        places[position] += counts[keys[position]]
    target = places[0]
    for position in range(count):
        next_target = places[position + 1]
        work.placed[target] = work.active[position]
        target = next_target


@inline
def choose_modes(problem: Problem, genome: Genome, work: Workspace, genes: Array, count: int) -> int:
    """Returns the direct cost."""
    cost = 0
    for position in range(count):
        few_rounds()
        work.mode[position] = mode = _mode_of(genome, genes, work.placed[position])
        cost += problem.modes.cost[np.uint32(mode)]
    return cost


@inline
def order_nodes(problem: Problem, genome: Genome, work: Workspace, genes: Array) -> int:
    """Fill `work.placed` with the nodes of the chosen routes, and return their number."""
    _queue_route_activities(problem, genome, work, genes)
    _give_turns(genome, work, genes)
    count = _delay_turns(genome, work)
    _sort_by_turn(work, count, len(genome.owner))
    return count


@inline
def read_picks(problem: Problem, genome: Genome, genes: Array, picks: Array) -> None:
    """By flexible activity: its route, should it take place."""
    first = problem.routes.first
    for flexible in range(len(first) - 1):
        gene = genes[genome.offsets[ROUTE] + flexible]
        picks[flexible] = first[flexible] + pick(gene, first[flexible + 1] - first[flexible])


@inline
def read_decisions(genome: Genome, genes: Array, values: Array, decided: Array) -> None:
    """They follow the main network's activities in C.R and C.L."""
    for row, part in enumerate((RESOURCE, LEVEL)):
        first = genome.offsets[part] + genome.main_count
        for decision in range(values.shape[1]):
            decided[row, decision] = pick(genes[np.uint32(first + decision)], values[row, decision])
