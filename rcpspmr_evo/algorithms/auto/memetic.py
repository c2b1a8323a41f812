"""What `auto` runs when the user has registered operators or a fitness: everything goes by the toolbox."""

from collections.abc import Iterator

from ...chromosome.individual import Individual
from ...operators import sel_best_distinct
from ...search.search import Birth, Search
from ...search.variation import mutant_count, mutant_maker
from ...toolbox import operator_name

_POPULATION = 30


def memetic(search: Search) -> None:
    toolbox, state = search.toolbox, search.state
    if not state:
        state["population"] = search.initial_population(_POPULATION)
    while search.next_generation(state["population"]):
        pool = [*state["population"], *search.offspring(_births(search, state["population"]))]
        state["population"] = toolbox.survive(pool, min(_POPULATION, len(pool)))


def _births(search: Search, population: list[Individual]) -> Iterator[Birth]:
    toolbox, mutant = search.toolbox, mutant_maker(search.toolbox)
    parents = toolbox.select(population, _POPULATION)
    for pair in zip(parents[::2], parents[1::2], strict=False):
        for child in toolbox.mate(*map(toolbox.clone, pair)):
            yield operator_name(toolbox.mate), sel_best_distinct(pair, 1)[0], child
    for parent in parents:
        yield mutant(parent, search.rng.randrange(mutant_count(toolbox)))
        yield operator_name(toolbox.neighbour), parent, toolbox.neighbour(toolbox.clone(parent))[0]
    # The built-in step lowers the total cost. To another fitness that is only a fair first guess.
    if not search.incumbent.own_fitness or "improve" in toolbox.replaced() or search.generation == 0:
        yield operator_name(toolbox.improve), parents[0], toolbox.improve(toolbox.clone(parents[0]))[0]
