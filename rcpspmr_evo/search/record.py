"""What a search has found so far."""

import dataclasses
import math
from dataclasses import dataclass, field
from typing import Any

from deap import tools

from ..chromosome.individual import Individual
from ..model.result import Improvement, OperatorCount
from ..problem.plan import Plan

_MOST_LOGBOOK_ROWS = 4000
_STORED = (
    "generation",
    "evaluations",
    "improved_in",
    "best",
    "feasible",
    "best_units",
    "bound_units",
    "rows",
    "row_stride",
)


@dataclass(frozen=True)
class Progress:
    """What a callback is told after each generation."""

    generation: int
    evaluations: int
    seconds: float
    fraction: float
    """The share of the budget that is spent."""
    best_cost: float | None
    """The best fitness of a feasible schedule, if there is one yet."""
    lower_bound: float | None


@dataclass
class Record:
    """Plain data. Amounts are in money units."""

    generation: int = 0
    under_way: bool = False
    """Whether this sitting has begun a generation."""
    evaluations: int = 0
    improved_in: int = 0
    best: Individual | None = None
    """The fittest feasible individual or, while there is none, the fittest of all."""
    feasible: bool = False
    best_units: float = 0.0
    plan: Plan | None = None
    """A feasible timed plan, for as long as it is cheaper than `best`."""
    plan_units: float = 0.0
    bound_units: float = -math.inf
    causes: list[str] = field(default_factory=list)
    """Why there is no schedule, once that is proved."""
    front: list[Individual] = field(default_factory=list)
    """Where the fitness has several values: the feasible individuals that no other dominates."""
    improve_decodes: int = 0
    history: list[Improvement] = field(default_factory=list)
    operators: dict[str, OperatorCount] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    row_stride: int = 1

    def log(self, row: dict[str, Any], *, last: bool) -> None:
        """Long runs keep every second row, then every fourth, so that memory does not grow."""
        if last or self.generation % self.row_stride == 0:
            self.rows.append(row)
        if len(self.rows) > _MOST_LOGBOOK_ROWS and not last:
            self.row_stride *= 2
            self.rows = [row for row in self.rows if row["gen"] % self.row_stride == 0]

    def logbook(self) -> tools.Logbook:
        logbook = tools.Logbook()
        logbook.header = ["gen", "evaluations", "seconds", "best", "min", "avg", "max"]
        for row in self.rows:
            logbook.record(**row)
        return logbook

    def findings(self) -> "Record":
        """Without the logs, for a nested search to send back."""
        return dataclasses.replace(self, rows=[], history=[])

    def to_data(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in _STORED},
            "history": [[step.seconds, step.evaluations, step.cost] for step in self.history],
            "operators": {name: dataclasses.astuple(count) for name, count in self.operators.items()},
        }

    def restore(self, data: dict[str, Any]) -> None:
        vars(self).update({name: data[name] for name in _STORED})
        self.history = [Improvement(*step) for step in data["history"]]
        self.operators = {name: OperatorCount(*count) for name, count in data["operators"].items()}
