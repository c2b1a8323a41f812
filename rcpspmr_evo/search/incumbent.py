"""The best schedule of a search, and the bound below it."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ..bounds.minima import NO_SCHEDULE
from ..chromosome.individual import Individual
from ..errors import RunError
from ..model.numbers import plain
from ..model.result import Improvement
from ..problem.plan import Plan
from ..problem.project import FlatProject
from ..scheduling.results import faults_of, plan_cost
from ..toolbox import Toolbox, built_in_fitness
from .clock import Clock
from .front import merged_front
from .record import Record

_NOISE = 1e-12  # the decoder and the ledger add up discounted amounts in different orders


class Incumbent:
    """Holds the fittest individual and, while that is dearer, a timed plan that no genes may reproduce.

    Costs and bounds are in the money units of `project`.
    """

    def __init__(self, toolbox: Toolbox, record: Record, clock: Clock, project: FlatProject | None = None) -> None:
        self.project = project or toolbox.project
        self.decodable = project is None
        """False if the project has constraints that the decoder does not know."""
        self.own_fitness = built_in_fitness(toolbox.evaluate) is None
        """Whether the user's own fitness, not the total cost, says which schedule is best."""
        self._toolbox, self._record, self._clock = toolbox, record, clock

    @property
    def found(self) -> bool:
        """Whether there is a schedule, feasible or not."""
        return self._record.best is not None or self._record.plan is not None

    @property
    def feasible(self) -> bool:
        return self._record.feasible or self._record.plan is not None

    @property
    def cost(self) -> float:
        """Infinite while there is no feasible schedule."""
        record = self._record
        return record.plan_units if record.plan is not None else record.best_units if record.feasible else math.inf

    @property
    def bound(self) -> float:
        """Minus infinity while there is none."""
        return self._record.bound_units

    @property
    def lower_bound(self) -> float | None:
        """In the user's currency."""
        units = min(self.bound, self.cost)
        return plain(Fraction(units) * self.project.money) if math.isfinite(units) else None

    @property
    def proved(self) -> bool:
        return self.feasible and not self.own_fitness and self.project.proves(self.bound, self.cost)

    @property
    def settled(self) -> bool:
        """Whether the optimum is proved, or that there is no schedule."""
        return bool(self._record.causes) or self.proved

    def plan(self) -> Plan | None:
        """The best schedule with its times or, while none is feasible, the nearest to that."""
        record = self._record
        return record.plan or (None if record.best is None else self._toolbox.evaluator.plan(record.best))

    def raise_bound(self, units: float) -> None:
        """An infinite bound says that there is no schedule."""
        if units == math.inf:
            self.declare_infeasible(NO_SCHEDULE)
        elif units > self._record.bound_units:
            self._record.bound_units = int(units) if units == int(units) else float(units)

    def declare_infeasible(self, *causes: str) -> None:
        """The first proof's causes are the ones reported."""
        if causes and self.feasible:
            raise RunError(f"the project was declared infeasible ({causes[0]}), but it has a schedule")
        self._record.causes = self._record.causes or list(causes)

    def consider(self, individual: Individual) -> bool:
        """Keep an evaluated individual if it is the fittest. Says whether it is now the best schedule."""
        record, values = self._record, individual.fitness.wvalues
        fitter = record.best is None or values > record.best.fitness.wvalues
        # A user's fitness may know nothing of deadlines and stocks, so a less fit one may be the first feasible.
        if not self.decodable or (not fitter and (record.feasible or not self.own_fitness)):
            return False
        units, _, violation = self._toolbox.evaluator.measure(individual)
        if violation and (record.feasible or not fitter):
            return False
        record.best, record.feasible, record.best_units = self._toolbox.clone(individual), not violation, units
        record.improved_in = record.generation + record.under_way
        if record.plan is not None:
            if violation or _cheaper(record.plan_units, units):
                return False
            record.plan = None
            if not _cheaper(units, record.plan_units):
                return False
        if record.feasible:
            self._note_improvement(individual.fitness.values[0])
        return True

    def extend_front(self, individuals: Sequence[Individual]) -> None:
        if individuals and len(individuals[0].fitness.weights) > 1:
            self._record.front = merged_front(self._record.front, individuals, self._is_feasible)

    def _is_feasible(self, individual: Individual) -> bool:
        return not self.project.constrained or not self._toolbox.evaluator.measure(individual)[2]

    def keep(self, plan: Plan) -> bool:
        """Keep a timed plan as it is, if it is the cheapest. It must be feasible."""
        if self.own_fitness or not _cheaper(units := plan_cost(self.project, plan), self.cost):
            return False
        if faults := faults_of(self.project, plan):
            raise RunError(f"the algorithm offered a schedule that fails the checker: {faults[0]}")
        record = self._record
        parts = {int(node): list(stretches) for node, stretches in plan.parts.items()}
        record.plan = Plan(plan.order.copy(), plan.mode.copy(), plan.chosen.copy(), plan.start.copy(), parts)
        record.plan_units, record.improved_in = units, record.generation + record.under_way
        self._note_improvement(float(Fraction(units) * self.project.money))
        return True

    def _note_improvement(self, cost: float) -> None:
        if math.isfinite(cost):
            record = self._record
            record.history.append(Improvement(round(self._clock.seconds, 6), record.evaluations, plain(cost)))


def _cheaper(cost: float, other: float) -> bool:
    return cost + min(_NOISE * abs(cost), 0.5) < other
