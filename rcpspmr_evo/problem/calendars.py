"""When resources are closed, and their capacity otherwise. Both are lists of periods, whatever the unit of time."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..model.calendar import Calendar
from ..model.fields import WEEKDAYS
from ..model.instance import Instance, Resource
from .arrays import NO_DEADLINE
from .grid import TimeGrid


class Steps(NamedTuple):
    """A resource's capacity, and the load of work that has begun, from each `time` on. The first time is 0.

    Both stay as they are while the resource is closed: whoever holds it then, held it just before too.
    """

    time: Array
    capacity: Array
    begun: Array


def highest_capacity(resource: Resource) -> int:
    return max([resource.capacity, *(period.capacity for period in resource.availability)])


def has_days_off(instance: Instance, resource: Resource) -> bool:
    return (
        instance.calendar is not None
        and not set(resource.days or ()) >= set(instance.calendar.days)
        and resource.days is not None
    )


def capacity_changes(instance: Instance, resource: Resource, grid: TimeGrid) -> tuple[Array, Array]:
    """By its `availability`: the ticks from 0 at which the capacity changes, and to what."""
    changes = {0: resource.capacity}
    for period in sorted(resource.availability, key=lambda period: instance.morning(period.from_)):
        opens = max(grid.ticks(instance.morning(period.from_)), 0)
        closes = NO_DEADLINE if period.to is None else grid.ticks(instance.evening(period.to))
        if closes > opens:
            changes.update({opens: period.capacity, closes: resource.capacity})
    changes.pop(NO_DEADLINE, None)
    times, capacities = np.array(sorted(changes.items()), np.int64).T
    return times, capacities


def closed_periods(instance: Instance, grid: TimeGrid, horizon: int) -> list[Array]:
    """By resource: rows of (from, to), in order and apart. Days off are listed up to the horizon, which ends all."""
    days_off: dict[Sequence[str] | None, Array] = {}
    closed, weekdays = [], np.zeros(0, np.int64)
    for resource in instance.resources:
        times, capacities = capacity_changes(instance, resource, grid)
        periods = [np.stack([times, np.append(times[1:], horizon + 1)], axis=1)[capacities == 0]]
        if instance.calendar and has_days_off(instance, resource):
            if resource.days not in days_off:
                weekdays = weekdays if days_off else _weekdays(instance.calendar, math.ceil(horizon * grid.tick) + 1)
                days_off[resource.days] = _days_off(weekdays, resource.days or (), grid)
            periods.append(days_off[resource.days])
        closed.append(union(np.minimum(each, horizon + 1) for each in periods))
    return closed


def union(lists: Iterable[Array]) -> Array:
    periods = np.concatenate([np.zeros((0, 2), np.int64), *lists])
    periods = periods[periods[:, 0] < periods[:, 1]]
    if not len(periods):
        return periods
    periods = periods[np.argsort(periods[:, 0], kind="stable")]
    reach = np.maximum.accumulate(periods[:, 1])
    apart = periods[1:, 0] > reach[:-1]
    return np.stack([periods[np.append(True, apart), 0], reach[np.append(apart, True)]], axis=1)


def open_parts(start: int, finish: int, closed: Array) -> list[tuple[int, int]]:
    """A stretch without the closed periods that lie strictly inside it."""
    inside = closed[np.searchsorted(closed[:, 0], start, "right") : np.searchsorted(closed[:, 1], finish)]
    ends = [start, *inside.ravel().tolist(), finish]
    return list(zip(ends[::2], ends[1::2], strict=True))


def steps_of(changes: tuple[Array, Array], begun: Sequence[tuple[int, int, int]], closed: Array) -> Steps:
    """`begun` has the start, finish and units of each holding of work that has begun."""
    moments = np.unique(np.array([*changes[0], *(end for holding in begun for end in holding[:2])], np.int64))
    if len(closed):
        period = np.searchsorted(closed[:, 0], moments, "right") - 1
        moments = np.unique([0, *np.where(period >= 0, np.maximum(moments, closed[period, 1]), moments)])
    capacity = changes[1][np.searchsorted(changes[0], moments, "right") - 1]
    load = np.zeros(len(moments) + 1, np.int64)
    for start, finish, units in begun:
        load[np.searchsorted(moments, start)] += units
        load[np.searchsorted(moments, finish)] -= units
    load = np.cumsum(load)[:-1]
    changed = np.append(True, (np.diff(capacity) != 0) | (np.diff(load) != 0))
    return Steps(moments[changed], capacity[changed], load[changed])


def _weekdays(calendar: Calendar, count: int) -> Array:
    """Of so many working days, from the first."""
    week = np.array([day in calendar.days for day in WEEKDAYS])
    start, holidays = np.array([calendar.start], "M8[D]"), np.array(calendar.holidays, "M8[D]")
    dates = np.busday_offset(start, np.arange(count), "forward", week, holidays)
    return (dates.astype(np.int64) + 3) % 7  # day 0 is a Thursday


def _days_off(weekdays: Array, days: Sequence[str], grid: TimeGrid) -> Array:
    off = ~np.array([day in days for day in WEEKDAYS])[weekdays]
    return np.flatnonzero(np.diff(off, prepend=False, append=False)).reshape(-1, 2) * grid.ticks(1)
