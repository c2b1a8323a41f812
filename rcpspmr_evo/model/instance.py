"""The project to schedule. Every class validates itself, so an `Instance` that exists is sound."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, Any, Literal

from ..errors import InputError, quoted
from .calendar import Calendar
from .declaration import Declared, Means
from .validation import validate

Moment = float | datetime.date
"""A time or, in a project with a calendar, a date. `Instance.morning` and `Instance.evening` give its time."""

Id = Annotated[str, Means("id", "what other rows call it")]
Name = Annotated[str | None, Means("prose", "what people call it")]
Note = Annotated[str | None, Means("prose", "a remark")]


@dataclass(frozen=True, slots=True)
class Availability(Declared):
    """A period in which a resource has another capacity."""

    from_: Annotated[Moment, Means("morning", "when the period begins")] = 0
    to: Annotated[Moment | None, Means("evening", "when it ends, if ever")] = None
    capacity: Annotated[int, Means("count", "units available meanwhile")] = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Setup(Declared):
    """What it takes for one family of activities to follow another directly on a resource."""

    from_: Annotated[str | None, Means("id", "the family before; none for the resource's first activity")] = None
    to: Annotated[str, Means("id", "the family after")]
    time: Annotated[float, Means("span", "the least time between the two")] = 0
    cost: Annotated[float, Means("money", "the cost of the change")] = 0


@dataclass(frozen=True, slots=True)
class Resource(Declared):
    """A worker or a machine."""

    id: Id
    capacity: Annotated[int, Means("count", "units available at any moment")] = 1
    _: KW_ONLY
    name: Name = None
    note: Note = None
    days: Annotated[Sequence[str] | None, Means("weekdays", "the weekdays on which it works", "calendars")] = None
    investment: Annotated[float, Means("money", "the cost of each unit of its peak load", "investment")] = 0
    availability: Annotated[Sequence[Availability], Means("objects", "other capacities for a time", "calendars")] = ()
    setups: Annotated[Sequence[Setup], Means("objects", "changes between families of activities", "setups")] = ()


@dataclass(frozen=True, slots=True)
class Material(Declared):
    """Something that is used up."""

    id: Id
    price: Annotated[float, Means("money", "the cost of one unit")] = 0
    stock: Annotated[float | None, Means("number", "the most that the whole project may use")] = None
    _: KW_ONLY
    name: Name = None
    note: Note = None
    order_cost: Annotated[float, Means("money", "the cost of a delivery", "orders")] = 0
    holding: Annotated[float, Means("money", "the cost of a unit in store for a time unit", "orders")] = 0
    lead_time: Annotated[float, Means("span", "the earliest delivery", "orders")] = 0

    @property
    def ordered(self) -> bool:
        """Whether a result lists its orders. Any other material arrives as it is used."""
        return bool(self.order_cost or self.holding or self.lead_time)


@dataclass(frozen=True, slots=True)
class Mode(Declared):
    """One way of doing an activity. It costs `rate` x `duration` + `cost`, plus its materials."""

    resource: Annotated[str | None, Means("id", "who does the work, taking one unit")] = None
    _: KW_ONLY
    level: Annotated[str, Means("id", "tells apart the ways in which one resource can do it")] = "1"
    duration: Annotated[float, Means("span", "how long the work takes")]
    rate: Annotated[float, Means("money", "the cost of each time unit of work")] = 0
    cost: Annotated[float, Means("money", "a lump sum")] = 0
    uses: Annotated[Mapping[str, int], Means("units", "other resources held throughout")] = field(default_factory=dict)
    materials: Annotated[Mapping[str, float], Means("amounts", "further materials")] = field(default_factory=dict)

    @property
    def demands(self) -> dict[str, int]:
        """The units of each resource that the mode holds, its own `resource` included."""
        held = {name: units for name, units in self.uses.items() if units}
        if self.resource is not None:
            held[self.resource] = held.get(self.resource, 0) + 1
        return held


@dataclass(frozen=True, slots=True)
class Predecessor(Declared):
    """A link from another activity, which binds if both take place."""

    id: Id
    lag: Annotated[float, Means("lag", "the least time between the two moments")] = 0
    type: Annotated[
        Literal["FS", "SS", "FF", "SF"], Means("choice", "from its finish or start, to this start or finish", "links")
    ] = "FS"
    max_lag: Annotated[float | None, Means("lag", "the most time between the two moments", "links")] = None

    def __post_init__(self) -> None:
        Declared.__post_init__(self)
        if self.max_lag is not None and self.max_lag < self.lag:
            raise InputError(f"the link from {quoted(self.id)} has max_lag {self.max_lag}, below its lag {self.lag}")


@dataclass(frozen=True, slots=True)
class Route(Declared):
    """One of the alternative sub-networks of a flexible activity. It may be empty."""

    id: Id
    activities: Annotated[Sequence[Activity], Means("objects", "what takes place on it")] = ()
    _: KW_ONLY
    name: Name = None
    note: Note = None
    requires: Annotated[
        Mapping[str, Sequence[str]],
        Means("routes by activity", "the routes that other activities may take, with this one", "requires"),
    ] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Actual(Declared):
    """How an activity really went. A finish after the project's `now` is the expected one."""

    start: Annotated[Moment, Means("morning", "when it started")]
    finish: Annotated[Moment, Means("evening", "when it finished, or is expected to")]
    resource: Annotated[str | None, Means("id", "who did it, if several could")] = None
    level: Annotated[str | None, Means("id", "at which level, if there are several")] = None
    parts: Annotated[Sequence[tuple[float, float]], Means("stretches", "when it was worked on, if it paused")] = ()


@dataclass(frozen=True, slots=True)
class Activity(Declared):
    """A fixed activity has `modes`, a flexible one has `routes`.

    `after` takes ids or `Predecessor` objects, and afterwards holds `Predecessor` objects.
    """

    id: Id
    modes: Annotated[Sequence[Mode], Means("objects", "the ways of doing it")] = ()
    _: KW_ONLY
    name: Name = None
    note: Note = None
    heading: Annotated[str | None, Means("prose", "the summary tasks that it lies under, like Site > Drains")] = None
    routes: Annotated[Sequence[Route], Means("objects", "its alternative sub-networks")] = ()
    after: Annotated[Sequence[Predecessor | Any], Means("objects", "its predecessors")] = ()
    release: Annotated[Moment | None, Means("morning", "the earliest start")] = None
    deadline: Annotated[Moment | None, Means("evening", "the latest finish")] = None
    materials: Annotated[Mapping[str, float], Means("amounts", "what it uses up in any mode")] = field(
        default_factory=dict
    )
    interrupt: Annotated[
        Literal["breaks", "never", "any"], Means("choice", "when the work may pause", "interruptions")
    ] = "breaks"
    family: Annotated[str | None, Means("id", "what it leaves a resource set up for")] = None
    due: Annotated[Moment | None, Means("evening", "the target finish")] = None
    late: Annotated[float, Means("money", "the cost of each time unit after the target", "due_dates")] = 0
    early: Annotated[float, Means("money", "the cost of each time unit before the target", "due_dates")] = 0
    payment: Annotated[float, Means("money", "income when it finishes", "payments")] = 0
    actual: Annotated[Actual | None, Means("object", "how it really went", "actuals")] = None

    def __post_init__(self) -> None:
        Declared.__post_init__(self)
        if self.modes and self.routes:
            raise InputError(f"activity {quoted(self.id)} has both modes and routes; give one of them")
        if not self.modes and not self.routes:
            raise InputError(f"activity {quoted(self.id)} needs at least one mode, or routes")

    def mode(self, resource: str | None, level: str) -> Mode | None:
        """The mode that a row of a schedule names, if there is one."""
        return next((m for m in self.modes if m.resource == resource and m.level == level), None)

    @property
    def actual_modes(self) -> list[Mode]:
        """The modes that fit its `actual`. In a sound instance that is one, or none without an `actual`."""
        if (actual := self.actual) is None:
            return []
        if named := self.mode(actual.resource, actual.level or "1"):
            return [named]
        return [m for m in self.modes if actual.resource in (None, m.resource) and actual.level in (None, m.level)]


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Instance(Declared):
    """A project."""

    name: Annotated[str, Means("id", "the project's name")] = "project"
    overhead: Annotated[float, Means("money", "the cost of each time unit until the project ends")]
    calendar: Annotated[Calendar | None, Means("object", "gives the times their dates")] = None
    deadline: Annotated[Moment | None, Means("evening", "the latest end of the project")] = None
    discount: Annotated[float, Means("number", "the interest for each time unit", "discount")] = 0
    now: Annotated[Moment | None, Means("morning", "nothing that has not begun starts before it")] = None
    resources: Annotated[Sequence[Resource], Means("objects", "the workers and machines")] = ()
    materials: Annotated[Sequence[Material], Means("objects", "what is used up")] = ()
    activities: Annotated[Sequence[Activity], Means("objects", "the main network")]

    def __post_init__(self) -> None:
        Declared.__post_init__(self)
        validate(self)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {sum(1 for _ in self.walk())} activities>"

    def walk(self, routes: Mapping[str, str] | None = None) -> Iterator[Activity]:
        """Every activity in file order; given a choice of `routes`, only those that take place."""
        waiting = list(reversed(self.activities))
        while waiting:
            activity = waiting.pop()
            yield activity
            for route in reversed(activity.routes):
                if routes is None or routes.get(activity.id) == route.id:
                    waiting.extend(reversed(route.activities))

    def morning(self, moment: Moment) -> float:
        """The time of a `release`, `from`, `now` or actual `start`."""
        return self._calendar_for(moment).morning(moment) if isinstance(moment, datetime.date) else moment

    def evening(self, moment: Moment) -> float:
        """The time of a `deadline`, `due`, `to` or actual `finish`."""
        return self._calendar_for(moment).evening(moment) if isinstance(moment, datetime.date) else moment

    def _calendar_for(self, day: datetime.date) -> Calendar:
        if self.calendar is None:
            raise InputError(f"the date {day} needs a calendar with the project's start")
        return self.calendar
