"""The independent judge of a schedule, with a file for each rule.

It reads only the instance and the solution, in the user's own units. It shares no code with the decoder or
the CP model, so a mistake in either cannot hide here.
"""

from ..errors import InputError
from ..model.instance import Instance
from ..model.result import Result, Solution
from . import actuals, calendars, capacity, costs, interruptions, investment, links, orders, requires, setups
from .schedule import Schedule


def check(instance: Instance, result: Solution) -> list[str]:
    """Everything that is wrong with a result's schedule, one sentence each. Empty means correct."""
    if isinstance(result, Result) and not result.feasible:
        return [f"the result holds no schedule: its status is {result.status}"]
    schedule = Schedule(instance, result)
    faults = [*schedule.mismatches, *orders.malformed(schedule)] or links.time_flexible_activities(schedule)
    if faults:
        return faults  # times and costs mean nothing until it is clear what takes place
    try:
        faults = _rule_faults(schedule)
    except InputError as beyond_the_calendar:
        return [str(beyond_the_calendar)]
    if isinstance(result, Result):
        for number, point in enumerate(result.front, 1):
            faults += (f"front, point {number}: {fault}" for fault in check(instance, point))
    return faults


def _rule_faults(schedule: Schedule) -> list[str]:
    opening = {resource.id: calendars.Opening(schedule.instance, resource) for resource in schedule.instance.resources}
    faults = [*requires.faults(schedule), *links.faults(schedule), *actuals.faults(schedule, opening)]
    faults += interruptions.faults(schedule, opening)
    faults += calendars.date_faults(schedule)
    loads = capacity.loads(schedule, opening)
    changeovers = setups.changeovers(schedule)
    uses = orders.uses(schedule)
    return [
        *faults,
        *(load.overload for load in loads.values() if load.overload),
        *setups.faults(changeovers),
        *orders.faults(schedule, uses),
        *investment.faults(schedule, loads),
        *costs.faults(schedule, costs.by_kind(schedule, loads, changeovers, uses)),
    ]
