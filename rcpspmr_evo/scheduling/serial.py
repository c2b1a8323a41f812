"""The serial schedule generation scheme: each node in turn takes the earliest time that is left, gaps included."""

from ..jit import Array, few_rounds, fill, inline, later
from ..problem.arrays import UNPLACED, Arcs
from ..problem.waits import DIRECT_PREDECESSORS
from .timelines import Timelines, clear, place
from .vectors import prefetch

_AHEAD = 4


@inline
def place_plainly(
    waits: Array, arcs: Arcs, durations: Array, lines: Timelines, order: Array, modes: Array, finish: Array
) -> int:
    """For finish-to-start links and constant capacities. `modes` go with `order`. Returns the makespan."""
    clear(lines)
    fill(finish, UNPLACED)
    makespan = 0
    for position in range(len(order)):
        node, mode = order[position], modes[position]
        wait, ahead = waits[node], min(position + _AHEAD, len(order) - 1)
        prefetch(waits, order[ahead])
        prefetch(durations, modes[ahead])
        ready = wait.release
        for index in range(DIRECT_PREDECESSORS):
            ready = later(ready, finish[wait.before[index]] + wait.lag[index])
        for arc in range(wait.more_first, wait.more_end):
            few_rounds()
            ready = later(ready, finish[arcs.node[arc]] + arcs.lag[arc])
        duration = durations[mode]
        finish[node] = ends = place(lines, mode, ready, duration) + duration
        makespan = later(makespan, ends)
    return makespan
