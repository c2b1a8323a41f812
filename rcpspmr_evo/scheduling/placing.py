"""When one activity can run under the wider rules, and booking it."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, inline
from ..problem.decisions import Decisions
from ..problem.project import FlatProject
from .calendars import Calendars, make_calendars, stretch
from .links import LinkLists, make_links
from .loads import Loads, add_load, make_loads, room_from
from .setups import Setups, add_turn, make_setups, set_up_from

_SPARE_PARTS = 16
_MOST_PARTS = 4000

_NODE = np.dtype(
    [
        ("aim", np.int64),  # the finish before which it is early
        ("part_first", np.uint32),
        ("part_room", np.uint32),  # above 1 if it may split
        ("pauses", np.bool_),
        ("begun", np.bool_),
        # For the schedule at hand:
        ("mode", np.uint32),
        ("position", np.uint32),
        ("part_count", np.uint32),
        ("repairs", np.uint32),
    ],
    align=True,
)


class Schedule(NamedTuple):
    """The wider rules as tables, with the schedule that one thread is building under them."""

    links: LinkLists
    calendars: Calendars
    loads: Loads
    setups: Setups
    decisions: Decisions
    nodes: Array
    release: Array  # by mode
    day: int  # the ticks in one unit of time
    reach: int
    decided: Array  # the two numbers of each decision
    moments: Array
    floors: Array  # by moment: how late repairs have pushed it
    parts: Array
    charge: Array  # by node: its set-up costs
    at_fault: Array  # by node: whether it has a part in a violation
    stack: Array


def make_schedule(project: FlatProject) -> Schedule:
    count, fixed = project.nodes.count, project.nodes.fixed
    nodes = np.zeros(count, _NODE)
    # Work may have to stop at every break, but seldom more often than that.
    room = np.minimum(project.most_parts, _MOST_PARTS if "calendars" in project.rules else _SPARE_PARTS)
    nodes["part_room"], nodes["part_first"] = room, np.cumsum(room) - room
    nodes["pauses"][: len(fixed)] = [activity.interrupt == "breaks" for activity in fixed]
    nodes["begun"][list(project.begun)] = True
    if "due_dates" in project.rules:
        nodes["aim"] = project.cash.due * (project.cash.early > 0)
    return Schedule(
        make_links(project),
        make_calendars(project),
        make_loads(project, room),
        make_setups(project, room),
        project.decisions,
        nodes,
        project.mode_release,
        max(1, project.grid.ticks(1)),
        project.reach,
        decided=np.zeros_like(project.decisions.values),
        moments=np.zeros(2 * count, np.int64),
        floors=np.zeros(2 * count, np.int64),
        parts=np.zeros((room.sum(), 2), np.int64),
        charge=np.zeros(count),
        at_fault=np.zeros(count, np.bool_),
        stack=np.zeros(count, np.uint32),
    )


@inline
def earliest_stretch(schedule: Schedule, node: int, mode: int, ready: int, work: int, pauses: bool) -> tuple[int, int]:
    """The earliest start and finish that calendars, capacities and set-ups all allow."""
    while True:
        start, finish = stretch(schedule.calendars, mode, ready, work, pauses)
        ready = room_from(schedule.loads, mode, start, finish, work)
        if ready == start and len(schedule.setups.turns):
            ready = set_up_from(schedule.setups, schedule.loads.demands, node, mode, start, finish)
        if ready == start:
            return start, finish


@inline
def book(schedule: Schedule, node: int, start: int, finish: int, sign: int) -> None:
    """Let the node hold its resources, or with a `sign` of -1 let them go."""
    mode = schedule.nodes[node].mode
    add_load(schedule.loads, mode, start, finish, sign)
    if len(schedule.setups.turns):
        add_turn(schedule.setups, schedule.loads.demands, node, mode, start, finish, sign)


@inline
def holding(schedule: Schedule, node: int, part: int) -> tuple[int, int]:
    """A placed node has `max(part_count, 1)` of them."""
    own = schedule.nodes[node]
    if own.part_count:
        return schedule.parts[own.part_first + part, 0], schedule.parts[own.part_first + part, 1]
    return schedule.moments[2 * node], schedule.moments[2 * node + 1]
