"""The built-in fitness: the total cost of a chromosome's schedule."""

import copy
import math
import threading
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..chromosome.encoding import Encoding
from ..chromosome.genome import modes_of
from ..chromosome.individual import Individual, gene_rows, genes_of
from ..errors import InputError
from ..jit import Array, specialise
from ..model.result import Result
from ..problem.plan import Plan
from ..scheduling.results import checked_plan, faults_of
from .decoder import KNOWN_RULES, plain_decoder


class Evaluator:
    """`toolbox.evaluate`. It is safe in threads, and pickles without the instance.

    A chromosome that breaks a limit scores above every feasible one, the more so the further it misses. That
    steers any selection toward feasibility.
    """

    __slots__ = ("_local", "_template", "discounting", "genome", "money", "problem", "seconds_each")

    def __init__(self, encoding: Encoding) -> None:
        money = float(encoding.money.numerator), float(encoding.money.denominator)
        if encoding.rules <= KNOWN_RULES:
            self.__setstate__((plain_decoder(encoding), money, (0.0, 0.0)))
        else:
            from .rules_decoder import rules_decoder

            discounting = (encoding.cash.decay, encoding.cash.interest) if encoding.instance.discount else (0.0, 0.0)
            self.__setstate__((rules_decoder(encoding), money, discounting))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._template, self.money, self.discounting

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._template, self.money, self.discounting = state
        self.problem, self.genome = self._template.problem, self._template.genome
        self._local, self.seconds_each = threading.local(), 0.0

    def __call__(self, individual: Individual) -> tuple[float]:
        cost, _, violation = self.decode(genes_of(individual)[np.newaxis])[0][0].tolist()
        return (self.fitness(cost, violation),)

    @property
    def decoder(self) -> Any:
        """This thread's own. After a decode, its arrays describe that schedule."""
        if not hasattr(self._local, "decoder"):
            shared = {id(self.problem): self.problem, id(self.genome): self.genome}
            self._local.decoder = copy.deepcopy(self._template, shared)
        return self._local.decoder

    def batch(self, individuals: Sequence[Individual]) -> list[tuple[float]]:
        """The fitness of many individuals, in one compiled call."""
        if not individuals:
            return []
        outcome, _ = self.decode(gene_rows(individuals, self.genome.offsets[-1]))
        return [(value,) for value in self.fitness(outcome[:, 0], outcome[:, 2]).tolist()]

    def fitness(self, cost: Any, violation: Any) -> Any:
        """From money units and a violation to the user's currency and its penalty."""
        return self.penalised(cost, violation) * self.money[0] / self.money[1]

    def penalised(self, cost: Any, violation: Any) -> Any:
        return cost + (violation > 0) * self.problem.ceiling * (1 + violation)

    def direct_cost(self, cost: float, makespan: float) -> float:
        """From money units and ticks to the total without the overhead, in the user's currency."""
        decay, interest = self.discounting
        paid_for = -math.expm1(-decay * makespan) / interest if decay else makespan
        return self.fitness(cost - self.problem.overhead * paid_for, 0)

    def measure(self, individual: Individual) -> list[float]:
        """Cost in money units, makespan in ticks, and violation."""
        return self._last_decode(individual)[0]

    def plan(self, individual: Individual) -> Plan:
        _, count = self._last_decode(individual)
        work, mode = self.decoder.work, modes_of(self.genome, individual.genes)
        return Plan(work.placed[:count].copy(), mode, work.chosen.copy(), *self.decoder.times(mode))

    def decode(self, genes: Array) -> tuple[Array, int]:
        """One row of `measure` for each row of genes, and the last schedule's number of nodes."""
        if genes.shape[1:] != (self.genome.offsets[-1],):
            raise InputError(
                f"the individual has {genes.shape[-1]} genes, but this instance needs {self.genome.offsets[-1]}"
            )
        outcome = np.empty((len(genes), 3))
        genes = np.ascontiguousarray(genes, np.int32)
        if not hasattr(self._local, "kernel"):
            self._local.kernel = partial(specialise(self.decoder.kernel, *self.decoder, genes, outcome), *self.decoder)
        began = time.perf_counter()
        count = self._local.kernel(genes, outcome)
        self.seconds_each = (time.perf_counter() - began) / len(genes)
        self._local.last = genes[-1].tobytes(), outcome[-1].tolist(), count
        return outcome, count

    def _last_decode(self, individual: Individual) -> tuple[list[float], int]:
        """Looking at an individual that has just been evaluated costs no second decode."""
        if getattr(self._local, "last", [None])[0] != individual.genes.tobytes():
            self.decode(individual.genes[np.newaxis])
        return self._local.last[1:]


def checked_result(encoding: Encoding, evaluator: Evaluator, individual: Individual) -> Result:
    """An infeasible individual gives `unknown` and what it violates."""
    plan = evaluator.plan(individual)
    if encoding.constrained and evaluator.measure(individual)[2]:
        faults = faults_of(encoding, plan) or ["it ends later than any sensible schedule could"]
        return Result(instance=encoding.instance.name, status="unknown", violations=faults[:20])
    return checked_plan(encoding, plan)
