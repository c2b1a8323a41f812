"""The independent judge of a schedule.

It reads only the instance and the solution, in the user's own units. It shares no code with the decoder or
the CP model, so a mistake in either cannot hide here.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..errors import quoted
from ..model.instance import Activity, Instance, Mode
from ..model.result import Result, ScheduledActivity, Solution

_Work = dict[str, tuple[ScheduledActivity, Mode]]


def check(instance: Instance, result: Solution) -> list[str]:
    """Everything that is wrong with a result's schedule, one sentence each. Empty means correct."""
    if isinstance(result, Result) and not result.feasible:
        return [f"the result holds no schedule: its status is {result.status}"]
    taking_place = list(instance.walk(result.routes))
    work: _Work = {}
    faults = [*_route_faults(taking_place, result), *_match_rows(taking_place, result, work)]
    if faults:
        return faults  # times and costs mean nothing until it is clear what takes place

    makespan = _follow_network(instance.activities, 0, result, work, faults)
    faults += _capacity_faults(instance, work)
    used = _materials_used(taking_place, work)
    for material in instance.materials:
        if material.stock is not None and _exceeds(used[material.id], material.stock):
            amounts = f"{used[material.id]:.12g} is used, but the stock is {material.stock}"
            faults.append(f"material {quoted(material.id)}: {amounts}")
    faults += _figure_faults(instance, result, work, used, makespan)
    if isinstance(result, Result):
        for number, point in enumerate(result.front, 1):
            faults += (f"front, point {number}: {fault}" for fault in check(instance, point))
    return faults


def _exceeds(value: float, limit: float) -> bool:
    """Greater by more than the rounding of a decimal to a float."""
    return value - limit > 2e-9 + 1e-15 * abs(value)


def _route_faults(taking_place: list[Activity], solution: Solution) -> Iterator[str]:
    flexible = {activity.id: activity for activity in taking_place if activity.routes}
    for name, activity in flexible.items():
        if name not in solution.routes:
            yield f"activity {quoted(name)}: no route is chosen"
        elif all(route.id != solution.routes[name] for route in activity.routes):
            yield f"activity {quoted(name)}: it has no route {quoted(solution.routes[name])}"
    for name in solution.routes:
        if name not in flexible:
            yield f"routes: {quoted(name)} is not a flexible activity that takes place"


def _match_rows(taking_place: list[Activity], solution: Solution, work: _Work) -> Iterator[str]:
    """Fill `work` with each fixed activity's row and mode."""
    fixed = {activity.id: activity for activity in taking_place if activity.modes}
    seen = set()
    for row in solution.schedule:
        if row.activity not in fixed:
            fault = "it is scheduled, but is not a fixed activity that takes place"
        elif row.activity in seen:
            fault = "it is scheduled twice"
        elif (mode := fixed[row.activity].mode(row.resource, row.level)) is None:
            fault = f"it has no mode with resource {quoted(row.resource)} at level {quoted(row.level)}"
        elif not (abs(row.start) < 1e300 and abs(row.finish) < 1e300):
            fault = "its times are not finite"
        else:
            work[row.activity] = row, mode
            fault = ""
        seen.add(row.activity)
        if fault:
            yield f"activity {quoted(row.activity)}: {fault}"
    yield from (f"activity {quoted(name)}: missing from the schedule" for name in fixed if name not in seen)


def _follow_network(
    network: Sequence[Activity], opens: float, solution: Solution, work: _Work, faults: list[str]
) -> float:
    """Check the times of a list whose activities may start at `opens`, and return when it ends."""
    finish = {activity.id: work[activity.id][0].finish for activity in network if activity.modes}
    for activity in [*_flexible_in_order(network), *(a for a in network if a.modes)]:
        ready, reason = opens, "time starts at 0" if opens == 0 else f"its route cannot begin before {opens}"
        if activity.release is not None and activity.release > ready:
            ready, reason = activity.release, f"its release is {activity.release}"
        for before in activity.after:
            if finish[before.id] + before.lag > ready:
                ready = finish[before.id] + before.lag
                reason = f"its predecessor {quoted(before.id)} holds it until {ready}"
        found = []
        if activity.routes:
            route = next(r for r in activity.routes if r.id == solution.routes[activity.id])
            finish[activity.id] = _follow_network(route.activities, ready, solution, work, faults)
        else:
            row, mode = work[activity.id]
            if _exceeds(ready, row.start):
                found.append(f"it starts at {row.start}, but {reason}")
            due = row.start + mode.duration
            if _exceeds(row.finish, due) or _exceeds(due, row.finish):
                found.append(f"it runs from {row.start} to {row.finish}, but its duration is {mode.duration}")
        if activity.deadline is not None and _exceeds(finish[activity.id], activity.deadline):
            found.append(f"it finishes at {finish[activity.id]}, after its deadline {activity.deadline}")
        faults.extend(f"activity {quoted(activity.id)}: {fault}" for fault in found)
    return max(finish.values(), default=opens)


def _flexible_in_order(network: Sequence[Activity]) -> list[Activity]:
    """Flexible activities have no row, so their ends are worked out predecessors first."""
    flexible = {activity.id: activity for activity in network if activity.routes}
    followers = defaultdict(list)
    waits_for = dict.fromkeys(flexible, 0)
    for activity in flexible.values():
        for before in activity.after:
            if before.id in flexible:
                followers[before.id].append(activity)
                waits_for[activity.id] += 1
    ordered = [activity for activity in flexible.values() if not waits_for[activity.id]]
    for activity in ordered:
        for follower in followers[activity.id]:
            waits_for[follower.id] -= 1
            if not waits_for[follower.id]:
                ordered.append(follower)
    return ordered


def _capacity_faults(instance: Instance, work: _Work) -> Iterator[str]:
    changes: dict[str, list[tuple[float, int, str]]] = defaultdict(list)
    for row, mode in work.values():
        # Ending a hair early lets the next activity start at the same, rounded, moment.
        ends = row.finish - 2e-9 - 1e-15 * abs(row.finish)
        if ends > row.start:
            own = [] if mode.resource is None else [(mode.resource, 1)]
            for name, units in [*own, *mode.uses.items()]:
                changes[name] += (row.start, units, row.activity), (ends, -units, row.activity)
    for resource in instance.resources:
        load = 0
        holders: dict[str, None] = {}
        for time, units, name in sorted(changes[resource.id]):
            load += units
            if units > 0:
                holders[name] = None
            elif units < 0:
                holders.pop(name, None)
            if load > resource.capacity:
                yield (
                    f"resource {quoted(resource.id)}: at time {time} it is needed {load} times, "
                    f"but its capacity is {resource.capacity} ({', '.join(map(quoted, list(holders)[-5:]))})"
                )
                break


def _materials_used(taking_place: list[Activity], work: _Work) -> dict[str, float]:
    amounts = defaultdict(list)
    for user in [*(a.materials for a in taking_place), *(mode.materials for _, mode in work.values())]:
        for name, amount in user.items():
            amounts[name].append(amount)
    return defaultdict(float, {name: math.fsum(listed) for name, listed in amounts.items()})


def _figure_faults(
    instance: Instance, solution: Solution, work: _Work, used: dict[str, float], makespan: float
) -> Iterator[str]:
    overhead = instance.overhead * makespan
    resources = math.fsum(mode.rate * mode.duration + mode.cost for _, mode in work.values())
    materials = math.fsum(material.price * used[material.id] for material in instance.materials)
    total = overhead + resources + materials
    figures = [("makespan", solution.makespan, makespan), ("total_cost", solution.total_cost, total)]
    if solution.cost is not None:
        figures += [
            ("cost.overhead", solution.cost.overhead, overhead),
            ("cost.resources", solution.cost.resources, resources),
            ("cost.materials", solution.cost.materials, materials),
        ]
    for name, stated, actual in figures:
        if stated is None or not math.isclose(stated, actual, rel_tol=1e-9, abs_tol=1e-6):
            yield f"{name}: stated as {stated}, but the schedule gives {actual:.12g}"
    bound = solution.lower_bound if isinstance(solution, Result) else None
    if bound is not None and bound > total * (1 + 1e-9) + 1e-6:
        yield f"lower_bound: {bound} is above the schedule's own cost, {total:.12g}"
