"""GA-MR on several islands, whose best individuals migrate round a ring."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np

from rcpspmr_evo.algorithms.ga_mr import Mutated, Pairs, Population, ga_mr
from rcpspmr_evo.operators import sel_best_distinct
from rcpspmr_evo.plugin import (
    Array,
    Individual,
    Record,
    Search,
    StopCriteria,
    Toolbox,
    Traits,
    checked,
    described,
    in_order,
    nested_search,
    packed_genes,
    traits_of,
)

_SECONDS_A_WORKER = 0.004  # an epoch lasts this long for each worker, so that one coordinator can serve them all
_SAVING_SECONDS = 1.0  # an island comes back about this often, for the checkpoint's sake
_LOGGED = 1000  # individuals at most in a logbook row's statistics


class _Island(NamedTuple):
    """A population as it travels and is saved, best first."""

    genes: Array
    fitness: Array

    def part(self, rows: slice) -> "_Island":
        return _Island(self.genes[rows], self.fitness[rows])


class _Epoch(NamedTuple):
    """One task: an island's evolution up to a migration."""

    island: _Island
    seed: int | str
    limits: tuple[float, int | None]  # seconds and evaluations
    arrivals: _Island | None = None
    pace: tuple[int, float, float] | None = None
    """It ends with the generation that reaches both these evaluations and these seconds, or the last seconds."""


_Evolve = Callable[[_Epoch], tuple[_Island, Record]]


@Traits(calls=traits_of(ga_mr).calls)
def islands(
    search: Search,
    *,
    islands: Annotated[int, described("number of islands; it, not the workers, shapes the result", ge=1)] = 4,
    interval: Annotated[int, described("evaluations on each island between migrations", ge=1)] = 10_000,
    migrants: Annotated[int, described("individuals that each island sends to the next", ge=0)] = 2,
    population: Population = 100,
    pairs: Pairs = 25,
    mutated: Mutated = 3,
) -> None:
    """GA-MR on islands with migration, which workers evolve side by side."""
    state, settings = search.state, {"population": population, "pairs": pairs, "mutated": mutated}
    evolve = partial(_evolve, search.toolbox.without_pool(), settings)
    if not state:
        state.update(seed=search.rng.getrandbits(64), islands=[search.initial_population(1)] * islands)
    state["islands"] = [_pack(each) if isinstance(each, list) else _Island(*each) for each in state["islands"]]
    with search.paused():  # like its own loading, the workers' is no search time
        idle = [_Epoch(state["islands"][0].part(slice(1)), 0, (0, 0))] * min(search.workers, islands)
        in_order(search.pool.run(evolve, idle, search.budget.interrupted))
    if search.budget.repeatable or search.workers == 1:
        _in_lockstep(search, evolve, interval, migrants, population)
    else:
        _without_waiting(search, evolve, interval, migrants)


def _in_lockstep(search: Search, evolve: _Evolve, interval: int, migrants: int, population: int) -> None:
    """All migrate at once, so the result does not depend on the workers or their speed."""
    state, count = search.state, len(search.state["islands"])
    while _next_generation(search):
        budget = min(search.budget.evaluations_left, count * interval)
        seconds = search.seconds_left / math.ceil(count / search.workers)
        epochs = [
            _Epoch(island, f"{state['seed']}/{search.generation}/{number}", (seconds, (budget + number) // count))
            for number, island in enumerate(state["islands"])
        ]
        answers = in_order(search.pool.run(evolve, epochs, search.budget.interrupted))
        evolved = [_unpack(search.toolbox, island) for island, _ in answers]
        for _, findings in answers:
            search.absorb(findings)
        if sum(findings.evaluations for _, findings in answers) < count * interval:
            search.budget.cut_short = True
        if len(evolved) == count:
            joined = [island + evolved[number - 1][:migrants] for number, island in enumerate(evolved)]
            state["islands"] = [_pack(sel_best_distinct(individuals, population)) for individuals in joined]


def _without_waiting(search: Search, evolve: _Evolve, interval: int, migrants: int) -> None:
    """An island that is due takes the best that its neighbour had when last seen."""
    ring, budget = search.state["islands"], search.budget
    idle, since_migration = deque(range(len(ring))), [0] * len(ring)
    at_once = min(search.workers, len(ring))
    shortest = _SECONDS_A_WORKER * at_once
    epochs: list[Any] = []
    numbers: dict[int, int] = {}

    def send_next() -> None:
        number, arrivals = idle.popleft(), None
        if since_migration[number] >= interval:
            since_migration[number], arrivals = 0, ring[number - 1].part(slice(migrants))
        pace = interval - since_migration[number], shortest, max(shortest, _SAVING_SECONDS)
        numbers[len(epochs)] = number
        epochs.append(_Epoch(ring[number], search.rng.getrandbits(64), (search.seconds_left, None), arrivals, pace))

    if not _next_generation(search):
        return
    for _ in range(at_once):
        send_next()
    logged_at, returns = search.seconds, 0
    for index, answer in search.pool.run(evolve, epochs, budget.interrupted):
        number, epochs[index] = numbers.pop(index), None
        ring[number], findings = checked(answer)
        since_migration[number] += findings.evaluations
        search.absorb(findings)
        idle.append(number)
        if budget.exhausted():  # the other islands are about to bring their best
            continue
        send_next()
        returns += 1
        if returns >= len(ring) or search.seconds > logged_at + _SAVING_SECONDS / 2 or search.reason_to_stop():
            logged_at, returns = search.seconds, 0
            if not _next_generation(search) and search.stopped_by != "time_limit":
                return
    _next_generation(search)


def _next_generation(search: Search) -> bool:
    ring = search.state["islands"]
    sample = slice(None, None, math.ceil(sum(len(island.genes) for island in ring) / _LOGGED))
    return search.next_generation([each for island in ring for each in _unpack(search.toolbox, island.part(sample))])


def _evolve(toolbox: Toolbox, settings: dict[str, int], epoch: _Epoch) -> tuple[_Island, Record]:
    (seconds, evaluations), population = epoch.limits, settings["population"]
    if evaluations == 0 or seconds <= 0:
        toolbox.evaluator.decode(epoch.island.genes[:1])  # loads the decoder
        return epoch.island, Record()
    with nested_search(
        toolbox, StopCriteria(seconds if seconds < math.inf else None, evaluations), epoch.seed
    ) as search:
        memory = _unpack(toolbox, epoch.island)
        if epoch.arrivals is not None:
            memory = sel_best_distinct(memory + _unpack(toolbox, epoch.arrivals), population)
        if epoch.pace is not None:
            search.between_generations.append(partial(_stop_if_due, search, *epoch.pace))
        search.state["memory"] = memory + search.initial_population(population - len(memory))
        ga_mr(search, **settings)
    return _pack(sel_best_distinct(search.state["memory"], population)), search.record.findings()


def _stop_if_due(search: Search, evaluations: int, shortest: float, longest: float) -> None:
    if search.evaluations and search.seconds >= (shortest if search.evaluations >= evaluations else longest):
        search.stopped_by = "evaluations"


def _pack(individuals: list[Individual]) -> _Island:
    return _Island(packed_genes(individuals), np.array([individual.fitness.wvalues for individual in individuals]))


def _unpack(toolbox: Toolbox, island: _Island) -> list[Individual]:
    individuals = [Individual(genes, toolbox.project.layout) for genes in island.genes]
    for individual, values in zip(individuals, island.fitness.tolist(), strict=True):
        individual.fitness.wvalues = tuple(values)
    return individuals
