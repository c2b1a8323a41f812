"""A project with what has happened so far, and with the routes that are decided."""

import dataclasses
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ..errors import InputError, quoted
from ..model.instance import Activity, Actual, Instance, Moment
from ..model.numbers import exact, plain
from ..model.result import ScheduledActivity, Solution
from ..model.validation import settled_routes
from .routes import choices_leading_to, with_routes


def under_way(instance: Instance, keep: Solution | None, now: Moment | None, routes: Mapping[str, str]) -> Instance:
    if now is not None:
        instance = dataclasses.replace(instance, now=now)
    if keep is not None:
        instance = _with_kept(instance, on_calendar_of(instance, keep))
    return with_routes(instance, routes) if routes else instance


def on_calendar_of(instance: Instance, plan: Solution) -> Solution:
    """The plan's dates hold, even if the project's start or its holidays have changed since."""
    if (calendar := instance.calendar) is None:
        return plan

    def moved(row: ScheduledActivity) -> ScheduledActivity:
        if None in (dates := (row.start_date, row.finish_date)) or calendar.dates(row.start, row.finish) == dates:
            return row
        assert row.start_date and row.finish_date
        start, finish = exact(row.start), exact(row.finish)
        late = calendar.evening(row.finish_date) - max(math.ceil(finish), 1)
        early = calendar.morning(row.start_date) - math.floor(start) if finish > start else late
        parts = tuple((plain(exact(a) + early), plain(exact(b) + early)) for a, b in row.parts or () if early == late)
        start = max(start + early, 0)
        return dataclasses.replace(
            row, start=plain(start), finish=plain(max(finish + late, start)), parts=parts or None
        )

    return dataclasses.replace(plan, schedule=[moved(row) for row in plan.schedule])


def with_fixed(instance: Instance, changed: Callable[[Activity], Activity]) -> Instance:
    """With each fixed activity replaced."""

    def network(activities: Sequence[Activity]) -> list[Activity]:
        return [changed(activity) if activity.modes else flexible(activity) for activity in activities]

    def flexible(activity: Activity) -> Activity:
        routes = [dataclasses.replace(route, activities=network(route.activities)) for route in activity.routes]
        return dataclasses.replace(activity, routes=routes)

    return dataclasses.replace(instance, activities=network(instance.activities))


def _with_kept(instance: Instance, plan: Solution) -> Instance:
    fixed = {activity.id: activity for activity in instance.walk() if activity.modes}
    if not any(row.activity in fixed for row in plan.schedule):
        cause = "names none of this project's activities" if plan.schedule else "holds no schedule"
        raise InputError(f"the plan to keep {cause}")
    if instance.now is None:
        warnings.warn("there is no now, so nothing counts as begun; give --now to keep what has", stacklevel=2)
        return instance
    now, around, begun = (
        instance.morning(instance.now),
        choices_leading_to(instance),
        settled_routes(instance.activities),
    )
    past = {row.activity: row for row in plan.schedule if row.start < now}
    _warn("the kept plan has begun activities that the project no longer has", (n for n in past if n not in fixed))
    past = {name: row for name, row in past.items() if name in fixed and not fixed[name].actual}
    elsewhere = [name for name in past if any(begun.get(owner, r) != r for owner, r in around[name].items())]
    _warn("work has begun on another route, so these are not kept", elsewhere)
    kept = {name: _actual(fixed[name], row) for name, row in past.items() if name not in elsewhere}
    _warn(
        "these are kept as begun, though a predecessor now ends later; give them an actual if they did not start so",
        _overtaking(instance, kept),
    )
    return with_fixed(instance, lambda a: dataclasses.replace(a, actual=kept[a.id]) if a.id in kept else a)


def _actual(activity: Activity, row: ScheduledActivity) -> Actual:
    if activity.mode(row.resource, row.level) is None:
        way = f"{quoted(row.resource)} at level {quoted(row.level)}"
        raise InputError(f"activity {quoted(activity.id)}: the kept plan began it by {way}, but that mode is gone")
    return Actual(row.start, row.finish, row.resource, row.level, row.parts or ())


def _overtaking(instance: Instance, kept: Mapping[str, Actual]) -> Iterator[str]:
    """Those that the file's own facts would have held up, also through the links of flexible activities."""
    activities, around = {activity.id: activity for activity in instance.walk()}, choices_leading_to(instance)
    known: dict[tuple[str, str], float] = {}  # by activity, and S or F
    for activity in activities.values():
        if fact := activity.actual:
            known[activity.id, "S"] = instance.morning(fact.start)
            for name in (activity.id, *around[activity.id]):
                known[name, "F"] = max(known.get((name, "F"), 0), instance.evening(fact.finish))
    for name, actual in kept.items():
        own = {"S": instance.morning(actual.start), "F": instance.evening(actual.finish)}
        links = (link for owner in (name, *around[name]) for link in activities[owner].after)
        if any(known.get((x.id, x.type[0]), -math.inf) + x.lag > own[x.type[1]] + 1e-9 for x in links):
            yield name


def _warn(text: str, names: Iterable[str]) -> None:
    if listed := list(names):
        more = f" and {len(listed) - 5} more" * (len(listed) > 5)
        warnings.warn(f"{text}: {', '.join(map(quoted, listed[:5]))}{more}", stacklevel=3)
