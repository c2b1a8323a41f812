"""The object that an algorithm is given."""

import math
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any

from ..chromosome.individual import Individual, cost_of
from ..errors import RunError, quoted
from ..model.numbers import plain
from ..model.result import Improvement, OperatorCount
from ..parallel.pool import Pool, SerialPool
from ..toolbox import Toolbox, built_in_fitness, operator_name
from . import randomness, signals
from .checkpoint import Checkpoint
from .clock import Clock
from .limits import Limits
from .record import Progress, Record

Callback = Callable[[Progress], object]
Birth = tuple[str, Individual, Individual]

_GENES_AT_ONCE = 500_000
_SLICE_SECONDS = 0.3  # the longest that a batch should keep the search from seeing Ctrl-C
_CHECK_SECONDS_PER_NODE = 2e-5  # kept back from the time limit, to check the result


class Search:
    """Counts, stops, logs and checkpoints, so that an algorithm holds only its method.

        def random_search(search: Search, *, batch: int = 100) -> None:
            while search.next_generation():
                search.evaluate(search.toolbox.population(n=batch))

    Whatever the algorithm keeps in `state` is in the checkpoint, and is back there when a run resumes.
    """

    def __init__(self, toolbox: Toolbox, limits: Limits, clock: Clock) -> None:
        self.toolbox = toolbox
        self.instance = toolbox.instance
        self.rng = toolbox.rng
        self.workers = 1
        self.state: dict[Any, Any] = {}
        self.front: Sequence[Individual] = ()
        """Individuals that the result should list as its trade-off between duration and direct cost."""

        self._encoding, self._evaluator = toolbox._encoding, toolbox._evaluator
        self._own_fitness = built_in_fitness(toolbox.evaluate) is None
        self._limits, self._clock = limits, clock
        self._deadline = math.inf
        if limits.time_limit is not None:
            reserve = min(_CHECK_SECONDS_PER_NODE * self._encoding.nodes.count, limits.time_limit / 2)
            self._deadline = limits.time_limit - reserve
        self._record = Record()
        self._pool: Pool = SerialPool()
        self._callbacks: Sequence[Callback] = ()
        self._checkpoint: Checkpoint | None = None
        self._start: Individual | None = None
        self._prices: Any = None
        self._plan: Any = None
        """A schedule that must be returned as it is, not as the decoder would rebuild it."""
        self._causes: list[str] = []
        self._stop_at_proof = False
        self._stopped_by = ""
        self._under_way = self._resumed = self._cut_short = False
        self._seconds_each = math.inf
        self._decodes_in_a_step = 2

    @property
    def best(self) -> Individual | None:
        """The fittest feasible individual so far or, while there is none, the nearest to feasible."""
        return self._record.best

    @property
    def evaluations(self) -> int:
        return self._record.evaluations

    @property
    def generation(self) -> int:
        return self._record.generation

    @property
    def seconds(self) -> float:
        return self._clock.seconds

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return max(0.0, self._deadline - self.seconds)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1. It follows the clock only if nothing else limits."""
        limits, shares = self._limits, []
        if limits.evaluations is not None:
            shares.append(self.evaluations / limits.evaluations)
        if limits.generations is not None:
            shares.append(self.generation / max(limits.generations, 1))
        if not shares and limits.stagnation is not None:
            shares.append(self.generation / (self.generation + limits.stagnation))
        return min(1.0, max(shares, default=self.seconds / self._deadline))

    def paused(self) -> AbstractContextManager[None]:
        """Stop the clock for start-up work, such as importing a solver."""
        return self._clock.paused()

    def initial_population(self, size: int) -> list[Individual]:
        """Evaluated individuals from `toolbox.population`, after the user's starting schedule if any."""
        known = [] if self._start is None else [self.toolbox.clone(self._start)]
        needed, block = size - len(known), self._block_size()
        blocks = (self.toolbox.population(n=min(block, needed - made)) for made in range(0, needed, block))
        return known + self.evaluate(individual for made in blocks for individual in made)

    def evaluate(self, individuals: Iterable[Individual]) -> list[Individual]:
        """Give each its fitness by the toolbox's `evaluate` and `map`. Fewer return if the budget runs out."""
        return [individual for block in self._blocks(individuals) for individual in self._evaluate_block(block)]

    def offspring(self, births: Iterable[Birth]) -> Iterator[Individual]:
        """Like `evaluate` for (operator's name, parent, child) triples, but lazy, and it counts successes."""
        for block in self._blocks(births):
            children = self._evaluate_block([child for _, _, child in block])
            for (name, parent, _), child in zip(block, children, strict=False):
                self.credit(name, 1, child.fitness.wvalues > parent.fitness.wvalues)
            yield from children

    def neighbours(self, parent: Individual, count: int) -> Iterator[Individual]:
        """Evaluated steps from one parent, by the toolbox's `neighbour`."""
        toolbox, name = self.toolbox, operator_name(self.toolbox.neighbour)
        return self.offspring((name, parent, toolbox.neighbour(toolbox.clone(parent))[0]) for _ in range(count))

    def credit(self, operator: str, used: int, improved: int) -> None:
        """Add to the result's counts for an operator."""
        count = self._record.operators.get(operator) or self._record.operators.setdefault(operator, OperatorCount())
        count.used += used
        count.improved += improved

    def next_generation(self, population: Sequence[Individual] = ()) -> bool:
        """Log, call back and checkpoint; then say whether to go on. Call it before every generation."""
        record, fresh = self._record, self._under_way or not self._resumed
        record.generation += self._under_way
        self._under_way = True
        self._stopped_by = self._stopped_by or self._reason_to_stop()
        best = record.history[-1].cost if record.history else None
        if self._callbacks:
            spent = max(self.progress, min(1.0, self.seconds / self._deadline))
            news = Progress(self.generation, self.evaluations, self.seconds, spent, best, self._lower_bound())
            answers = [callback(news) for callback in self._callbacks]
            if any(answers):
                self._stopped_by = self._stopped_by or "callback"
        if fresh:
            row = {
                "gen": self.generation,
                "evaluations": self.evaluations,
                "seconds": self.seconds,
                "best": best,
            }
            if costs := [cost_of(individual) for individual in population]:
                row.update(min=min(costs), avg=sum(costs) / len(costs), max=max(costs))
            record.log(row, last=bool(self._stopped_by))
        if self._checkpoint and not self._cut_short:
            self._checkpoint.between_generations(self._snapshot, self._latest, last=bool(self._stopped_by))
        return not self._stopped_by

    def _block_size(self) -> int:
        return max(self._pool.size, _GENES_AT_ONCE // self._encoding.layout.offsets[-1])

    def _blocks(self, items: Iterable[Any]) -> Iterator[list[Any]]:
        """Of a fixed size, so that breeding and evaluating draw their random numbers in a fixed order."""
        waiting = iter(items)
        while not self._cut_short and (block := list(islice(waiting, self._block_size()))):
            yield block

    def _evaluate_block(self, block: list[Individual]) -> list[Individual]:
        done = 0
        while done < len(block):
            if self.best is not None and self._out_of_budget():
                self._cut_short = True
                break
            seconds = min(_SLICE_SECONDS, self._deadline - self.seconds)
            rounds = max(1, int(seconds / self._seconds_each / self._pool.size))
            batch = block[done : done + min(rounds * self._pool.size, self._evaluations_left())]
            began = self.seconds
            self._assign_fitness(batch, self.toolbox.map(self.toolbox.evaluate, batch))
            self._seconds_each = max((self.seconds - began) / len(batch), 1e-7)
            done += len(batch)
        return block[:done]

    def _assign_fitness(self, batch: list[Individual], fitnesses: Iterable[Any]) -> None:
        record = self._record
        to_beat = record.best.fitness.wvalues if record.best is not None and record.feasible else ()
        for individual, values in zip(batch, fitnesses, strict=True):
            self._set_fitness(individual, values)
            record.evaluations += 1
            if individual.fitness.wvalues > to_beat and self._consider(individual) and record.feasible:
                to_beat = individual.fitness.wvalues

    def _set_fitness(self, individual: Individual, values: Any) -> None:
        try:
            individual.fitness.values = values
        except (TypeError, AssertionError):
            cause = f"must return a tuple with one number, such as (cost,), not {quoted(values)}"
            raise RunError(f"toolbox.evaluate {cause}") from None
        if values[0] != values[0]:
            raise RunError("toolbox.evaluate returned nan")

    def _adopt(self, individual: Individual) -> bool:
        """Take an individual whose evaluation is already counted, even if the budget has run out."""
        self._set_fitness(individual, self.toolbox.evaluate(individual))
        return self._consider(individual)

    def _absorb(self, other: Record) -> None:
        """Add what a search within a task has done."""
        self._record.evaluations += other.evaluations
        if other.best is not None:
            self._consider(other.best)
        for name, count in other.operators.items():
            self.credit(name, count.used, count.improved)

    def _consider(self, individual: Individual) -> bool:
        record, values = self._record, individual.fitness.wvalues
        fitter = record.best is None or values > record.best.fitness.wvalues
        # A user's fitness may know nothing of deadlines and stocks, so a less fit one may be the first feasible.
        if not fitter and (record.feasible or not self._own_fitness):
            return False
        units, _, violation = self._evaluator.measure(individual)
        if violation and (record.feasible or not fitter):
            return False
        record.best, record.feasible = self.toolbox.clone(individual), not violation
        record.best_units, record.improved_in = units, self.generation + self._under_way
        if record.feasible:
            self._note_improvement(cost_of(individual))
        return True

    def _note_improvement(self, cost: float) -> None:
        if math.isfinite(cost):
            self._record.history.append(Improvement(round(self.seconds, 6), self.evaluations, plain(cost)))

    def _raise_bound(self, units: int) -> None:
        self._record.bound_units = max(self._record.bound_units, units)

    def _lower_bound(self) -> float:
        return plain(self._record.bound_units * self._encoding.money)

    def _proved(self) -> bool:
        record = self._record
        comparable = self._encoding.exact_money and not self._own_fitness
        return comparable and record.feasible and record.best_units <= record.bound_units

    def _evaluations_left(self) -> int:
        return 2**62 if self._limits.evaluations is None else max(self._limits.evaluations - self.evaluations, 1)

    def _out_of_budget(self) -> str:
        if signals.received:
            return "interrupt" if signal.SIGINT in signals.received else "terminate"
        if self._limits.evaluations is not None and self.evaluations >= self._limits.evaluations:
            return "evaluations"
        # Where a single decode is slow, a last step and the result's own decode must still fit in.
        margin = self._decodes_in_a_step * self._evaluator.seconds_each
        return "time_limit" if self.seconds + (margin if margin > 0.05 else 0) >= self._deadline else ""

    def _reason_to_stop(self) -> str:
        limits, record = self._limits, self._record
        if self._causes or (self._stop_at_proof and self._proved()):
            return "proof"
        if record.best is None and not record.feasible and not self.generation:
            return ""  # the algorithm has not had its first turn
        if limits.target is not None and record.history and record.history[-1].cost <= limits.target:
            return "target"
        if limits.generations is not None and self.generation >= limits.generations:
            return "generations"
        if limits.stagnation is not None and self.generation - record.improved_in >= limits.stagnation:
            return "stagnation"
        return self._out_of_budget()

    def _snapshot(self) -> dict[str, Any]:
        return {
            "record": self._record.to_data(),
            "state": self.state,
            "random": randomness.get_states(self.rng),
        }

    def _latest(self) -> dict[str, Any]:
        return {"seconds": self.seconds, "best": self.best}

    def _restore(self, snapshot: dict[str, Any]) -> None:
        self._record, self.state, self._resumed = (
            Record.from_data(snapshot["record"]),
            snapshot["state"],
            True,
        )
        randomness.set_states(self.rng, snapshot["random"])
