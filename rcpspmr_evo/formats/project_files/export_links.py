"""A plan's links as MS Project can hold them: between tasks, one for each pair, and with no cycle."""

from collections import defaultdict
from collections.abc import Container
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ...model.instance import Activity, Instance, Predecessor
from ...model.result import Solution
from .notes import Notes

_Moment = tuple[str, str]  # an activity, and S or F
_Waits = dict[_Moment, list[tuple[_Moment, float]]]


def task_links(instance: Instance, solution: Solution, notes: Notes) -> dict[str, dict[str, Predecessor]]:
    """By task and predecessor."""
    activities = {activity.id: activity for activity in instance.walk(solution.routes)}
    time = {(row.activity, end): at for row in solution.schedule for end, at in (("S", row.start), ("F", row.finish))}
    waits, links = _waits(activities, solution), dict[str, dict[str, Predecessor]]()
    for name in (activity.id for activity in activities.values() if activity.modes):
        found = [
            (time[name, end] - time[source] - lag, Predecessor(source[0], lag, source[1] + end))  # type: ignore[arg-type]
            for end in "SF"
            for source, lag in _through_routes((name, end), waits, solution.routes).items()
            if source in time and source[0] != name
        ]
        links[name] = {link.id: link for _, link in sorted(found, key=lambda each: -each[0])}
        if len(links[name]) < len(found):
            notes.add("MS Project has one link between two tasks, so only the tightest is written", name)
        if any(link.max_lag is not None for link in activities[name].after):
            notes.add("MS Project has no maximum lags, so they are not written", name)
    while True:
        try:
            TopologicalSorter(links).prepare()
            return links
        except CycleError as error:
            before, after = max(pairwise(error.args[1]), key=lambda pair: time[pair[0], "S"] - time[pair[1], "S"])
            del links[after][before]
            notes.add("MS Project has no cycles of links, so the one that leads back is not written", after)


def _waits(activities: dict[str, Activity], solution: Solution) -> _Waits:
    waits: _Waits = defaultdict(list)
    for name, activity in activities.items():
        for link in activity.after:
            if link.id in activities:
                waits[name, link.type[1]].append(((link.id, link.type[0]), link.lag))
        for route in (route for route in activity.routes if route.id == solution.routes[name]):
            inside = {member.id for member in route.activities}
            plain = [
                (link.id, member.id)
                for member in route.activities
                for link in member.after
                if link.id in inside and link.type == "FS" and link.lag >= 0
            ]
            last, first = inside - {a for a, _ in plain}, inside - {b for _, b in plain}
            waits[name, "F"] += [((member, "F"), 0) for member in sorted(last)] or [((name, "S"), 0)]
            for member in first:
                waits[member, "S"].append(((name, "S"), 0))
    return waits


def _through_routes(target: _Moment, waits: _Waits, flexible: Container[str]) -> dict[_Moment, float]:
    """The longest lag from each moment, passing through the starts and ends of flexible activities."""
    lags: dict[_Moment, float] = {}
    waiting = list(waits.get(target, ()))
    while waiting:
        source, lag = waiting.pop()
        if source not in lags or lag > lags[source] + 1e-9:
            lags[source] = lag
            if source[0] in flexible:
                waiting += ((earlier, lag + more) for earlier, more in waits.get(source, ()))
    return lags
