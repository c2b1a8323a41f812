"""What `explain` returns."""

from dataclasses import dataclass, field
from typing import Literal

from .result import Number, Result, Status

Cause = Literal["start", "release", "now", "begun", "availability", "choice", "link", "resource", "setup"]


@dataclass(frozen=True, slots=True)
class RouteCost:
    """The best schedule found that uses a route. `optimal` says that no schedule with it is cheaper."""

    activity: str
    route: str
    status: Status
    total_cost: Number | None = None
    lower_bound: Number | None = None
    makespan: Number | None = None
    chosen: bool = False
    """Whether the explained plan uses it."""


@dataclass(frozen=True, slots=True)
class ChainStep:
    """An activity of the critical chain, and why it starts no earlier."""

    activity: str
    start: Number
    finish: Number
    cause: Cause
    after: str | None = None
    """For a link, a resource or a set-up: the step before."""
    resource: str | None = None


@dataclass(frozen=True, slots=True)
class Float:
    """How much later an activity can start without delaying the project's end or breaking a limit.

    Others are pushed along, and keep their modes and their order on each resource.
    """

    activity: str
    float: Number
    latest_start: Number
    latest_finish: Number


@dataclass(frozen=True, slots=True)
class ResourceUse:
    """`busy` and `available` are units times time, until the project ends."""

    resource: str
    busy: Number
    available: Number
    peak: int
    cost: Number
    """Of the work done as a mode's `resource`, its set-ups and its investment, before any discount."""

    @property
    def share(self) -> Number:
        return self.busy / self.available if self.available else 0


@dataclass(frozen=True, slots=True)
class Limit:
    """A field of an activity, resource or material, or of the project, whose name is then the `id`."""

    id: str
    field: str
    text: str
    other: str | None = None
    """The predecessor, for a link; the route, for `requires`."""


@dataclass(kw_only=True)
class Explanation:
    """A project with a schedule has the first four lists, an infeasible one the `conflict`."""

    result: Result
    routes: list[RouteCost] = field(default_factory=list)
    critical_chain: list[ChainStep] = field(default_factory=list)
    floats: list[Float] = field(default_factory=list)
    resources: list[ResourceUse] = field(default_factory=list)
    conflict: list[Limit] = field(default_factory=list)
    """Limits that are proved not to hold together."""
    minimal: bool = True
    """Whether it is proved that none of them can be left out."""
    stopped_by: str = ""
    """`interrupt` or `terminate`, if a signal cut the searches short."""
