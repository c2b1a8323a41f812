"""GA-MR, the genetic algorithm of Birjandi, Mousavi and Vahdani (section 3.1)."""

from collections.abc import Iterable
from itertools import chain
from typing import Annotated

from rcpspmr_evo.plugin import (
    Individual,
    Search,
    Toolbox,
    Traits,
    children_of,
    described,
    mutants_of,
)

Population = Annotated[int, described("individuals kept in the memory", ge=1)]
Pairs = Annotated[int, described("pairs of parents in a generation", ge=1)]
Mutated = Annotated[int, described("how many of the best children are mutated", ge=0)]


@Traits(calls=lambda mutated, **others: ["individual", "select", "mate", "survive"] + ["mutate"] * (mutated > 0))
def ga_mr(search: Search, *, population: Population = 100, pairs: Pairs = 25, mutated: Mutated = 3) -> None:
    """The paper's genetic algorithm."""
    toolbox, state = search.toolbox, search.state
    if not state:
        state["memory"] = search.initial_population(population)
    while search.next_generation(state["memory"]):
        parents = toolbox.select(state["memory"], 2 * pairs)  # Eq. 13
        offspring = children_of(search, parents, max(population, mutated))  # Eq. 14
        children = _best(toolbox, offspring, max(population, mutated))
        mutants = search.offspring(mutants_of(toolbox, children[:mutated]))  # Eq. 15
        state["memory"] = _best(toolbox, chain(state["memory"], children, mutants), population)


def _best(toolbox: Toolbox, individuals: Iterable[Individual], count: int) -> list[Individual]:
    if "survive" not in toolbox.replaced():
        return toolbox.survive(individuals, count)  # streams: a large project's offspring would not fit in memory
    listed = list(individuals)
    survivors = toolbox.survive(listed, min(count, len(listed))) if listed else []
    return sorted(survivors, key=lambda individual: individual.fitness.wvalues, reverse=True)
