"""A project with its routes fixed, as a job shop under tabu search."""

import random
from typing import NamedTuple

import numpy as np

from ....bounds.starts import cheapest_in_groups
from ....jit import Array, random_stream
from ....problem.arrays import Arcs, arcs_from, indices, owner_of_entry
from ....problem.plan import Plan, plan_from_starts
from ....problem.project import FlatProject
from ....search.lanes import order_only
from .graph import OPERATION, OPTION, Graph
from .moves import STATUS, TABU_SLOTS, Memory, run_tabu


class Schedule(NamedTuple):
    """By operation."""

    makespan: int
    option: Array
    earliest: Array  # start
    latest: Array
    rank: Array  # on its machine


class Shop:
    def __init__(self, project: FlatProject, plan: Plan, seed: int) -> None:
        """Operations are the nodes that take place in the plan. Their options are the modes that cost the same."""
        self._project, self._plan, frozen = project, plan, frozen_resources(project)
        # Numbers follow precedence. Unless queues are part of that, all shops agree on them and can share schedules.
        self._nodes = plan_from_starts(project, plan.mode, plan.chosen, plan.start * frozen.any()).order
        self._queues = _queues(project, plan, frozen)
        self.size = count = len(self._nodes)
        number = np.full(project.nodes.count, -1)
        number[self._nodes] = np.arange(count)
        owner, cost = number[project.node_of_mode], project.problem.modes.cost
        self._costs = cost[project.stand_in[plan.mode]]
        modes = np.flatnonzero(project.efficient & (owner >= 0) & (cost == self._costs[project.node_of_mode]))
        self._modes = modes = modes[np.argsort(owner[modes], kind="stable")]
        self._direct_cost = int(self._costs[self._nodes].sum())
        options, sentinels, setup_times = _options(project, modes, owner[modes], frozen)
        into, out = _precedence(project, number, self._queues, project.problem.dates.release[self._nodes])
        operations = np.concatenate([np.zeros(count, OPERATION), sentinels])
        for name, arcs in (("predecessor", into), ("successor", out)):
            operations[name][:count] = arcs.node[arcs.first[:-1]]
            operations[f"{name}_lag"][:count] = arcs.lag[arcs.first[:-1]]
        first = indices(np.searchsorted(owner[modes], np.arange(count + 1)))
        chains = len(into.node) == len(out.node) == count
        order, aside, best_option, best_order, path = np.zeros((5, count + 1), np.uint32)[:, :count]
        marked = np.zeros(len(operations), np.uint8)
        self._graph = Graph(operations, first, options, into, out, chains, setup_times, order, marked, aside)
        tabu = np.zeros(TABU_SLOTS, np.int64), np.zeros(len(modes), np.int64)
        self._memory = Memory(np.zeros(1, STATUS), *tabu, best_option, best_order, path, random_stream(seed))
        self.kernel_call = run_tabu, (self._graph, self._memory, 1, 0, True)

    @property
    def makespan(self) -> int:
        """The least since the last start."""
        return int(self._memory.status["best"][0])

    @property
    def idle(self) -> int:
        """The iterations since that was found."""
        status = self._memory.status[0]
        return int(status["iteration"] - status["improved_at"])

    def cost_of(self, makespan: int) -> int:
        """Without the costs of set-ups."""
        return self._direct_cost + self._project.problem.overhead * makespan

    def holds(self, plan: Plan) -> bool:
        """Whether the plan has the shop's routes and frozen queues, and modes of the same costs."""
        costs = self._project.problem.modes.cost[self._project.stand_in[plan.mode]]
        if not np.array_equal(plan.chosen, self._plan.chosen) or (costs != self._costs)[self._nodes].any():
            return False
        return bool((plan.start[self._queues[0]] < plan.start[self._queues[1]]).all())

    def start_from_plan(self, plan: Plan) -> None:
        by_mode, modes = np.argsort(self._modes), self._project.stand_in[plan.mode[self._nodes]]
        self.start(by_mode[np.searchsorted(self._modes, modes, sorter=by_mode)], plan.start[self._nodes])

    def start_at_random(self, rng: random.Random) -> None:
        """In short options, and in the order of the heads that random durations would give."""
        graph, generator = self._graph, np.random.default_rng(rng.getrandbits(64))
        lengths = graph.options["duration"] * generator.uniform(1, 1.5, len(graph.options))
        first, before, _ = (array.tolist() for array in graph.predecessors)
        heads = [*generator.exponential(size=self.size).tolist(), 0.0]
        for node in range(self.size):
            heads[node] += max(heads[other] for other in before[first[node] : first[node + 1]])
        self.start(cheapest_in_groups(lengths, graph.option_first), np.array(heads[:-1]))

    def start(self, option: Array, priority: Array) -> None:
        """Priorities that contradict precedence are ignored, since the kernel must never meet a cycle."""
        arcs = self._graph.predecessors
        if (np.repeat(priority, np.diff(arcs.first)) < np.append(priority, -np.inf)[arcs.node]).any():
            priority = np.arange(self.size)
        self._memory.best_option[:], self._memory.best_order[:] = option, np.argsort(priority, kind="stable")
        run_tabu(self._graph, self._memory, 1, 0, True)

    def search(self, iterations: int, patience: int) -> int:
        return int(run_tabu(self._graph, self._memory, iterations, patience, False))

    def best(self) -> Schedule:
        """The search then goes on from there."""
        run_tabu(self._graph, self._memory, 1, 0, True)
        operations = self._graph.operations[: self.size]
        option, earliest = operations["option"].copy(), operations["finish"] - operations["duration"]
        machine = self._graph.options["machine"][option]
        queued, rank = np.lexsort((earliest, machine)), np.empty(self.size, np.int32)
        rank[queued] = np.arange(self.size) - np.searchsorted(machine[queued], machine[queued])
        return Schedule(self.makespan, option, earliest, self.makespan - operations["tail"], rank)

    def plan_of(self, schedule: Schedule) -> Plan:
        """With its times, unless they miss a deadline."""
        nodes, problem = self._nodes, self._project.problem
        mode, start = self._plan.mode.copy(), np.zeros(len(self._plan.mode), np.int64)
        mode[nodes], start[nodes] = self._modes[schedule.option], schedule.earliest
        plan = Plan(nodes[np.argsort(schedule.earliest, kind="stable")], mode, self._plan.chosen, start)
        late = (start + problem.modes.duration[mode] > problem.dates.deadline)[nodes].any()
        return order_only(plan) if late else plan


def frozen_resources(project: FlatProject) -> Array:
    """By resource: whether it keeps its order. Such a one is held beside another, and never by choice: like a job."""
    demands = project.demands
    counts = np.diff(demands.first)
    mode = np.repeat(np.arange(len(counts)), counts)
    node, resources = project.node_of_mode[mode], len(demands.capacity)
    _, pair, holders = np.unique(node * resources + demands.resource, return_inverse=True, return_counts=True)
    frozen = np.zeros(resources, bool)
    frozen[demands.resource[counts[mode] > 1]] = True
    frozen[demands.resource[holders[pair] < np.diff(project.mode_first)[node]]] = False
    return frozen


def _queues(project: FlatProject, plan: Plan, frozen: Array) -> Array:
    """Two rows: the nodes that directly follow each other on a frozen resource."""
    demands = project.demands
    mode = owner_of_entry(demands.first)
    entries = np.flatnonzero(frozen[demands.resource] & np.isin(mode, plan.mode[plan.order]))
    node, resource = project.node_of_mode[mode[entries]], demands.resource[entries]
    queued = np.lexsort((plan.start[node], resource))
    return np.stack([node[queued[:-1]], node[queued[1:]]])[:, np.diff(resource[queued]) == 0]


def _options(project: FlatProject, modes: Array, owner: Array, frozen: Array) -> tuple[Array, Array, Array]:
    """With the sentinels and the set-up times. A mode without a resource has a machine of its own."""
    demands, resources = project.demands, len(project.demands.capacity)
    held, free = np.full(len(project.modes), -1), ~frozen[demands.resource]
    held[owner_of_entry(demands.first)[free]] = demands.resource[free]
    resource = np.where(held[modes] < 0, resources + owner, held[modes])
    machines, machine = np.unique(resource, return_inverse=True)
    options, sentinels = np.zeros(len(modes), OPTION), np.zeros(len(machines), OPERATION)
    options["machine"], options["duration"] = owner[-1] + 1 + machine, project.problem.modes.duration[modes]
    times, offset = [np.zeros(1, np.int64)], 1
    for number, table in project.setups.items():
        family, (rows, width) = table.family[project.node_of_mode[modes[resource == number]]], table.time.shape
        options["row"][resource == number], options["column"][resource == number] = offset + family * width, family
        sentinels["row"][machines == number] = offset + (rows - 1) * width
        times.append(table.time.ravel())
        offset += table.time.size
    return options, sentinels, np.concatenate(times).astype(np.int32)


def _precedence(project: FlatProject, number: Array, queues: Array, release: Array) -> tuple[Arcs, Arcs]:
    arcs, count = project.finish_to_start.successors, len(release)
    source, target = np.repeat(number, np.diff(arcs.first)), number[arcs.node]
    kept = (source >= 0) & (target >= 0)
    source, target = np.concatenate([[source[kept], target[kept]], number[queues]], axis=1)
    lag = np.append(arcs.lag[kept], 0 * queues[0])

    def padded(own: Array, other: Array, wait: Array) -> Arcs:
        ends = np.flatnonzero((np.bincount(own, minlength=count) == 0) | (wait > 0))
        return arcs_from(
            np.append(own, ends), np.append(other, np.full(len(ends), count)), np.append(lag, wait[ends]), count
        )

    return padded(target, source, release), padded(source, target, 0 * release)
