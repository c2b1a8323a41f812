"""The project to schedule. Every class validates itself, so an `Instance` that exists is sound."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ..errors import InputError, quoted
from . import fields
from .validation import validate

_set = object.__setattr__  # the classes are frozen, and normalise their fields once


@dataclass(frozen=True, slots=True)
class Resource:
    """A worker or a machine, of which `capacity` units are available at any moment."""

    id: str
    capacity: int = 1

    def __post_init__(self) -> None:
        _set(self, "id", fields.text(self.id, "id"))
        _set(self, "capacity", fields.whole_number(self.capacity, "capacity"))


@dataclass(frozen=True, slots=True)
class Material:
    """Something that is used up. `stock` is the most that the whole project may use."""

    id: str
    price: float = 0
    stock: float | None = None

    def __post_init__(self) -> None:
        _set(self, "id", fields.text(self.id, "id"))
        _set(self, "price", fields.number(self.price, "price"))
        _set(self, "stock", fields.optional_number(self.stock, "stock"))


@dataclass(frozen=True, slots=True)
class Mode:
    """One way of doing an activity. It costs `rate` x `duration` + `cost`, plus its materials."""

    resource: str | None = None
    _: KW_ONLY
    duration: float
    level: str = "1"
    rate: float = 0
    cost: float = 0
    uses: Mapping[str, int] = field(default_factory=dict)
    materials: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.resource is not None:
            _set(self, "resource", fields.text(self.resource, "resource"))
        _set(self, "duration", fields.number(self.duration, "duration"))
        _set(self, "level", fields.text(self.level, "level"))
        _set(self, "rate", fields.number(self.rate, "rate"))
        _set(self, "cost", fields.number(self.cost, "cost"))
        _set(self, "uses", fields.amounts(self.uses, "uses", whole=True))
        _set(self, "materials", fields.amounts(self.materials, "materials"))

    @property
    def demands(self) -> dict[str, int]:
        """The units of each resource that the mode holds, its own `resource` included."""
        held = {name: units for name, units in self.uses.items() if units}
        if self.resource is not None:
            held[self.resource] = held.get(self.resource, 0) + 1
        return held


@dataclass(frozen=True, slots=True)
class Predecessor:
    """An activity that must have finished `lag` time units earlier."""

    id: str
    lag: float = 0

    def __post_init__(self) -> None:
        _set(self, "id", fields.text(self.id, "a predecessor's id"))
        _set(self, "lag", fields.number(self.lag, "lag"))


@dataclass(frozen=True, slots=True)
class Route:
    """One of the alternative sub-networks of a flexible activity. It may be empty."""

    id: str
    activities: Sequence[Activity] = ()

    def __post_init__(self) -> None:
        _set(self, "id", fields.text(self.id, "id"))
        _set(self, "activities", fields.sequence_of(Activity, self.activities, "activities"))


@dataclass(frozen=True, slots=True)
class Activity:
    """A fixed activity has `modes`, a flexible one has `routes`.

    `after` takes ids or `Predecessor` objects, and afterwards holds `Predecessor` objects.
    """

    id: str
    modes: Sequence[Mode] = ()
    _: KW_ONLY
    routes: Sequence[Route] = ()
    after: Sequence[Any] = ()
    materials: Mapping[str, float] = field(default_factory=dict)
    release: float | None = None
    deadline: float | None = None

    def __post_init__(self) -> None:
        _set(self, "id", fields.text(self.id, "id"))
        _set(self, "modes", fields.sequence_of(Mode, self.modes, "modes"))
        _set(self, "routes", fields.sequence_of(Route, self.routes, "routes"))
        after = fields.sequence(self.after, "after")
        _set(self, "after", tuple(p if isinstance(p, Predecessor) else Predecessor(p) for p in after))
        _set(self, "materials", fields.amounts(self.materials, "materials"))
        _set(self, "release", fields.optional_number(self.release, "release"))
        _set(self, "deadline", fields.optional_number(self.deadline, "deadline"))
        if self.modes and self.routes:
            raise InputError(f"activity {quoted(self.id)} has both modes and routes; give one of them")
        if not self.modes and not self.routes:
            raise InputError(f"activity {quoted(self.id)} needs at least one mode, or routes")

    def mode(self, resource: str | None, level: str) -> Mode | None:
        """The mode that a row of a schedule names, if there is one."""
        return next((m for m in self.modes if m.resource == resource and m.level == level), None)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Instance:
    """A project. `overhead` is the cost of each time unit until it ends."""

    activities: Sequence[Activity]
    overhead: float
    resources: Sequence[Resource] = ()
    materials: Sequence[Material] = ()
    name: str = "project"

    def __post_init__(self) -> None:
        _set(self, "name", fields.text(self.name, "name"))
        _set(self, "overhead", fields.number(self.overhead, "overhead"))
        _set(self, "activities", fields.sequence_of(Activity, self.activities, "activities"))
        _set(self, "resources", fields.sequence_of(Resource, self.resources, "resources"))
        _set(self, "materials", fields.sequence_of(Material, self.materials, "materials"))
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
