"""Links of all types, the starts and ends of routes, releases and deadlines."""

from collections.abc import Iterator

from ..model.instance import Activity, Predecessor
from .schedule import Schedule, about, called
from .tolerance import exceeds

_Event = tuple[str, str]
"""A flexible activity's id, and "S" for its start or "F" for its finish."""
_Waits = dict[_Event, list[tuple[_Event, float]]]


def time_flexible_activities(schedule: Schedule) -> list[str]:
    """They have no rows, so give them the earliest times that they can have. The fault is a cycle that has none."""
    times, waits = _events(schedule)
    order = _predecessors_first(waits)
    held_by: dict[_Event, _Event] = {}
    moved, passes = True, 0
    while moved:
        moved, passes = False, passes + 1
        for event in order:
            for before, lag in waits[event]:
                if times[before] + lag > times[event] and (passes == 1 or exceeds(times[before] + lag, times[event])):
                    times[event], moved = times[before] + lag, True
                    held_by[event] = before
        if moved and passes > 1 and (cycle := _cycle(held_by, times, waits)):
            names = ", ".join(called(schedule.activities[name]) for name in list(dict.fromkeys(cycle))[:20])
            return [f"the links among {names} form a cycle that cannot hold"]
    for (name, end), time in times.items():
        (schedule.start if end == "S" else schedule.finish)[name] = time
    return []


def faults(schedule: Schedule) -> Iterator[str]:
    instance = schedule.instance
    for name, activity in schedule.activities.items():
        if activity.actual:
            continue
        if activity.modes:
            for fault in _timing_faults(schedule, activity):
                yield about(activity, fault)
        if activity.deadline is not None and exceeds(schedule.finish[name], instance.evening(activity.deadline)):
            yield about(activity, f"it finishes at {schedule.finish[name]}, after its deadline {activity.deadline}")
    if instance.deadline is not None and exceeds(schedule.makespan, instance.evening(instance.deadline)):
        last = called(schedule.activities[max(schedule.finish, key=schedule.finish.__getitem__)])
        yield f"the project ends with {last} at {schedule.makespan}, after its deadline {instance.deadline}"


def _timing_faults(schedule: Schedule, activity: Activity) -> Iterator[str]:
    start = schedule.start[activity.id]
    parent = schedule.parent.get(activity.id)
    if exceeds(0, start):
        yield f"it starts at {start}, but time starts at 0"
    elif parent and exceeds(schedule.start[parent.id], start):
        yield f"it starts at {start}, but its route cannot begin before {schedule.start[parent.id]}"
    if activity.release is not None and exceeds(schedule.instance.morning(activity.release), start):
        yield f"it starts at {start}, but its release is {activity.release}"
    for link in activity.after:
        if link.id not in schedule.activities:
            continue
        verb, time = ("starts", start) if link.type[1] == "S" else ("finishes", schedule.finish[activity.id])
        origin = _origin(schedule, link)
        if exceeds(origin + link.lag, time):
            demand = f"holds it until {origin + link.lag}"
        elif link.max_lag is not None and exceeds(time, origin + link.max_lag):
            demand = f"lets it wait only until {origin + link.max_lag}"
        else:
            continue
        kind = "" if link.type == "FS" else f" ({link.type} link)"
        before = called(schedule.activities[link.id])
        yield f"it {verb} at {time}, but its predecessor {before} {demand}{kind}"


def _origin(schedule: Schedule, link: Predecessor) -> float:
    return (schedule.start if link.type[0] == "S" else schedule.finish)[link.id]


def _events(schedule: Schedule) -> tuple[dict[_Event, float], _Waits]:
    """The times that the rows and dates alone ask of the flexible activities, and how these wait for each other."""
    times: dict[_Event, float] = {}
    waits: _Waits = {}
    for activity in schedule.flexible:
        start, finish = (activity.id, "S"), (activity.id, "F")
        limits = [0, schedule.instance.morning(activity.release or 0)]
        limits += (schedule.lead_times.get(name, 0) for name, amount in activity.materials.items() if amount)
        limits += (_origin(schedule, link) + link.lag for link in activity.after if link.id in schedule.work)
        times[start] = times[finish] = max(limits)
        waits[finish] = [(start, 0)]
        waits[start] = [
            ((link.id, "F"), link.lag)
            for link in activity.after
            if link.id in schedule.activities and link.id not in schedule.work
        ]
    for name, parent in schedule.parent.items():
        if name in schedule.work:
            times[parent.id, "F"] = max(times[parent.id, "F"], schedule.finish[name])
        else:
            waits[name, "S"].append(((parent.id, "S"), 0))
            waits[parent.id, "F"].append(((name, "F"), 0))
    return times, waits


def _predecessors_first(waits: _Waits) -> list[_Event]:
    """A depth-first order, in which one pass settles all that is not on a cycle."""
    order, seen = [], set()
    stack = [(event, False) for event in waits]
    while stack:
        event, expanded = stack.pop()
        if expanded:
            order.append(event)
        elif event not in seen:
            seen.add(event)
            stack.append((event, True))
            stack += ((before, False) for before, _ in waits[event])
    return order


def _cycle(held_by: dict[_Event, _Event], times: dict[_Event, float], waits: _Waits) -> list[str]:
    """The activities on a cycle of events that keep pushing each other later, if there is one."""
    reached_from: dict[_Event, _Event] = {}
    for first in held_by:
        path, event = [], first
        while event in held_by and event not in reached_from:
            reached_from[event] = first
            path.append(event)
            event = held_by[event]
        if reached_from.get(event) == first and event in path:
            cycle = path[path.index(event) :]
            length = sum(max(lag for before, lag in waits[one] if before == held_by[one]) for one in cycle)
            if length > 1e-15 * times[event]:
                return [name for name, _ in reversed(cycle)]
    return []
