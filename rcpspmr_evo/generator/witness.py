"""A greedy schedule of a generated project. Limits are then drawn around it, so that they can all be kept."""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ..model.fields import WEEKDAYS
from ..model.instance import Activity, Instance, Mode

_Event = tuple[str, bool]
"""An activity, and whether this is the end of a flexible one."""


class Placed(NamedTuple):
    start: float
    finish: float
    mode: Mode

    def at(self, end: str) -> float:
        """The moment that a letter of a link's type names."""
        return self.start if end == "S" else self.finish


class Witness:
    """Whatever is ready first goes last on the resource that suits it best. Links must point forward in the file.

    Every fifth activity that starts before `slips_until` takes longer than planned, as begun work does.
    """

    def __init__(self, instance: Instance, routes: Mapping[str, str], slips_until: float = 0) -> None:
        self.placed: dict[str, Placed] = {}
        self._instance, self._slips_until = instance, slips_until
        self._resources = {resource.id: resource for resource in instance.resources}
        self._free_at: dict[str, list[float]] = {
            resource.id: [0] * min(filter(None, [resource.capacity, *(p.capacity for p in resource.availability)]))
            for resource in instance.resources
        }
        self._family: dict[str, str | None] = {}
        self._setups = {(r.id, setup.from_, setup.to): setup.time for r in instance.resources for setup in r.setups}
        self._lead_time = max(material.lead_time for material in instance.materials)
        self._is_closed = cache(self._closed_on)
        self._start: dict[str, float] = {}
        self._finish: dict[str, float] = {}
        self._place_all({activity.id: activity for activity in instance.walk(routes)}, routes)
        self.makespan = max(self._finish.values())

    def _place_all(self, activities: Mapping[str, Activity], routes: Mapping[str, str]) -> None:
        followers = _followers(activities, routes)
        waits_for: dict[_Event, int] = defaultdict(int)
        for listed in followers.values():
            for event in listed:
                waits_for[event] += 1
        position = {name: number for number, name in enumerate(activities)}
        opens: dict[_Event, float] = defaultdict(int)
        ready = [(0.0, position[name], (name, False)) for name in activities if not waits_for[name, False]]
        while ready:
            _, _, event = heapq.heappop(ready)
            name, is_end = event
            if is_end:
                self._finish[name] = opens[event]
            elif activities[name].routes:
                self._start[name] = max(opens[event], self._linked_start(activities[name], 0))
            else:
                self._place(activities[name], opens[event])
            time = self._finish.get(name, self._start[name])
            for follower in followers[event]:
                # Links are looked up with their lags; only the borders of routes are passed on here.
                if follower[1] or (activities[name].routes and not is_end):
                    opens[follower] = max(opens[follower], time)
                waits_for[follower] -= 1
                if not waits_for[follower]:
                    heapq.heappush(ready, (time, position[follower[0]], follower))

    def _linked_start(self, activity: Activity, duration: float) -> float:
        starts = [self._lead_time if any(activity.materials.values()) else 0]
        for link in activity.after:
            if link.id in self._start:
                origin = (self._start if link.type[0] == "S" else self._finish)[link.id]
                starts.append(origin + link.lag - (duration if link.type[1] == "F" else 0))
        return max(starts)

    def _place(self, activity: Activity, opens: float) -> None:
        def cost(option: Placed) -> float:
            share = self._instance.overhead / len(self._resources)
            return 3 * share * option.finish + option.mode.rate * option.mode.duration

        options = (self._earliest(activity, mode, mode.duration, opens) for mode in activity.modes)
        best = min(filter(None, options), key=lambda option: (cost(option), option.finish))
        if best.start < self._slips_until and len(self.placed) % 5 == 0:
            best = self._earliest(activity, best.mode, best.mode.duration * 5 // 4, opens) or best
        self.placed[activity.id] = best
        self._start[activity.id], self._finish[activity.id] = best.start, best.finish
        for name, units in best.mode.demands.items() if best.mode.duration else ():
            self._free_at[name] = sorted([*self._free_at[name][units:], *[best.finish] * units])
            self._family[name] = activity.family

    def _earliest(self, activity: Activity, mode: Mode, duration: float, opens: float) -> Placed | None:
        start = max(opens, self._linked_start(activity, mode.duration))
        if not duration:
            return Placed(start, start, mode)
        for name, units in mode.demands.items():
            setup = self._setups.get((name, self._family.get(name), activity.family or ""), 0)
            start = max(start, self._free_at[name][units - 1] + setup)
        resource = self._resources[mode.resource or ""]
        if not (resource.days or resource.availability):
            return Placed(start, start + duration, mode)
        if resource.days and activity.interrupt == "never":
            return None
        finish, worked = start, 0
        while worked < duration:
            finish += 1
            if not self._is_closed(resource.id, finish - 1):
                worked += 1
            elif not worked or activity.interrupt == "never":
                start, worked = finish, 0
        return Placed(start, finish, mode)

    def _closed_on(self, name: str, day: float) -> bool:
        resource, instance = self._resources[name], self._instance
        if resource.days and instance.calendar and WEEKDAYS[instance.calendar.date(day).weekday()] not in resource.days:
            return True
        return any(instance.morning(p.from_) <= day < instance.evening(p.to or 0) for p in resource.availability)


def _followers(activities: Mapping[str, Activity], routes: Mapping[str, str]) -> dict[_Event, list[_Event]]:
    def end(name: str) -> _Event:
        return name, bool(activities[name].routes)

    followers = defaultdict(list)
    for name, activity in activities.items():
        for link in activity.after:
            if link.id in activities:
                followers[end(link.id)].append((name, False))
        for route in activity.routes:
            for member in route.activities if route.id == routes[name] else ():
                followers[name, False].append((member.id, False))
                followers[end(member.id)].append(end(name))
    return followers
