"""One plan of a disjunctive instance, with its routes fixed, under the annealing sweeps."""

import math
from typing import Any

import numpy as np

from ....jit import Array, random_stream
from ....problem.arrays import Arcs, indices, owner_of_entry
from ....problem.plan import Plan, in_time_order
from ....problem.project import FlatProject
from ....scheduling.gaps import resource_of_mode
from .sweeps import NOISE_SIZE, Best, Direction, Noise, Options, Sequences, run_sweeps

_WIDEST_EXPONENT = 1100  # weights run from exp(-half of it) to exp(half of it), which leaves floats some room
_GUMBEL = -np.log(-np.log((np.random.default_rng(0).permutation(NOISE_SIZE) + 0.5) / NOISE_SIZE))
_SOFTNESS = 0.11  # at the start, in typical durations
_HEAT = 4.0
_FALL = 0.2  # what is left of each at the end


class AnnealingState:
    def __init__(self, project: FlatProject, plan: Plan, allowed: Array, seed: int) -> None:
        """`allowed` masks the modes to try. Nodes are renumbered in the order of the plan's times."""
        plan = _in_time_order_if_sound(plan, project.finish_to_start.successors)
        problem, count = project.problem, len(plan.order)
        self._plan, self._overhead = plan, problem.overhead
        number = np.full(project.nodes.count, -1)
        number[plan.order] = np.arange(count)
        release = problem.dates.release[plan.order]
        self._forward = _direction(project.finish_to_start.successors, number, release)
        # A deadline counts as work still to do after it, so that being late lengthens the makespan.
        makespan = (plan.start + problem.modes.duration[plan.mode])[plan.order].max()
        lead = np.maximum(makespan - problem.dates.deadline[plan.order], 0)
        self._backward = _direction(project.finish_to_start.predecessors, number, lead)

        allowed = allowed & (number[project.node_of_mode] >= 0)
        allowed[plan.mode[plan.order]] = True
        modes = np.flatnonzero(allowed)
        self._modes = modes = modes[np.argsort(number[project.node_of_mode[modes]], kind="stable")]
        owner, resource = number[project.node_of_mode[modes]], resource_of_mode(project.demands)[modes]
        resources = len(project.demands.capacity)
        machines, machine = np.unique(resource + (resource == resources) * owner, return_inverse=True)
        first, cost = np.searchsorted(owner, np.arange(count + 1)), problem.modes.cost[modes]
        self._extra_cost = cost - np.minimum.reduceat(cost, first[:-1])[owner]
        duration = problem.modes.duration[modes]
        self._options = Options(indices(first), indices(machine), duration, cost, *np.zeros((2, len(modes))))

        option = indices(np.flatnonzero(plan.mode[plan.order][owner] == modes))
        self._state = _sequences(option, machine[option], len(machines))
        self._sums = np.zeros((2, count + 1))
        self._best = Best(option.copy(), indices(np.arange(count)), np.array([2**62]))
        self._noise = Noise(random_stream(seed), np.zeros(NOISE_SIZE))
        self._soft_makespan = float((plan.start[plan.order] + duration[option] + lead).max())
        self._softness = 0.0
        self._typical_duration = max(1.0, float(duration[option].sum() / max(1, np.count_nonzero(duration[option]))))
        self._breadth = max(1.0, float(duration[option].sum()) / max(self._soft_makespan, 1))
        self._flexibility = len(np.unique(owner * len(machines) + machine)) / count
        self.size = len(modes) + 8 * count
        """A sweep's work."""

    @property
    def best_cost(self) -> int:
        return int(self._best.cost[0])

    def cool(self, begin: float, end: float, pairs: int, warmth: float = 1.0) -> None:
        """Sweep to and fro while going from `begin` to `end` of the way from hot, 0, to cold, 1."""
        stages = max(1, min(pairs // 4, math.ceil(16 * (end - begin))))
        for stage in range(stages):
            cooled = min(1.0, begin + (end - begin) * (stage + 0.5) / stages)
            wanted = self._typical_duration * _SOFTNESS * _FALL**cooled
            softness = max(wanted, self._soft_makespan / _WIDEST_EXPONENT)
            # The more machines an activity can go to, and the more run side by side, the sooner heat melts all.
            heat = warmth * _HEAT * _FALL**cooled / self._flexibility / self._breadth
            self._run(softness, heat * wanted / softness, (pairs + stage) // stages)

    def _run(self, softness: float, heat: float, pairs: int) -> None:
        """`softness` is in ticks. `heat` is the temperature as a share of overhead x softness."""
        if not self._softness:  # a first guess of how far the many paths lift the soft makespan
            self._soft_makespan += softness * min(0.5 * len(self._best.order) / self._breadth, 300)
        self._softness = softness
        origin = -self._soft_makespan / softness / 2
        for way in (self._forward, self._backward):
            np.exp(np.minimum(way.lag / softness, 700), out=way.lag_weight)
            np.exp(origin + way.opens / softness, out=way.open_weight)
        np.exp(np.minimum(self._options.duration / softness, 700), out=self._options.weight)
        np.exp(
            np.minimum(self._extra_cost / (max(self._overhead, 1e-9) * softness), 200),
            out=self._options.cost_weight,
        )
        np.exp(-heat * _GUMBEL, out=self._noise.factors)
        kernel, arguments = self.kernel_call(pairs)
        total = kernel(*arguments)
        if 0 < total < math.inf:
            self._soft_makespan += softness * math.log(total)
        else:
            self._soft_makespan *= 1.3 if total else 0.8

    def kernel_call(self, pairs: int) -> tuple[Any, tuple[Any, ...]]:
        arrays = self._forward, self._backward, self._options, self._state, self._sums, self._best, self._noise
        return run_sweeps, (*arrays, self._overhead, pairs)

    def best_plan(self) -> Plan:
        """Its `start` is not filled in: the decoder works that out from the order."""
        plan, mode = self._plan, self._plan.mode.copy()
        mode[plan.order] = self._modes[self._best.option]
        return plan._replace(order=plan.order[self._best.order], mode=mode)


def _in_time_order_if_sound(plan: Plan, arcs: Arcs) -> Plan:
    """An infeasible schedule under wider rules can break an arc, which the decoder's own order never does."""
    takes_place, source = np.zeros(len(plan.mode), bool), owner_of_entry(arcs.first)
    takes_place[plan.order] = True
    broken = (plan.start[source] > plan.start[arcs.node]) & takes_place[source] & takes_place[arcs.node]
    return plan if broken.any() else in_time_order(plan)


def _direction(arcs: Arcs, number: Array, opens: Array) -> Direction:
    source, target = np.repeat(number, np.diff(arcs.first)), number[arcs.node]
    kept = np.flatnonzero((source >= 0) & (target >= 0))
    kept = kept[np.argsort(source[kept], kind="stable")]
    first = np.searchsorted(source[kept], np.arange(len(opens) + 1))
    waits = np.bincount(target[kept], minlength=len(opens)).astype(np.int32)
    return Direction(
        indices(first),
        indices(target[kept]),
        arcs.lag[kept],
        np.zeros(len(kept)),
        waits,
        opens,
        np.zeros(len(opens)),
    )


def _sequences(option: Array, machine: Array, machines: int) -> Sequences:
    """As a backward sweep would leave them."""
    end = len(option)
    chained = np.argsort(machine, kind="stable")
    same = np.diff(machine[chained]) == 0
    link, back = np.full(end + 1, end, np.uint32), np.full(machines, end, np.uint32)
    link[chained[:-1][same]] = chained[1:][same]
    heads = chained[np.concatenate([[True], ~same])]
    back[machine[heads]] = heads
    return Sequences(
        option,
        link,
        front=back.copy(),
        back=back,
        weight=np.zeros(end + 1),
        waits=np.ones(end + 1, np.int32),
        ready=np.zeros(end, np.int64),
        free=np.zeros(machines, np.int64),
        pool=np.zeros(4 * end + machines, np.uint32),
        order=np.zeros(end, np.uint32),
    )
