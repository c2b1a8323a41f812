"""A project's limits in the planner's words, and the project with only some of them."""

import dataclasses
import datetime
from collections.abc import Collection, Iterator, Sequence

from ..errors import quoted
from ..model.explanation import Limit
from ..model.instance import Activity, Availability, Instance, Material, Mode, Moment, Predecessor, Resource, Route

_ENDS = {"F": "finishes", "S": "starts"}


def limits_of(instance: Instance) -> list[Limit]:
    """All but the least lags. Those that a planner can change most easily come last."""
    found = [limit for resource in instance.resources for limit in _of_resource(resource)]
    found += (limit for material in instance.materials for limit in _of_material(material))
    found += (limit for activity in instance.walk() for limit in _of_activity(activity))
    return list(dict.fromkeys([*found, *_of_project(instance)]))


def links_of(instance: Instance) -> list[Limit]:
    return list(dict.fromkeys(_least_lag(a, link) for a in instance.walk() for link in a.after if not a.actual))


def keeping(instance: Instance, limits: Collection[Limit]) -> Instance:
    """Without the other limits and links, and without any cost, so that a search ends at its first schedule."""
    held, of_project = set(limits), set(_of_project(instance))  # an activity may bear the project's name
    kept = {(limit.id, limit.field, limit.other) for limit in held - of_project}
    dates = {limit.field for limit in held & of_project}
    plenty = 1 + sum(
        max((max(mode.demands.values(), default=0) for mode in a.modes), default=0) for a in instance.walk()
    )

    def network(activities: Sequence[Activity]) -> list[Activity]:
        return [relaxed(activity) for activity in activities]

    def relaxed(activity: Activity) -> Activity:
        name = activity.id
        return dataclasses.replace(
            activity,
            modes=[_free(mode) for mode in activity.modes],
            routes=[
                Route(r.id, network(r.activities), requires=r.requires if (name, "requires", r.id) in kept else {})
                for r in activity.routes
            ],
            after=[
                link if link.max_lag is None or _most_lag(activity, link) in held else _without_most(link)
                for link in activity.after
                if _least_lag(activity, link) in held
            ],
            release=activity.release if (name, "release", None) in kept else None,
            deadline=activity.deadline if (name, "deadline", None) in kept else None,
            interrupt="breaks"
            if activity.interrupt == "never" and not activity.actual and (name, "interrupt", None) not in kept
            else activity.interrupt,
            due=None,
            late=0,
            early=0,
            payment=0,
        )

    return Instance(
        name=instance.name,
        overhead=0,
        calendar=instance.calendar,
        deadline=instance.deadline if "deadline" in dates else None,
        now=instance.now if "now" in dates else None,
        resources=[_relaxed_resource(resource, kept, plenty) for resource in instance.resources],
        materials=[
            Material(
                material.id,
                stock=material.stock if (material.id, "stock", None) in kept else None,
                lead_time=material.lead_time * ((material.id, "lead_time", None) in kept),
            )
            for material in instance.materials
        ],
        activities=network(instance.activities),
    )


def _relaxed_resource(resource: Resource, kept: Collection[tuple[str, str, str | None]], plenty: int) -> Resource:
    has = {field for field in ("capacity", "availability", "days", "setups") if (resource.id, field, None) in kept}
    periods = resource.availability if "availability" in has else ()
    capacity = resource.capacity if periods else max([resource.capacity, *(p.capacity for p in resource.availability)])
    setups = [dataclasses.replace(setup, cost=0) for setup in resource.setups if {"capacity", "setups"} <= has]
    if "capacity" not in has:
        capacity = plenty
        periods = [period for period in periods if period.capacity < resource.capacity]
    return Resource(
        resource.id, capacity, days=resource.days if "days" in has else None, availability=periods, setups=setups
    )


def _free(mode: Mode) -> Mode:
    return dataclasses.replace(mode, rate=0, cost=0) if mode.rate or mode.cost else mode


def _without_most(link: Predecessor) -> Predecessor:
    return dataclasses.replace(link, max_lag=None)


def _of_project(instance: Instance) -> Iterator[Limit]:
    if instance.now is not None:
        yield Limit(instance.name, "now", f"nothing new starts before {_at(instance.now)}")
    if instance.deadline is not None:
        yield Limit(instance.name, "deadline", f"the project must end by {_at(instance.deadline)}")


def _of_resource(resource: Resource) -> Iterator[Limit]:
    name, units = quoted(resource.id), f"{resource.capacity} unit{'s' * (resource.capacity != 1)}"
    yield Limit(resource.id, "capacity", f"{name} has only {units}")
    if any(setup.time for setup in resource.setups):
        yield Limit(resource.id, "setups", f"{name} needs time for its set-ups")
    if resource.days is not None:
        yield Limit(resource.id, "days", f"{name} works only on {', '.join(resource.days) or 'no day'}")
    if periods := resource.availability:
        more = f", and has {len(periods) - 3} more such periods" if len(periods) > 3 else ""
        yield Limit(resource.id, "availability", f"{name} {', '.join(map(_period, periods[:3]))}{more}")


def _period(period: Availability) -> str:
    until = "on" if period.to is None else f"to {period.to}"
    return f"{f'has {period.capacity}' if period.capacity else 'is away'} from {_at(period.from_)} {until}"


def _of_material(material: Material) -> Iterator[Limit]:
    if material.lead_time:
        yield Limit(material.id, "lead_time", f"{quoted(material.id)} cannot arrive before time {material.lead_time}")
    if material.stock is not None:
        yield Limit(material.id, "stock", f"the stock of {quoted(material.id)} is {material.stock}")


def _of_activity(activity: Activity) -> Iterator[Limit]:
    if activity.actual:
        return
    name = _called(activity)
    if activity.interrupt == "never":
        yield Limit(activity.id, "interrupt", f"{name} must be done in one stretch")
    for route in activity.routes:
        if route.requires:
            needs = " and ".join(
                f"{quoted(other)} by {' or '.join(map(quoted, dict.fromkeys(ids)))}"
                if ids
                else f"that {quoted(other)} is not done"
                for other, ids in route.requires.items()
            )
            yield Limit(activity.id, "requires", f"{name} by route {quoted(route.id)} requires {needs}", route.id)
    yield from (_most_lag(activity, link) for link in activity.after if link.max_lag is not None)
    if activity.release:
        yield Limit(activity.id, "release", f"{name} cannot start before {_at(activity.release)}")
    if activity.deadline is not None:
        yield Limit(activity.id, "deadline", f"{name} must finish by {_at(activity.deadline)}")


def _least_lag(activity: Activity, link: Predecessor) -> Limit:
    wait = f"at least {link.lag} " if link.lag else ""
    return Limit(activity.id, "after", _link_text(activity, link, wait), link.id)


def _most_lag(activity: Activity, link: Predecessor) -> Limit:
    return Limit(activity.id, "max_lag", _link_text(activity, link, f"at most {link.max_lag} "), link.id)


def _link_text(activity: Activity, link: Predecessor, wait: str) -> str:
    return f"{_called(activity)} {_ENDS[link.type[1]]} {wait}after {quoted(link.id)} {_ENDS[link.type[0]]}"


def _called(activity: Activity) -> str:
    return quoted(activity.id) + (f" ({activity.name})" if activity.name not in (None, activity.id) else "")


def _at(moment: Moment) -> str:
    return str(moment) if isinstance(moment, datetime.date) else f"time {moment}"
