"""GA-MR on several islands, whose best individuals migrate round a ring."""

import copy
import math
from functools import partial
from typing import Annotated, Any, NamedTuple

from ..encoding.chromosome import Individual, packed_genes
from ..encoding.jit import Array
from ..operators import sel_best_distinct
from ..parallel.pool import in_order
from ..search import signals
from ..search.clock import Clock
from ..search.limits import Limits
from ..search.randomness import seeded
from ..search.search import Search
from ..search.settings import described
from ..toolbox import Toolbox, batch_map
from .ga_mr import Mutated, Pairs, Population, ga_mr


class _Island(NamedTuple):
    """A population as it travels, best first."""

    genes: Array
    fitness: list[tuple[float, ...]]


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
    state, toolbox = search.state, copy.copy(search.toolbox)
    toolbox.register("map", batch_map)
    toolbox._defaults = {**toolbox._defaults, "map": toolbox.map}
    evolve = partial(_evolve, toolbox, {"population": population, "pairs": pairs, "mutated": mutated})
    if not state:
        state.update(seed=search.rng.getrandbits(64), islands=[search.initial_population(1)] * islands)
    while search.next_generation([individual for island in state["islands"] for individual in island]):
        budget = min(search._evaluations_left(), islands * interval)
        shares = [(budget + number) // islands for number in range(islands)]
        seconds = (search.seconds_left) / math.ceil(islands / search.workers)
        tasks = [
            (_pack(island), f"{state['seed']}/{search.generation}/{number}", share, seconds)
            for number, (island, share) in enumerate(zip(state["islands"], shares, strict=True))
        ]
        answers = in_order(search._pool.run(evolve, tasks, lambda: signals.received))
        evolved = [_unpack(toolbox, island) for island, _, _ in answers]
        for island, (_, evaluations, operators) in zip(evolved, answers, strict=True):
            search._record.evaluations += evaluations
            for individual in island:
                search._consider(individual)
            for name, count in operators.items():
                search.credit(name, count.used, count.improved)
        if sum(evaluations for _, evaluations, _ in answers) < islands * interval:
            search._cut_short = True
        if len(evolved) == islands:
            arrivals = [evolved[number - 1][:migrants] for number in range(islands)]
            state["islands"] = [
                sel_best_distinct(a + b, population) for a, b in zip(evolved, arrivals, strict=True)
            ]


def _evolve(
    toolbox: Toolbox, settings: dict[str, int], task: tuple[_Island, str, int, float]
) -> tuple[Any, ...]:
    """One island from one migration to the next. It depends on its arguments alone."""
    island, seed, evaluations, seconds = task
    if not evaluations or seconds <= 0:
        return island, 0, {}
    with Clock().running() as clock, seeded(toolbox.rng, seed):
        search = Search(toolbox, Limits(seconds if seconds < math.inf else None, evaluations), clock)
        memory = _unpack(toolbox, island)
        memory += search.initial_population(settings["population"] - len(memory))
        search.state["memory"] = memory
        ga_mr(search, **settings)
    best = [] if search.best is None else [search.best]
    return (
        _pack(sel_best_distinct(search.state["memory"] + best, len(memory) + 1)),
        search.evaluations,
        search._record.operators,
    )


def _pack(individuals: list[Individual]) -> _Island:
    return _Island(packed_genes(individuals), [individual.fitness.wvalues for individual in individuals])


def _unpack(toolbox: Toolbox, island: _Island) -> list[Individual]:
    individuals = [Individual(genes, toolbox._encoding.layout) for genes in island.genes]
    for individual, values in zip(individuals, island.fitness, strict=True):
        individual.fitness.wvalues = values
    return individuals
