"""The compiled decoder for the paper's model, with stocks, dates and links across routes."""

from typing import Any, NamedTuple

import numpy as np

from ..chromosome.encoding import Encoding
from ..chromosome.genome import Genome
from ..chromosome.reading import Workspace, choose_modes, choose_routes, make_workspace, order_nodes
from ..jit import Array, kernel
from ..problem.arrays import Problem
from ..scheduling.serial import place_plainly
from ..scheduling.timelines import Timelines, make_timelines
from ..scheduling.violation import lateness, overuse

KNOWN_RULES = frozenset({"crossing"})


@kernel
def decode_batch(
    problem: Problem, genome: Genome, lines: Timelines, work: Workspace, batch: Array, outcome: Array
) -> int:
    """Write each row's cost, makespan and violation to `outcome`. Returns the last row's count of nodes."""
    count = 0
    for row in range(len(batch)):
        genes = batch[row]
        choose_routes(problem, genome, work, genes)
        count = order_nodes(problem, genome, work, genes)
        cost = choose_modes(problem, genome, work, genes, count)
        order, modes = work.placed[:count], work.mode[:count]
        makespan = place_plainly(
            genome.waits, genome.predecessors, problem.modes.duration, lines, order, modes, work.finish
        )
        outcome[row, 0] = cost + problem.overhead * makespan
        outcome[row, 1] = makespan
        outcome[row, 2] = lateness(problem.dates, work.finish) + overuse(problem.stocks, work.used, modes)
    return count


class PlainDecoder(NamedTuple):
    """The first arguments of its `kernel`. Each thread needs a copy of its own."""

    problem: Problem
    genome: Genome
    lines: Timelines
    work: Workspace

    @property
    def kernel(self) -> Any:
        return decode_batch

    def times(self, mode: Array) -> tuple[Array, dict[int, list[tuple[int, int]]]]:
        """The starts and parts of the schedule decoded last."""
        return np.maximum(self.work.finish[: len(mode)] - self.problem.modes.duration[mode], 0), {}


def plain_decoder(encoding: Encoding) -> PlainDecoder:
    problem, genome = encoding.problem, encoding.genome
    return PlainDecoder(problem, genome, make_timelines(encoding), make_workspace(problem, genome))
