"""The object that an algorithm is given."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

from ..bounds.prices import Prices
from ..chromosome.encoding import individual_of
from ..chromosome.individual import Individual, as_individual
from ..model.numbers import exact
from ..model.result import OperatorCount, Solution
from ..parallel.pool import Pool, SerialPool
from ..problem.plan import Plan
from ..problem.project import FlatProject
from ..toolbox import Toolbox, fitting_plan, operator_name
from .batches import Batches, set_fitness
from .budget import Budget
from .clock import Clock
from .incumbent import Incumbent
from .record import Progress, Record
from .stopping import StopCriteria

Callback = Callable[[Progress], object]
Birth = tuple[str, Individual, Individual]
"""The operator's name, the parent and the child."""


class Search:
    """Counts, stops, logs and checkpoints, so that an algorithm holds only its method.

        def random_search(search: Search, *, batch: int = 100) -> None:
            while search.next_generation():
                search.evaluate(search.toolbox.population(n=batch))

    Whatever the algorithm keeps in `state` is in the checkpoint, and is back there when a run resumes.
    """

    prices: Prices
    """Those of the relaxation that gave the first bound. An algorithm's `opening` comes before them."""

    def __init__(
        self,
        toolbox: Toolbox,
        criteria: StopCriteria,
        clock: Clock,
        *,
        pool: Pool | None = None,
        callbacks: Iterable[Callback] = (),
        project: FlatProject | None = None,
    ) -> None:
        self.toolbox, self.instance, self.rng = toolbox, toolbox.instance, toolbox.rng
        self.project, self.evaluator = toolbox.project, toolbox.evaluator
        self.pool: Pool = pool or SerialPool()
        self.workers = self.pool.size
        self.state: dict[Any, Any] = {}
        self.front: Sequence[Individual | Solution] = ()
        """What the result should list as its trade-off. A `Solution` is listed only where no other is as good."""
        self.start: Individual | None = None
        """The user's starting schedule."""
        self.stop_at_proof = False
        self.stopped_by = ""
        """Why the search ends. Once it is set, `next_generation` says no."""
        self.record = Record()
        self.budget = Budget(criteria, clock, self.record, toolbox)
        self.incumbent = Incumbent(toolbox, self.record, clock, project)
        self.between_generations: list[Callable[[], None]] = []
        """Called whenever `state` is whole, as a checkpoint needs it."""
        self.batches = Batches(toolbox, self.pool.size, self.record, self.budget, self.incumbent)
        self._callbacks = list(callbacks)

    @property
    def best(self) -> Individual | None:
        """The fittest feasible individual so far or, while there is none, the nearest to feasible."""
        return self.record.best

    @property
    def evaluations(self) -> int:
        return self.record.evaluations

    @property
    def generation(self) -> int:
        return self.record.generation

    @property
    def seconds(self) -> float:
        return self.budget.clock.seconds

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return self.budget.seconds_left

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1. It follows the clock only if nothing else limits."""
        return self.budget.progress

    def paused(self) -> AbstractContextManager[None]:
        """Stop the clock for start-up work, such as importing a solver."""
        return self.budget.clock.paused()

    def initial_population(self, size: int) -> list[Individual]:
        """Evaluated individuals from `toolbox.population`, after the user's starting schedule if any."""
        known = [] if self.start is None else [self.toolbox.clone(self.start)]
        needed, block = size - len(known), self.batches.block_size
        blocks = (self.toolbox.population(n=min(block, needed - made)) for made in range(0, needed, block))
        return known + self.evaluate(individual for made in blocks for individual in self.admitted(made))

    def admitted(self, made: Iterable[Any]) -> list[Individual]:
        """What `toolbox.population` made, as `Individual`s. All later ones get the weights of their fitness."""
        layout = self.project.layout
        individuals = [as_individual(each, layout) for each in made]
        if individuals and (weights := tuple(individuals[0].fitness.weights)) != layout.weights:
            if weights[0] > 0 and not self.incumbent.own_fitness:
                warnings.warn(f"the individuals' weights, {weights}, favour dear schedules; use (-1.0,)", stacklevel=2)
            elif layout.weights != (-1,):
                warnings.warn(f"the individuals' weights, {weights}, replace those of the toolbox", stacklevel=2)
            layout.weights = weights
        return individuals

    def evaluate(self, individuals: Iterable[Individual]) -> list[Individual]:
        """Give each its fitness by the toolbox's `evaluate` and `map`. Fewer return if the budget runs out."""
        return [each for block in self.batches.blocks(individuals) for each in self.batches.evaluate(block)]

    def offspring(self, births: Iterable[Birth]) -> Iterator[Individual]:
        """Like `evaluate` for (operator's name, parent, child) triples, but lazy, and it counts successes."""
        for block in self.batches.blocks(births):
            children = self.batches.evaluate([child for _, _, child in block])
            counts = self.record.operators
            for (name, parent, _), child in zip(block, children, strict=False):
                count = counts.get(name) or counts.setdefault(name, OperatorCount())
                count.used += 1
                count.improved += child.fitness.wvalues > parent.fitness.wvalues
            yield from children

    def neighbours(self, parent: Individual, count: int, by: str = "neighbour") -> Iterator[Individual]:
        """Evaluated steps from one parent, by the toolbox's `neighbour` or another of its mutations."""
        step, clone = getattr(self.toolbox, by), self.toolbox.clone
        name = operator_name(step)
        return self.offspring((name, parent, step(clone(parent))[0]) for _ in range(count))

    def credit(self, operator: str, used: int, improved: int) -> None:
        """Add to the result's counts for an operator."""
        count = self.record.operators.get(operator) or self.record.operators.setdefault(operator, OperatorCount())
        count.used += used
        count.improved += improved

    def offer(self, schedule: Individual | Plan | Solution, *, decode: bool = True) -> bool:
        """Hand in a schedule from elsewhere, even if the budget has run out. Says whether it is the new best.

        A `Solution`, or a `Plan` with starts, must be feasible, and is kept as it is wherever its genes would
        decode to something dearer. A plan without starts is only an order to decode. With `decode` False, the
        decoder is not used, nor compiled. No evaluation is counted; `budget.spend` does that.
        """
        incumbent = self.incumbent
        if isinstance(schedule, Solution):
            schedule = fitting_plan(incumbent.project, schedule)
        if not isinstance(schedule, Plan):
            schedule = as_individual(schedule, self.project.layout)
            set_fitness(schedule, self.toolbox.evaluate(schedule))
            incumbent.extend_front([schedule])
            return incumbent.consider(schedule)
        if not incumbent.decodable or not (decode or incumbent.own_fitness):
            return incumbent.keep(schedule)
        improved = self.offer(individual_of(self.project, schedule))
        # Without wider rules the decoder starts nothing later than the plan does.
        return bool(self.project.rules and len(schedule.start) and incumbent.keep(schedule)) or improved

    def offer_bound(self, cost: float) -> None:
        """Say that no schedule has a lower total cost."""
        finite = abs(cost) < float("inf")
        self.incumbent.raise_bound(float(exact(cost) / self.incumbent.project.money) if finite else cost)

    def declare_infeasible(self, cause: str) -> None:
        """Say that there is no schedule, and why. That ends the search."""
        self.incumbent.declare_infeasible(cause)

    def absorb(self, findings: Record) -> None:
        """Add what a nested search has done: its `record.findings()`."""
        self.budget.spend(findings.evaluations)
        self.record.improve_decodes += findings.improve_decodes
        self.incumbent.extend_front(findings.front)
        if findings.best is not None:
            self.incumbent.consider(findings.best)
        if findings.plan is not None:
            self.incumbent.keep(findings.plan)
        self.incumbent.raise_bound(findings.bound_units)
        self.incumbent.declare_infeasible(*findings.causes)
        for name, count in findings.operators.items():
            self.credit(name, count.used, count.improved)

    def reason_to_stop(self) -> str:
        """What `next_generation` would stop for, or an empty text."""
        if self.stopped_by:
            return self.stopped_by
        if self.record.causes or (self.stop_at_proof and self.incumbent.proved):
            return "proof"
        had_a_turn = self.incumbent.found or self.generation
        return self.budget.criterion_met() if had_a_turn else ""

    def next_generation(self, population: Sequence[Individual] = ()) -> bool:
        """Log, call back and checkpoint; then say whether to go on. Call it before every generation."""
        record = self.record
        logged = not record.under_way and bool(record.rows)  # by the run that this one resumes
        record.generation += record.under_way
        record.under_way = True
        record.improve_decodes += self.toolbox.tally.take()
        self.stopped_by = self.reason_to_stop()
        best = record.history[-1].cost if record.history else None
        if self._callbacks:
            spent = max(self.progress, min(1.0, self.seconds / self.budget.deadline))
            news = Progress(self.generation, self.evaluations, self.seconds, spent, best, self.incumbent.lower_bound)
            answers = [callback(news) for callback in self._callbacks]
            if any(answers):
                self.stopped_by = self.stopped_by or "callback"
        if not logged:
            row = {"gen": self.generation, "evaluations": self.evaluations, "seconds": self.seconds, "best": best}
            if costs := [each.fitness.wvalues[0] / each.fitness.weights[0] for each in population]:
                row.update(min=min(costs), avg=sum(costs) / len(costs), max=max(costs))
            record.log(row, last=bool(self.stopped_by))
        for listener in () if self.budget.cut_short else self.between_generations:
            listener()
        return not self.stopped_by
