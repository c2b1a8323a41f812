"""The compiled decoder for the wider rules."""

from typing import Any, NamedTuple

from ..chromosome.encoding import Encoding
from ..chromosome.genome import Genome
from ..chromosome.reading import Workspace, choose_modes, make_workspace, order_nodes, read_decisions, read_picks
from ..jit import Array, kernel
from ..problem.arrays import Problem
from ..scheduling.requires import keep_requirements
from ..scheduling.rules import Scheduler, make_scheduler, schedule_plan


@kernel
def decode_batch(
    problem: Problem, genome: Genome, scheduler: Scheduler, work: Workspace, batch: Array, outcome: Array
) -> int:
    """Write each row's cost, makespan and violation to `outcome`. Returns the last row's count of nodes."""
    count = 0
    for row in range(len(batch)):
        genes = batch[row]
        read_picks(problem, genome, genes, work.values)
        broken = keep_requirements(problem.routes, scheduler.requirements, work.values, work.keys, work.chosen)
        count = order_nodes(problem, genome, work, genes)
        choose_modes(problem, genome, work, genes, count)
        read_decisions(genome, genes, scheduler.schedule.decisions.values, scheduler.schedule.decided)
        cost, makespan, violation = schedule_plan(problem, scheduler, work.placed[:count], work.mode[:count])
        outcome[row, 0], outcome[row, 1], outcome[row, 2] = cost, makespan, violation + broken
    return count


class RulesDecoder(NamedTuple):
    """The first arguments of its `kernel`. Each thread needs a copy of its own."""

    problem: Problem
    genome: Genome
    scheduler: Scheduler
    work: Workspace

    @property
    def kernel(self) -> Any:
        return decode_batch

    def times(self, mode: Array) -> tuple[Array, dict[int, list[tuple[int, int]]]]:
        """The starts and parts of the schedule decoded last."""
        return self.scheduler.times()


def rules_decoder(encoding: Encoding) -> RulesDecoder:
    problem, genome = encoding.problem, encoding.genome
    return RulesDecoder(problem, genome, make_scheduler(encoding), make_workspace(problem, genome))
