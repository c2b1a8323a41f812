"""What a solver returns."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from .numbers import exact, plain

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Number = int | float


@dataclass(frozen=True, slots=True, kw_only=True)
class ScheduledActivity:
    activity: str
    resource: str | None = None
    level: str = "1"
    start: Number
    finish: Number
    parts: tuple[tuple[Number, Number], ...] | None = None
    """When it is worked on, if that is not one stretch."""
    start_date: datetime.date | None = None
    """With a calendar: the first day worked, and the last."""
    finish_date: datetime.date | None = None


@dataclass(frozen=True, slots=True)
class Order:
    """A delivery, which arrives at `time`."""

    material: str
    time: Number
    amount: Number


@dataclass(frozen=True, slots=True)
class Cost:
    """The three parts of the total cost (Eq. 1)."""

    overhead: Number
    resources: Number
    materials: Number

    def by_kind(self) -> dict[str, Number]:
        return {kind: amount for kind, amount in asdict(self).items() if amount is not None}


@dataclass(frozen=True, slots=True)
class WiderCost(Cost):
    """With the parts of the wider rules, each None unless the project uses it. All are discounted."""

    setups: Number | None = None
    lateness: Number | None = None
    earliness: Number | None = None
    investment: Number | None = None
    ordering: Number | None = None
    holding: Number | None = None
    payments: Number | None = None
    """Income, so never above 0."""


def cost_from(kinds: Mapping[str, Number]) -> Cost:
    return WiderCost(**kinds) if len(kinds) > 3 else Cost(**kinds)


@dataclass(frozen=True, slots=True)
class Improvement:
    """A moment at which the search found a better feasible schedule.

    `cost` is the value of the objective: the total cost, unless the user registered another fitness.
    """

    seconds: float
    evaluations: int
    cost: Number


@dataclass(slots=True)
class OperatorCount:
    """How many individuals an operator made, and how many of them beat their (better) parent."""

    used: int = 0
    improved: int = 0


@dataclass(kw_only=True)
class Solution:
    """A choice of routes with its schedule and costs. Empty, with costs of None, where none was found."""

    total_cost: Number | None = None
    makespan: Number | None = None
    cost: Cost | None = None
    routes: dict[str, str] = field(default_factory=dict)
    schedule: list[ScheduledActivity] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    peaks: dict[str, int] = field(default_factory=dict)
    """The capacity to buy: the peak load of each resource that has an `investment`."""
    objectives: tuple[Number, ...] | None = None
    """The values of the user's own objective, where it has several."""

    @property
    def direct_cost(self) -> Number | None:
        """The total cost without the overhead."""
        if self.cost is None:
            return None
        return plain(sum(exact(amount) for kind, amount in self.cost.by_kind().items() if kind != "overhead"))


@dataclass(kw_only=True, repr=False)
class Result(Solution):
    """The best solution of a run, and how the run went."""

    instance: str = ""
    algorithm: str = ""
    seed: int | None = None
    status: Status = "feasible"
    lower_bound: Number | None = None
    evaluations: int = 0
    seconds: float = 0.0
    overhead: Number | None = None
    """The cost per time unit that the run used, which `--overhead` may have changed."""
    objective: Number | None = None
    """The value of the user's own fitness, where one was registered."""
    stopped_by: str = ""
    violations: list[str] = field(default_factory=list)
    """Why there is no schedule: the proved cause, or what the nearest attempt still violated."""
    settings: dict[str, Any] = field(default_factory=dict)
    operators: dict[str, OperatorCount] = field(default_factory=dict)
    history: list[Improvement] = field(default_factory=list)
    front: list[Solution] = field(default_factory=list)
    """The trade-off between duration and direct cost, shortest first, from algorithms that give one."""
    logbook: Any = field(default=None, compare=False)
    """A `deap.tools.Logbook` of the generations. It is not stored in files."""
    weights: tuple[Number, ...] | None = None
    """By objective, as in DEAP: below 0 to minimise."""
    improve_decodes: int = 0
    """Schedules that `toolbox.improve` worked through. They are not among the evaluations."""
    ignored_operators: list[str] = field(default_factory=list)
    """What the user registered, and the algorithm never calls."""

    @property
    def feasible(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def gap(self) -> float | None:
        """The most that the cost can lie above the optimum, as a fraction of its size. None if that may be 0."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        if self.total_cost <= self.lower_bound:
            return 0.0
        if self.lower_bound <= 0 <= self.total_cost:
            return None
        return abs(self.total_cost / self.lower_bound - 1)

    def __repr__(self) -> str:
        return (
            f"<Result {self.instance!r} by {self.algorithm}: {self.status}, total_cost={self.total_cost}, "
            f"lower_bound={self.lower_bound}, makespan={self.makespan}>"
        )


def verdict(result: Result) -> str:
    """How far from optimal its schedule can be, in a sentence."""
    if result.status == "optimal":
        return "No schedule is cheaper: this is proved optimal."
    if result.lower_bound is None:
        return "No lower bound is known."
    bound = plain(round(result.lower_bound, 6))
    if result.gap is None:
        return f"The lower bound is {bound}."
    return f"This is at most {math.ceil(result.gap * 1e4) / 100:.2f}% above optimal (lower bound {bound})."
