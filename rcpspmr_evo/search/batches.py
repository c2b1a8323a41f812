"""Giving individuals their fitness, in batches that keep to the budget."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from ..chromosome.individual import Fitness, Individual, as_individual
from ..errors import RunError, quoted
from ..evaluation.objectives import ArrayObjective
from ..jit import Array
from ..toolbox import Toolbox, batch_fitness, built_in_fitness
from .budget import Budget
from .incumbent import Incumbent
from .record import Record

_GENES_AT_ONCE = 500_000
_SLICE_SECONDS = 0.3  # the longest that a batch should keep the search from seeing Ctrl-C


class Batches:
    def __init__(self, toolbox: Toolbox, workers: int, record: Record, budget: Budget, incumbent: Incumbent) -> None:
        self.block_size = max(workers, _GENES_AT_ONCE // toolbox.project.layout.offsets[-1])
        if workers > 16:  # whole rounds, and many, since the workers wait for each other after each block
            self.block_size = workers * max(1, min(32, 20 * self.block_size // workers))
        self._toolbox, self._workers = toolbox, workers
        self._record, self._budget, self._incumbent = record, budget, incumbent
        self._seconds_each = math.inf

    def blocks(self, items: Iterable[Any]) -> Iterator[list[Any]]:
        """Of a fixed size, so that variation and evaluation draw their random numbers in a fixed order."""
        waiting = iter(items)
        while not self._budget.cut_short and (block := list(islice(waiting, self.block_size))):
            yield block

    def slices(self, count: int) -> Iterator[tuple[int, int]]:
        """Where each batch of so many evaluations begins and ends, for as long as the budget lasts."""
        budget, workers, done = self._budget, self._workers, 0
        while done < count and not budget.cut_short:
            if self._record.best is not None and budget.exhausted():
                budget.cut_short = True
                return
            began = budget.clock.seconds
            seconds = min(_SLICE_SECONDS * max(1, workers / 32), budget.deadline - began)
            size = max(1, int(seconds / self._seconds_each / workers)) * workers
            size = min(size, self.block_size, budget.evaluations_left, count - done)
            yield done, done + size
            self._seconds_each = max((budget.clock.seconds - began) / size, 1e-7)
            done += size

    def evaluate(self, block: list[Individual]) -> list[Individual]:
        """Those for which the budget was enough."""
        toolbox, done = self._toolbox, 0
        if set(map(type, block)) != {Individual}:
            block = [as_individual(each, toolbox.project.layout) for each in block]
        for low, done in self.slices(len(block)):
            batch = block[low:done]
            self._assign(batch, toolbox.map(toolbox.evaluate, batch))
            self._incumbent.extend_front(batch)
        return block[:done]

    def evaluate_rows(self, rows: Array) -> Array:
        """The value of each row of genes, where the fitness has one and takes batches. The best is kept."""
        record, fitness, before = self._record, batch_fitness(self._toolbox.evaluate), self._record.evaluations
        assert fitness is not None
        if isinstance(fitness, ArrayObjective):
            if np.isnan(costs := fitness.of_rows(rows)[:, 0]).any():
                raise RunError("toolbox.evaluate returned nan")
        else:
            outcome, _ = fitness.decode(rows)
            costs = fitness.fitness(outcome[:, 0], outcome[:, 2])
        for row in np.flatnonzero(costs < (math.inf if record.best is None else -record.best.fitness.wvalues[0])):
            if costs[row] == costs[: row + 1].min():
                individual = Individual(rows[row], self._toolbox.project.layout)
                individual.fitness.values, record.evaluations = (float(costs[row]),), before + int(row) + 1
                self._incumbent.consider(individual)
        record.evaluations = before + len(rows)
        return costs

    def _assign(self, batch: list[Individual], fitnesses: Iterable[Any]) -> None:
        record, built_in = (
            self._record,
            built_in_fitness(self._toolbox.evaluate) and "map" not in self._toolbox.replaced(),
        )
        to_beat = record.best.fitness.wvalues if record.best is not None and record.feasible else ()
        for individual, values in zip(batch, fitnesses, strict=True):
            if type(individual.fitness) is Fitness and built_in:
                individual.fitness.wvalues = (-values[0],)  # what DEAP's setter does, in a fifth of the time
            else:
                set_fitness(individual, values)
            record.evaluations += 1
            if individual.fitness.wvalues > to_beat:
                self._incumbent.consider(individual)
                to_beat = record.best.fitness.wvalues if record.best is not None and record.feasible else ()


def set_fitness(individual: Individual, values: Any) -> None:
    try:
        individual.fitness.values = values
    except (TypeError, AssertionError):
        count = len(individual.fitness.weights)
        wanted = "one number, such as (cost,)" if count == 1 else f"a number for each of the {count} weights"
        raise RunError(f"toolbox.evaluate must return a tuple with {wanted}, not {quoted(values)}") from None
    if any(map(math.isnan, values)):
        raise RunError("toolbox.evaluate returned nan")
