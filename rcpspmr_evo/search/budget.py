"""How much of a search is left."""

import math
import signal

from ..toolbox import Toolbox
from . import signals
from .clock import Clock
from .record import Record
from .stopping import StopCriteria

_CHECK_SECONDS_PER_NODE = 2e-5  # kept back from the time limit, to check the result
_CHECK_SECONDS_UNDER_RULES = 2.5e-4


class Budget:
    def __init__(self, criteria: StopCriteria, clock: Clock, record: Record, toolbox: Toolbox) -> None:
        self.criteria, self.clock = criteria, clock
        self.deadline = math.inf
        """The clock's reading at which the search must end."""
        if criteria.time_limit is not None:
            project = toolbox.project
            each = _CHECK_SECONDS_UNDER_RULES if project.rules - {"crossing", "requires"} else _CHECK_SECONDS_PER_NODE
            reserve = min(each * project.nodes.count, criteria.time_limit / 2)
            self.deadline = criteria.time_limit - reserve
        self.decodes_in_a_step = 2
        """Where a single decode is slow, this many are kept back for a last step and for the result."""
        self.cut_short = False
        """Whether the budget ended within this generation, which a checkpoint then does not count as done."""
        self._record, self._evaluator = record, toolbox.evaluator
        self._layout = toolbox.project.layout

    @property
    def _sense(self) -> int:
        """-1 if the first objective is maximised."""
        return 1 if self._layout.weights[0] < 0 else -1

    @property
    def repeatable(self) -> bool:
        """Whether the course of the search must not depend on the clock."""
        return self.criteria.repeatable

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - self.clock.seconds)

    @property
    def evaluations_left(self) -> int:
        """At least 1, and huge without a limit."""
        limit = self.criteria.evaluations
        return 2**62 if limit is None else max(limit - self._record.evaluations, 1)

    @property
    def progress(self) -> float:
        criteria, record, shares = self.criteria, self._record, []
        if criteria.evaluations is not None:
            shares.append(record.evaluations / criteria.evaluations)
        if criteria.generations is not None:
            shares.append(record.generation / max(criteria.generations, 1))
        if not shares and criteria.stagnation is not None:
            shares.append(record.generation / (record.generation + criteria.stagnation))
        return min(1.0, max(shares, default=self.clock.seconds / self.deadline))

    def spend(self, evaluations: int) -> None:
        """Count schedules that the algorithm has worked out by itself."""
        self._record.evaluations += evaluations

    def interrupted(self) -> bool:
        """Whether Ctrl-C or SIGTERM has come."""
        return bool(signals.received)

    def exhausted(self) -> str:
        """Why not even the current generation may go on, or an empty text."""
        if signals.received:
            return "interrupt" if signal.SIGINT in signals.received else "terminate"
        if self.criteria.evaluations is not None and self._record.evaluations >= self.criteria.evaluations:
            return "evaluations"
        margin = self.decodes_in_a_step * self._evaluator.seconds_each
        return "time_limit" if self.clock.seconds + (margin if margin > 0.05 else 0) >= self.deadline else ""

    def criterion_met(self) -> str:
        """Why no further generation may begin, or an empty text."""
        criteria, record = self.criteria, self._record
        if (
            criteria.target is not None
            and record.history
            and self._sense * (record.history[-1].cost - criteria.target) <= 0
        ):
            return "target"
        if criteria.generations is not None and record.generation >= criteria.generations:
            return "generations"
        if criteria.stagnation is not None and record.generation - record.improved_in >= criteria.stagnation:
            return "stagnation"
        return self.exhausted()
