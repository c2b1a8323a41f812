"""Work that may stop and go on at any whole-numbered time."""

from ..jit import subroutine
from .calendars import next_period
from .loads import room_until
from .placing import Schedule, book, earliest_stretch
from .setups import set_up_until


@subroutine
def place_in_parts(
    schedule: Schedule, node: int, ready: int, ready_finish: int, work: int, most: int, pause: int
) -> tuple[int, int]:
    """Use every free stretch from `ready` on, in at most `most` parts, and return the outer ends.

    A last unit of work is kept back until `ready_finish`. With a `pause`, it stops that long after its first unit.
    """
    own, day, calendars = schedule.nodes[node], schedule.day, schedule.calendars
    mode, own.part_count = own.mode, 0
    while work:
        start = earliest_stretch(schedule, node, mode, ready, 1, False)[0]
        if own.part_count and start % day:
            ready = start - start % day + day
            continue
        until = min(start + work, calendars.closes[next_period(calendars, mode, start)])
        until = room_until(schedule.loads, mode, start, until)
        if len(schedule.setups.turns):
            until = set_up_until(schedule.setups, schedule.loads.demands, node, mode, start, until)
        ready = until if until < start + work else ready_finish - work
        pausing = pause > 0 and own.part_count == 0 and most > 1 and work > day
        if until < start + work or until < ready_finish or pausing:
            until = min(until, start + (day if pausing else work - 1))
            until -= until % day
            if until <= start or own.part_count + 1 == most:
                continue
            ready = max(
                until + pause * pausing, ready_finish - (start + work - until) if until + day >= start + work else 0
            )
        book(schedule, node, start, until, 1)
        schedule.parts[own.part_first + own.part_count, 0] = start
        schedule.parts[own.part_first + own.part_count, 1] = until
        own.part_count += 1
        work -= until - start
    return schedule.parts[own.part_first, 0], schedule.parts[own.part_first + own.part_count - 1, 1]
