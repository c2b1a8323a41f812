"""Capacity that is bought by the peak load."""

import math
from collections.abc import Iterator, Mapping

from ..errors import quoted
from .capacity import Load
from .schedule import Schedule


def cost(schedule: Schedule, loads: Mapping[str, Load]) -> float:
    return math.fsum(resource.investment * loads[resource.id].peak for resource in schedule.instance.resources)


def faults(schedule: Schedule, loads: Mapping[str, Load]) -> Iterator[str]:
    """A result need not state its peaks, but those that it states must be all, and right."""
    if not (stated := schedule.solution.peaks):
        return
    bought = [resource.id for resource in schedule.instance.resources if resource.investment]
    for name in dict.fromkeys([*bought, *stated]):
        if name not in loads:
            yield f"peaks: {quoted(name)} is not a resource"
        elif stated.get(name, 0) != loads[name].peak:
            yield f"peaks: {quoted(name)} is stated as {stated.get(name)}, but the schedule gives {loads[name].peak}"
