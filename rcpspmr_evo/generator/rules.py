"""Adds the rules beyond the paper's to a generated project, which stays feasible."""

import datetime
import math
import random
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace

from ..errors import InputError, unknown
from ..model.calendar import Calendar
from ..model.fields import WEEKDAYS
from ..model.instance import Actual, Availability, Instance, Predecessor, Resource, Setup
from .draft import Draft
from .witness import Witness

GROUPS = {
    "links": ("links", "requires"),
    "time": ("calendars", "interruptions", "setups"),
    "money": ("due_dates", "payments", "investment", "orders", "discount"),
    "underway": ("actuals",),
}
_RULES = tuple(rule for group in GROUPS.values() for rule in group)
_MEANINGS = {**{rule: (rule,) for rule in _RULES}, **GROUPS, "all": _RULES}
_FAMILIES = ("red", "white", "blue", "black")
_POOL = "helpers"
_YEAR = 250
_LONGEST_WITH_CALENDAR = 1000


def named_rules(names: str | Iterable[str]) -> set[str]:
    """From groups and single rules, in a list or with commas between them."""
    found: set[str] = set()
    for name in ",".join([names] if isinstance(names, str) else map(str, names)).split(","):
        if key := name.strip().lower().replace("-", "_"):
            if key not in _MEANINGS:
                raise InputError(
                    f"rules: {unknown('rule', name.strip(), _MEANINGS)} (groups: {', '.join(GROUPS)}, all)"
                )
            found.update(_MEANINGS[key])
    return found


def with_rules(plain: Instance, rules: set[str], rng: random.Random) -> Instance:
    """First come the rules that can only delay work, then a schedule under them, then limits that it keeps."""
    draft = Draft(plain, rng)
    for rule, add in _BEFORE_THE_SCHEDULE.items():
        if rule in rules:
            add(draft)
    now = max(1, draft.span // 5) if "actuals" in rules else 0
    draft.witness = Witness(draft.instance(), draft.routes, now)
    if "links" in rules:
        _max_lags(draft)
    if rules & {"links", "discount"}:
        draft.fields["deadline"] = math.ceil(1.3 * draft.witness.makespan) + draft.duration
    if "discount" in rules:
        draft.fields["discount"] = float(f"{0.3 / draft.fields['deadline']:.1g}")
    if "due_dates" in rules:
        _due_dates(draft)
    if "actuals" in rules:
        _actuals(draft, now)
    return draft.instance()


def _links(draft: Draft) -> None:
    """A quarter of the links overlap or wait, and some lead into and out of routes."""
    rng, fixed = draft.rng, {activity.id for activity in draft.fixed}
    links = [(a, number) for a in draft.fixed for number, link in enumerate(a.after) if link.id in fixed]
    for activity, number in draft.some(links, 0.25):
        kind, sign = rng.choice([("SS", 1), ("SS", 1), ("FF", 1), ("FF", 1), ("FS", -1), ("FS", 1), ("SF", 2)])
        lag = sign * draft.part_of(draft.duration, 0.1, 0.5)
        draft.after(activity)[number] = replace(activity.after[number], type=kind, lag=lag)
    main = draft.plain.activities
    for position, activity in enumerate(main):
        for route in activity.routes:
            earlier, later = main[max(0, position - 5) : position], main[position + 1 : position + 6]
            if earlier and rng.random() < 0.4:
                draft.after(rng.choice(route.activities)).append(Predecessor(rng.choice(earlier).id))
            if later and rng.random() < 0.4:
                target = rng.choice(later)
                target = rng.choice(rng.choice(target.routes).activities) if target.routes else target
                draft.after(target).append(Predecessor(rng.choice(route.activities).id))


def _max_lags(draft: Draft) -> None:
    placed = draft.witness.placed
    close = []
    for activity in draft.fixed:
        for number, link in enumerate(draft.after(activity)):
            if activity.id in placed and link.id in placed:
                gap = placed[activity.id].at(link.type[1]) - placed[link.id].at(link.type[0])
                if gap <= 3 * draft.duration:
                    close.append((activity, number, gap))
    for activity, number, gap in draft.some(close, 0.08):
        links = draft.after(activity)
        links[number] = replace(links[number], max_lag=gap + draft.part_of(draft.duration, 1, 3))


def _requires(draft: Draft) -> None:
    if len(draft.flexible) < 2:
        warnings.warn("the rule 'requires' is left out, as it needs two flexible activities", stacklevel=2)
        return
    for activity in draft.some(draft.flexible, 0.4):
        while (other := draft.rng.choice(draft.flexible)) is activity:
            pass
        route = draft.rng.choice(activity.routes)
        kept = draft.routes[other.id] if route.id == draft.routes[activity.id] else None
        barred = draft.rng.choice([option.id for option in other.routes if option.id != kept])
        draft.requires[activity.id, route.id] = {other.id: [r.id for r in other.routes if r.id != barred]}


def _calendars(draft: Draft) -> None:
    """A quarter of the resources have a weekly day off, and half of them yearly leave."""
    if max(mode.duration for activity in draft.fixed for mode in activity.modes) > _LONGEST_WITH_CALENDAR:
        raise InputError(f"durations: with a calendar they are days, and at most {_LONGEST_WITH_CALENDAR:,}")
    years = range(2027, 2028 + min(draft.span // _YEAR, 100))
    holidays = [datetime.date(year, month, day) for year in years for month, day in ((1, 1), (5, 1), (12, 25))]
    draft.fields["calendar"] = Calendar(datetime.date(2027, 3, 1), holidays=holidays)
    resources = list(draft.plain.resources)
    for resource in draft.some(resources, 0.25):
        days = draft.rng.sample(WEEKDAYS[:5], 4)
        draft.resources[resource.id] = replace(draft.resources[resource.id], days=days)
    length = min(10, max(1, draft.span // 15))
    for resource in draft.some(resources, 0.5):
        first = draft.rng.randrange(min(draft.span, _YEAR))
        leave = [Availability(day, day + length) for day in range(first, draft.span, _YEAR)[: len(years)]]
        draft.resources[resource.id] = replace(draft.resources[resource.id], availability=leave)
    if pool := draft.resources.get(_POOL):
        shortage = Availability(draft.span // 2, draft.span // 2 + 2 * length, pool.capacity - 1)
        draft.resources[_POOL] = replace(pool, availability=[shortage])


def _interruptions(draft: Draft) -> None:
    for number, activity in enumerate(draft.some(draft.fixed, 0.25)):
        has_a_full_week = any(not draft.resources[mode.resource or ""].days for mode in activity.modes)
        draft.changes[activity.id]["interrupt"] = "never" if number % 2 and has_a_full_week else "any"


def _setups(draft: Draft) -> None:
    machines = {resource.id for resource in draft.some(list(draft.plain.resources), 0.35)}
    for name in sorted(machines):
        setups = [
            Setup(
                from_=one,
                to=other,
                time=draft.part_of(draft.duration, 0.05, 0.4),
                cost=draft.part_of(draft.pay, 0, 0.2),
            )
            for one in (None, *_FAMILIES)
            for other in _FAMILIES
            if one != other
        ]
        draft.resources[name] = replace(draft.resources[name], setups=setups)
    for activity in draft.fixed:
        if any(mode.resource in machines for mode in activity.modes):
            draft.changes[activity.id]["family"] = draft.rng.choice(_FAMILIES)


def _investment(draft: Draft) -> None:
    """A pool that a third of the activities draw on, at a price that makes its size a real choice."""
    capacity = len(draft.plain.resources) + 3
    price = draft.part_of(draft.plain.overhead * draft.span / capacity, 0.1, 0.2)
    draft.resources[_POOL] = Resource(_POOL, capacity, investment=price)
    for activity in draft.some(draft.fixed, 0.35):
        uses = {_POOL: draft.rng.randint(1, 3)}
        draft.changes[activity.id]["modes"] = [replace(mode, uses=uses) for mode in activity.modes]


def _orders(draft: Draft) -> None:
    """Priced so that one delivery best serves a handful of activities."""
    draft.fields["materials"] = [
        replace(
            material,
            order_cost=draft.part_of(draft.pay, 0.3, 0.6),
            holding=float(f"{0.02 * draft.pay * len(draft.witness.placed) / draft.span:.1g}"),
            lead_time=draft.part_of(draft.duration, 0.1, 0.4),
        )
        for material in draft.plain.materials
    ]


def _payments(draft: Draft) -> None:
    """They hang on the main network, as the client pays the same for any route, and about cover the costs."""
    paid = draft.some([activity for activity in draft.plain.activities if activity.modes] or draft.fixed, 0.2)
    costs = draft.pay * len(draft.witness.placed) + draft.plain.overhead * draft.span
    for activity in paid:
        draft.changes[activity.id]["payment"] = draft.part_of(costs / len(paid), 1, 2)


def _due_dates(draft: Draft) -> None:
    placed = draft.witness.placed
    targets = [activity.id for activity in draft.plain.activities if activity.modes] or list(placed)
    for number, name in enumerate(draft.some(targets, 0.35)):
        daily = draft.pay / draft.duration
        draft.changes[name].update(due=draft.part_of(placed[name].finish, 0.8, 1.1), late=draft.part_of(daily, 0.3, 1))
        if number % 2 == 0:
            draft.changes[name]["early"] = draft.part_of(daily, 0.1, 0.3)


def _actuals(draft: Draft, now: float) -> None:
    placed = draft.witness.placed
    draft.fields["now"] = now = max(now, 1 + min(work.start for work in placed.values()))
    for name, (start, finish, mode) in placed.items():
        if start < now:
            draft.changes[name]["actual"] = Actual(start, finish, mode.resource, mode.level)


_BEFORE_THE_SCHEDULE: dict[str, Callable[[Draft], None]] = {
    "links": _links,
    "requires": _requires,
    "investment": _investment,
    "calendars": _calendars,
    "interruptions": _interruptions,
    "setups": _setups,
    "orders": _orders,
    "payments": _payments,
}
