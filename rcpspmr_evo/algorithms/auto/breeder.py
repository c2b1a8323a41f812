"""A herd of plans of any instance, under the genetic algorithm of `breed`."""

import numpy as np

from ...bounds.starts import chosen_routes, picks_of
from ...chromosome.encoding import Encoding
from ...jit import Array, random_stream
from ...problem.arrays import indices
from ...problem.plan import Plan
from ...scheduling.timelines import make_timelines
from .breed import Herd, run_children
from .justify import Choices, Draft

JUSTIFIED = 3  # passes: forward, backward, forward


class Breeder:
    def __init__(self, encoding: Encoding, plan: Plan, capacity: int, seed: int, *, justify: bool = True) -> None:
        """The herd begins as shaken copies of `plan`."""
        self.passes = JUSTIFIED if justify else 1
        self._encoding, problem = encoding, encoding.problem
        nodes, flexible = encoding.nodes.count, len(encoding.nodes.flexible)
        modes = np.flatnonzero(encoding.efficient)
        first = np.searchsorted(modes, problem.modes.first)
        self._choices = Choices(indices(first), indices(modes), indices(np.flatnonzero(np.diff(first) > 1)))
        self._lines = make_timelines(encoding)
        self._draft = Draft(
            order=np.zeros(nodes, np.uint32),
            mode=np.zeros(nodes, np.uint32),
            pick=np.zeros(flexible, np.uint32),
            chosen=np.zeros(problem.routes.first[-1], np.uint8),
            used=np.zeros(len(problem.stocks.limit), np.int64),
            finish=np.zeros(nodes, np.int64),
            spare=np.zeros(nodes, np.uint32),
            counts=np.zeros(512, np.uint32),
            stream=random_stream(seed),
        )
        rows = capacity + 1
        self._herd = Herd(
            np.zeros((rows, nodes), np.uint32),
            np.zeros((rows, nodes), np.uint32),
            np.zeros((rows, flexible), np.uint32),
            np.zeros((rows, nodes), np.int64),
            np.full(rows, np.inf),
            np.zeros(1, np.int64),
        )
        self._herd.order[-1], self._herd.mode[-1] = _with_all_nodes(encoding, plan), plan.mode
        self._herd.pick[-1] = picks_of(encoding, plan.chosen)

    @property
    def best_cost(self) -> float:
        return float(self._herd.fitness[-1])

    def run(self, children: int, size: int) -> None:
        """If `size` has fallen, the worst members leave."""
        herd, encoding = self._herd, self._encoding
        if size < herd.size[0]:
            kept = np.argsort(herd.fitness[: herd.size[0]], kind="stable")[:size]
            for column in (herd.order, herd.mode, herd.pick, herd.start, herd.fitness):
                column[:size] = column[kept]
            herd.size[0] = size
        run_children(
            encoding.problem,
            encoding.predecessors,
            self._choices,
            self._lines,
            self._draft,
            herd,
            children,
            size,
            self.passes,
        )

    def best_plan(self) -> Plan:
        """Its `start` is not filled in: the decoder works that out from the order."""
        herd, encoding = self._herd, self._encoding
        chosen, order = chosen_routes(encoding, herd.pick[-1]), herd.order[-1]
        return Plan(
            order[chosen[encoding.problem.routes.of_node[order]] > 0],
            herd.mode[-1].copy(),
            chosen,
            np.zeros(0),
        )


def _with_all_nodes(encoding: Encoding, plan: Plan) -> Array:
    """The plan's order, with the routes that it leaves out just after their start milestones."""
    rank = np.full(encoding.nodes.count, -1)
    rank[plan.order] = np.arange(len(plan.order))
    arcs = encoding.predecessors
    for node in encoding.order[rank[encoding.order] < 0].tolist():
        rank[node] = rank[arcs.node[arcs.first[node]]]
    return encoding.order[np.argsort(rank[encoding.order], kind="stable")]
