"""GA-MR on several islands, whose best individuals migrate round a ring."""

import math
from functools import partial
from typing import Annotated, NamedTuple

from ..chromosome.individual import Individual, packed_genes
from ..jit import Array
from ..operators import sel_best_distinct
from ..parallel.pool import in_order
from ..search.record import Record
from ..search.run import nested_search
from ..search.search import Search
from ..search.settings import described
from ..search.stopping import StopCriteria
from ..toolbox import Toolbox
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
    state, toolbox = search.state, search.toolbox.without_pool()
    evolve = partial(_evolve, toolbox, {"population": population, "pairs": pairs, "mutated": mutated})
    if not state:
        state.update(seed=search.rng.getrandbits(64), islands=[search.initial_population(1)] * islands)
    while search.next_generation([individual for island in state["islands"] for individual in island]):
        budget = min(search.budget.evaluations_left, islands * interval)
        shares = [(budget + number) // islands for number in range(islands)]
        seconds = search.seconds_left / math.ceil(islands / search.workers)
        tasks = [
            (_pack(island), f"{state['seed']}/{search.generation}/{number}", share, seconds)
            for number, (island, share) in enumerate(zip(state["islands"], shares, strict=True))
        ]
        answers = in_order(search.pool.run(evolve, tasks, search.budget.interrupted))
        evolved = [_unpack(toolbox, island) for island, _ in answers]
        for _, record in answers:
            search.absorb(record)
        if sum(record.evaluations for _, record in answers) < islands * interval:
            search.budget.cut_short = True
        if len(evolved) == islands:
            arrivals = [evolved[number - 1][:migrants] for number in range(islands)]
            state["islands"] = [sel_best_distinct(a + b, population) for a, b in zip(evolved, arrivals, strict=True)]


def _evolve(
    toolbox: Toolbox, settings: dict[str, int], task: tuple[_Island, str, int, float]
) -> tuple[_Island, Record]:
    """One island from one migration to the next. It depends on its arguments alone."""
    island, seed, evaluations, seconds = task
    if not evaluations or seconds <= 0:
        return island, Record()
    with nested_search(toolbox, StopCriteria(seconds if seconds < math.inf else None, evaluations), seed) as search:
        memory = _unpack(toolbox, island)
        search.state["memory"] = memory + search.initial_population(settings["population"] - len(memory))
        ga_mr(search, **settings)
    return _pack(sel_best_distinct(search.state["memory"], settings["population"])), search.record.findings()


def _pack(individuals: list[Individual]) -> _Island:
    return _Island(packed_genes(individuals), [individual.fitness.wvalues for individual in individuals])


def _unpack(toolbox: Toolbox, island: _Island) -> list[Individual]:
    individuals = [Individual(genes, toolbox.project.layout) for genes in island.genes]
    for individual, values in zip(individuals, island.fitness, strict=True):
        individual.fitness.wvalues = values
    return individuals
