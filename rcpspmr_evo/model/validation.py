"""The rules that tie an instance's parts together: unique ids, known references, nothing that contradicts itself."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import TYPE_CHECKING

from ..errors import InputError, naming, quoted, unknown
from ..input_limits import MAX_ACTIVITIES, MAX_NESTING
from .precedence import plain_order

if TYPE_CHECKING:
    from .instance import Activity, Instance, Resource

_FIXED_ONLY = ("family", "due", "late", "early", "payment", "actual")
_fixed_only = attrgetter(*_FIXED_ONLY)


def validate(instance: Instance) -> None:
    if not instance.activities:
        raise InputError("activities: the project has none")
    resources = _unique((resource.id for resource in instance.resources), "resources")
    materials = _unique((material.id for material in instance.materials), "materials")
    networks = _networks(instance)
    _unique((activity.id for network in networks for activity in network), "activities")
    everywhere = {activity.id: activity for network in networks for activity in network}
    _check_moments(instance, now=instance.now, deadline=instance.deadline)
    if instance.discount and instance.deadline is None:
        raise InputError("discount: it needs the project's deadline, or every cost could be put off for ever")
    for resource in instance.resources:
        with naming(f"resource {quoted(resource.id)}"):
            _check_resource(instance, resource)
    for network in networks:
        for activity in network:
            try:
                _check_links(activity, everywhere)
                _check_references(activity, resources, materials)
                _check_dates(instance, activity)
            except InputError as error:
                raise InputError(f"activity {quoted(activity.id)}: {error}") from None
        plain_order(network)
    if any(activity.actual for activity in everywhere.values()):
        settled_routes(instance.activities)


def settled_routes(network: Sequence[Activity]) -> dict[str, str]:
    """By flexible activity: the route on which work has begun."""
    settled: dict[str, str] = {}
    for activity in network:
        for route in activity.routes:
            inner = settled_routes(route.activities)
            if inner or any(member.actual for member in route.activities):
                if (other := settled.setdefault(activity.id, route.id)) != route.id:
                    raise InputError(
                        f"activity {quoted(activity.id)}: work has begun on its routes {quoted(other)} and "
                        f"{quoted(route.id)}, but only one can take place"
                    )
                settled.update(inner)
    return settled


def _networks(instance: Instance) -> list[Sequence[Activity]]:
    found = [(instance.activities, 0)]
    count = 0
    for network, depth in found:
        count += len(network)
        if count > MAX_ACTIVITIES:
            raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")
        for activity in network:
            if activity.routes and depth >= MAX_NESTING:
                place = f"activity {quoted(activity.id)}"
                raise InputError(f"{place}: routes nest deeper than the limit of {MAX_NESTING}")
            found.extend((route.activities, depth + 1) for route in activity.routes)
    return [network for network, _ in found]


def _unique(names: Iterable[str], place: str) -> dict[str, None]:
    seen: dict[str, None] = {}
    for name in names:
        if name in seen:
            raise InputError(f"{place}: duplicate id {quoted(name)}")
        seen[name] = None
    return seen


def _check_links(activity: Activity, everywhere: Mapping[str, Activity]) -> None:
    for link in activity.after:
        if link.id not in everywhere:
            raise InputError(unknown("predecessor", link.id, (name for name in everywhere if name != activity.id)))
        if link.type == "FS" and link.max_lag is None:
            continue
        place, from_flexible = f"the link from {quoted(link.id)}", bool(everywhere[link.id].routes)
        if from_flexible and link.type[0] == "S":
            raise InputError(f"{place} is {link.type}, but a link leaves a flexible activity at its finish")
        if activity.routes and link.type[1] == "F":
            raise InputError(f"{place} is {link.type}, but a link enters a flexible activity at its start")
        if link.max_lag is not None and (from_flexible or activity.routes):
            raise InputError(f"{place} has a max_lag, which a link of a flexible activity cannot have")
    for route in activity.routes:
        for name, allowed in route.requires.items():
            with naming(f"route {quoted(route.id)}: requires"):
                if name not in everywhere or not everywhere[name].routes:
                    raise InputError(
                        unknown("flexible activity", name, (a.id for a in everywhere.values() if a.routes))
                    )
                _require(allowed, [option.id for option in everywhere[name].routes], f"route of {quoted(name)},")


def _check_references(activity: Activity, resources: Collection[str], materials: Collection[str]) -> None:
    _unique((route.id for route in activity.routes), "routes")
    _require(activity.materials, materials, "material")
    ways = set()
    for number, mode in enumerate(activity.modes, 1):
        try:
            if mode.resource is not None and mode.resource not in resources:
                raise InputError(unknown("resource", mode.resource, resources))
            if mode.uses or mode.materials:
                _require(mode.uses, resources, "resource")
                _require(mode.materials, materials, "material")
            if (mode.resource, mode.level) in ways:
                who = "no resource" if mode.resource is None else f"resource {quoted(mode.resource)}"
                raise InputError(f"a second mode with {who} at level {quoted(mode.level)}; rename its level")
        except InputError as error:
            raise InputError(f"mode {number}: {error}") from None
        ways.add((mode.resource, mode.level))


def _check_dates(instance: Instance, activity: Activity) -> None:
    if activity.routes:
        given = [name for name, value in zip(_FIXED_ONLY, _fixed_only(activity), strict=True) if value not in (None, 0)]
        if given or activity.interrupt != "breaks":
            name = given[0] if given else "interrupt"
            raise InputError(f"{name} is for fixed activities; give it to those on the routes, or to one that follows")
    if activity.release or activity.deadline or activity.due:
        _check_moments(instance, release=activity.release, deadline=activity.deadline, due=activity.due)
    if activity.due is None and (activity.late or activity.early):
        raise InputError(f"{'late' if activity.late else 'early'} is a cost for missing a target, so it needs due")
    if (actual := activity.actual) is None:
        return
    with naming("actual"):
        start, finish = instance.morning(actual.start), instance.evening(actual.finish)
        if start < 0:
            raise InputError(f"its start {actual.start} is before the calendar's; let the calendar start earlier")
        if finish < start:
            raise InputError(f"its finish {actual.finish} is before its start {actual.start}")
        if actual.parts and (actual.parts[0][0], actual.parts[-1][1]) != (start, finish):
            raise InputError("its parts must begin at its start and end at its finish")
        if len(activity.actual_modes) != 1:
            ways = ", ".join(f"{quoted(mode.resource)} at level {quoted(mode.level)}" for mode in activity.modes[:8])
            raise InputError(f"its resource and level must name one of the modes: {ways}")


def _check_resource(instance: Instance, resource: Resource) -> None:
    if resource.days is not None and instance.calendar is None:
        raise InputError("days: weekdays need a calendar with the project's start")
    periods = []
    for period in resource.availability:
        with naming(f"availability from {period.from_}"):
            opens = instance.morning(period.from_)
            closes = math.inf if period.to is None else instance.evening(period.to)
            if closes < opens:
                raise InputError(f"it ends at {period.to}, before it begins")
        if closes > opens:
            periods.append((opens, closes, str(period.from_)))
    for (_, closes, first), (opens, _, second) in pairwise(sorted(periods)):
        if opens < closes:
            raise InputError(f"availability: the periods from {first} and from {second} overlap")
    if resource.setups and max([resource.capacity, *(period.capacity for period in resource.availability)]) > 1:
        raise InputError("setups need a resource of capacity 1; list each of its units as a resource")
    pairs = set()
    for setup in resource.setups:
        if (setup.from_, setup.to) in pairs:
            before = "the start" if setup.from_ is None else quoted(setup.from_)
            raise InputError(f"setups: the change from {before} to {quoted(setup.to)} is listed twice")
        pairs.add((setup.from_, setup.to))


def _check_moments(instance: Instance, **moments: object) -> None:
    for name, moment in moments.items():
        if instance.calendar is None and not isinstance(moment, int | float | None):
            raise InputError(f"{name}: the date {moment} needs a calendar with the project's start")


def _require(names: Iterable[str], known: Collection[str], kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(unknown(kind, name, known))
