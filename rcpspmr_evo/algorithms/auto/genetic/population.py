"""The members of the genetic algorithm, and the arrays that it works in."""

from typing import NamedTuple

import numpy as np

from ....jit import Array, random_stream
from .draft import Draft
from .evolution import Members, run_children
from .justification import DIGITS
from .network import Network
from .timelines import Timelines


class Schedule(NamedTuple):
    order: Array  # the nodes that take place, each after its predecessors
    mode: Array
    pick: Array
    start: Array


class Population:
    def __init__(
        self, network: Network, lines: Timelines, founder: Schedule, size: int, seed: int, *, justify: bool = True
    ) -> None:
        """The members begin as shaken copies of the founder."""
        self._network, self._justify, self._founded, self.size = network, justify, 0, size
        nodes, flexible, rows = len(founder.mode), len(founder.pick), size + 1
        order, spare, marks, stack = np.zeros((4, nodes + 1), np.uint32)
        self._draft = Draft(
            order=order,
            length=np.zeros(1, np.int64),
            mode=np.zeros(nodes, np.uint32),
            pick=np.zeros(flexible, np.uint32),
            chosen=np.ones(network.routes.first[-1], np.uint8),
            used=np.zeros(len(network.stocks.limit), np.int64),
            finish=np.zeros((2, nodes + 1), np.int64),
            spare=spare,
            marks=marks,
            stack=stack,
            counts=np.zeros(DIGITS, np.uint32),
            stream=random_stream(seed),
        )
        self._members = members = Members(
            order=np.zeros((rows, nodes), np.uint32),
            length=np.zeros(rows, np.int64),
            mode=np.zeros((rows, nodes), np.uint32),
            pick=np.zeros((rows, flexible), np.uint32),
            finish=np.zeros((rows, nodes + 1), np.int64),
            waste=np.zeros((rows, nodes + 1), np.float32),
            makespan=np.zeros(rows, np.int64),
            fitness=np.full(rows, np.inf),
        )
        finish = (founder.start + network.duration[founder.mode])[founder.order]
        members.order[-1, : len(finish)] = founder.order[np.argsort(finish * justify, kind="stable")[::-1]]
        members.length[-1], members.makespan[-1] = len(finish), (finish + network.forward.closing[founder.order]).max()
        members.mode[-1], members.pick[-1] = founder.mode, founder.pick
        self.kernel_call = run_children, (network, lines, self._draft, members, 0, size, 1, justify, True)

    @property
    def best_cost(self) -> float:
        return float(self._members.fitness[-1])

    @property
    def makespan(self) -> int:
        return int(self._members.makespan[-1])

    def shrink(self, size: int) -> None:
        """The worst members leave."""
        if size < self.size <= self._founded:
            kept = np.argsort(self._members.fitness[: self.size], kind="stable")[:size]
            for column in self._members:
                column[:size] = column[kept]
            self.size = size

    def breed(self, passes: int, *, keep_modes: bool = False) -> int:
        """At least one child, and else as many as take so many passes. Returns the passes taken."""
        each, trading = 1 + self._justify, self._justify and not keep_modes and len(self._network.choices.nodes) > 0
        children = max(1, passes // each)
        run_children(*self.kernel_call[1][:4], self._founded, self.size, children, self._justify, trading)
        self._founded += children
        return children * each

    def best(self) -> Schedule:
        members = self._members
        order, mode = members.order[-1, : members.length[-1]][::-1], members.mode[-1].copy()
        start = np.maximum(members.finish[-1, :-1] - self._network.duration[mode], 0)
        return Schedule(order[np.argsort(start[order], kind="stable")], mode, members.pick[-1].copy(), start)

    def slack(self) -> Array:
        """By node: how much later it started in the last child's backward pass than in its forward pass."""
        finish, duration = self._draft.finish[:, :-1], self._network.duration[self._draft.mode]
        makespan = (finish[1] + self._network.backward.closing).max()
        return makespan - finish[1] - (finish[0] - duration)
