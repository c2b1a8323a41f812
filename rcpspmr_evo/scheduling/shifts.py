"""Moving sets of events later while that pays: a primal-dual method for the minimum cut of a schedule's graph.

An event that gains by being later sends that gain along arcs without slack, to events that lose by it. Gain that
nothing absorbs belongs to a set that is better off later, and it moves until an arc, a limit or a due date stops it.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, few_rounds, inline

NONE = -1
FAR = 2**61

_EVENT = np.dtype(
    [
        ("shift", np.int64),  # how far it has moved
        ("room", np.int64),  # the furthest that it may
        ("bend", np.int64),  # the shift at which its slope changes
        ("slope", np.float64),  # what moving one tick later costs
        ("bent_slope", np.float64),  # from the bend on
        ("net", np.float64),  # the slope, plus the flow that leaves, less the flow that arrives
        ("out", np.int32),  # the first of its arcs
        ("into", np.int32),
        ("reached_by", np.int32),
        ("visit", np.int32),
    ],
    align=True,
)
_ARC = np.dtype(
    [
        ("gap", np.int64),  # the slack before any move
        ("flow", np.float64),
        ("tail", np.uint32),
        ("head", np.uint32),
        ("next_out", np.int32),
        ("next_into", np.int32),
    ],
    align=True,
)
_TINY = 1e-11


class Graph(NamedTuple):
    events: Array
    arcs: Array
    arc_count: Array  # of one element
    sweep: Array  # the events, roughly in order of time
    queue: Array


def make_graph(events: int, arcs: int) -> Graph:
    return Graph(
        np.zeros(events, _EVENT), np.zeros(arcs, _ARC), np.zeros(1, np.int64), *np.zeros((2, events), np.uint32)
    )


@inline
def add_event(graph: Graph, number: int, room: int, slope: float) -> None:
    event = graph.events[number]
    event.shift, event.room, event.bend, event.slope = 0, room, FAR, slope
    event.out, event.into, event.visit = NONE, NONE, 0


@inline
def add_arc(graph: Graph, tail: int, head: int, gap: int) -> None:
    before, after = graph.events[np.uint32(tail)], graph.events[np.uint32(head)]
    if gap < before.room:
        number = graph.arc_count[0]
        arc = graph.arcs[np.uint32(number)]
        arc.gap, arc.flow, arc.tail, arc.head, arc.next_out, arc.next_into = (
            gap,
            0.0,
            tail,
            head,
            before.out,
            after.into,
        )
        before.out = after.into = number
        graph.arc_count[0] += 1


@inline
def _slack(graph: Graph, arc: Any) -> int:
    return arc.gap + graph.events[arc.head].shift - graph.events[arc.tail].shift


@inline
def _move(event: Any, ticks: int, factor: float) -> None:
    """`factor` is the discount over those ticks."""
    event.shift += ticks
    event.slope, event.bent_slope, event.net = event.slope * factor, event.bent_slope * factor, event.net * factor
    if event.shift == event.bend:
        event.net += event.bent_slope - event.slope
        event.slope, event.bend = event.bent_slope, FAR


@inline
def settle(graph: Graph, count: int, decay: float, effort: int) -> None:
    """Move the first `count` events of the sweep. It gives up after searching `effort` events; any stop is legal."""
    events = graph.events
    for position in range(count - 1, -1, -1):
        _move_alone(graph, events[graph.sweep[position]], decay)
    for position in range(count):
        _pass_on(graph, events[graph.sweep[position]])
    visit = 0
    for turn in range(2 * count):
        if effort <= 0:
            break
        number = graph.sweep[np.uint32(count - 1 - turn if turn < count else 2 * count - 1 - turn)]
        while events[number].net < -_TINY and events[number].shift < events[number].room and effort > 0:
            visit += 1
            found, size = _search(graph, number, visit)
            effort -= size
            if found == NONE:
                _move_together(graph, size, visit, decay)
            else:
                _send(graph, number, found)


@inline
def _move_alone(graph: Graph, event: Any, decay: float) -> None:
    event.net = event.slope
    if event.slope < 0:
        furthest, number = event.room, event.out
        while number != NONE:
            arc = graph.arcs[np.uint32(number)]
            furthest, number = min(furthest, arc.gap + graph.events[arc.head].shift), arc.next_out
        while event.slope < 0 and event.shift < furthest:
            few_rounds()
            ticks = min(furthest, event.bend) - event.shift
            _move(event, ticks, np.exp(-decay * ticks) if decay else 1.0)


@inline
def _pass_on(graph: Graph, event: Any) -> None:
    """A first flow: all of an event's gain goes down one arc without slack. Gains join up, which saves searches."""
    number = event.out if event.net < 0 and event.shift < event.room else NONE
    while number != NONE:
        arc = graph.arcs[np.uint32(number)]
        if not _slack(graph, arc):
            arc.flow -= event.net
            graph.events[arc.head].net += event.net
            event.net = 0.0
            return
        number = arc.next_out


@inline
def _search(graph: Graph, origin: int, visit: int) -> tuple[Any, int]:
    """The nearest event that absorbs gain, if any, and how many are in the queue. Flow may be sent back."""
    events, queue = graph.events, graph.queue
    queue[0], events[origin].visit = origin, visit
    done, size = 0, 1
    while done < size:
        event = events[queue[done]]
        if event.net > _TINY or event.shift == event.room:
            return np.int64(queue[done]), size
        done += 1
        for forward in (True, False):
            number = event.out if forward else event.into
            while number != NONE:
                arc = graph.arcs[np.uint32(number)]
                other = arc.head if forward else arc.tail
                if events[other].visit != visit and (_slack(graph, arc) == 0 if forward else arc.flow > _TINY):
                    queue[size], events[other].visit, events[other].reached_by = other, visit, number
                    size += 1
                number = arc.next_out if forward else arc.next_into
    return NONE, size


@inline
def _send(graph: Graph, origin: int, sink: int) -> None:
    events = graph.events
    amount = -events[origin].net
    if events[sink].shift < events[sink].room:
        amount = min(amount, events[sink].net)
    for sending in (False, True):
        here = np.uint32(sink)
        while here != origin:
            arc = graph.arcs[events[here].reached_by]
            if sending:
                arc.flow += amount if arc.head == here else -amount
            elif arc.head != here:
                amount = min(amount, arc.flow)
            here = arc.tail if arc.head == here else arc.head
    events[origin].net += amount
    events[sink].net -= amount


@inline
def _move_together(graph: Graph, size: int, visit: int, decay: float) -> None:
    events, ticks, factor = graph.events, FAR, 1.0
    for moving in (False, True):
        for position in range(size):
            event = events[graph.queue[position]]
            number = event.out
            while number != NONE:
                arc = graph.arcs[np.uint32(number)]
                arc.flow *= factor
                if not moving and events[arc.head].visit != visit:
                    ticks = min(ticks, _slack(graph, arc))
                number = arc.next_out
            if moving:
                _move(event, ticks, factor)
            else:
                ticks = min(ticks, min(event.room, event.bend) - event.shift)
        factor = np.exp(-decay * ticks)
