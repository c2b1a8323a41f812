"""Giving individuals their fitness, in batches that keep to the budget."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from ..chromosome.individual import Individual, as_individual
from ..errors import RunError, quoted
from ..toolbox import Toolbox
from .budget import Budget
from .incumbent import Incumbent
from .record import Record

_GENES_AT_ONCE = 500_000
_SLICE_SECONDS = 0.3  # the longest that a batch should keep the search from seeing Ctrl-C


class Batches:
    def __init__(self, toolbox: Toolbox, workers: int, record: Record, budget: Budget, incumbent: Incumbent) -> None:
        self.block_size = max(workers, _GENES_AT_ONCE // toolbox.project.layout.offsets[-1])
        self._toolbox, self._workers = toolbox, workers
        self._record, self._budget, self._incumbent = record, budget, incumbent
        self._seconds_each = math.inf

    def blocks(self, items: Iterable[Any]) -> Iterator[list[Any]]:
        """Of a fixed size, so that variation and evaluation draw their random numbers in a fixed order."""
        waiting = iter(items)
        while not self._budget.cut_short and (block := list(islice(waiting, self.block_size))):
            yield block

    def evaluate(self, block: list[Individual]) -> list[Individual]:
        """Those for which the budget was enough."""
        toolbox, budget, done = self._toolbox, self._budget, 0
        if set(map(type, block)) != {Individual}:
            block = [as_individual(each, toolbox.project.layout) for each in block]
        while done < len(block):
            if self._record.best is not None and budget.exhausted():
                budget.cut_short = True
                break
            began = budget.clock.seconds
            rounds = max(1, int(min(_SLICE_SECONDS, budget.deadline - began) / self._seconds_each / self._workers))
            batch = block[done : done + min(rounds * self._workers, budget.evaluations_left)]
            self._assign(batch, toolbox.map(toolbox.evaluate, batch))
            self._incumbent.extend_front(batch)
            self._seconds_each = max((budget.clock.seconds - began) / len(batch), 1e-7)
            done += len(batch)
        return block[:done]

    def _assign(self, batch: list[Individual], fitnesses: Iterable[Any]) -> None:
        record = self._record
        to_beat = record.best.fitness.wvalues if record.best is not None and record.feasible else ()
        for individual, values in zip(batch, fitnesses, strict=True):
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
