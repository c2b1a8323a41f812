"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan): the trade-off between duration and direct cost."""

from collections.abc import Iterator
from typing import Annotated, Any

from deap import tools

from ..chromosome.individual import Fitness, Individual
from ..search.search import Birth, Search
from ..search.settings import described
from ..toolbox import operator_name

_INFEASIBLE = 1e18


class _TwoObjectives(Fitness):
    weights = (-1.0, -1.0)


class _Point:
    """An individual as DEAP's selection sees it. Its own fitness stays the total cost."""

    def __init__(self, individual: Individual, objectives: tuple[float, float]) -> None:
        self.individual, self.fitness = individual, _TwoObjectives(objectives)


def nsga2(
    search: Search,
    *,
    population: Annotated[int, described("individuals that survive each generation", ge=2)] = 60,
    crossover: Annotated[float, described("share of the pairs that are crossed", ge=0, le=1)] = 0.5,
) -> None:
    """NSGA-II on duration and direct cost. The main result is the front's point of least total cost."""
    state = search.state
    if not state:
        state.update(population=[], front=[])
        _admit(search, search.initial_population(population), population)
    while search.next_generation([individual for individual, _ in state["population"]]):
        _admit(search, list(search.offspring(_births(search, population, crossover))), population)
    search.front = [individual for individual, _ in state["front"]]


def _births(search: Search, count: int, crossover: float) -> Iterator[Birth]:
    toolbox, rng = search.toolbox, search.rng
    ranked = [individual for individual, _ in search.state["population"]]
    for _ in range(count // 2):
        # Binary tournaments: the population is kept in order of front and crowding.
        parents = [ranked[min(rng.randrange(len(ranked)), rng.randrange(len(ranked)))] for _ in range(2)]
        children = [toolbox.clone(parent) for parent in parents]
        crossed = rng.random() < crossover
        for parent, child in zip(parents, toolbox.mate(*children) if crossed else children, strict=True):
            mutation = toolbox.mutate if rng.random() < 0.1 else toolbox.neighbour
            child = mutation(child)[0]
            while rng.random() < 0.4:
                child = toolbox.neighbour(child)[0]
            yield operator_name(toolbox.mate if crossed else mutation), parent, child


def _admit(search: Search, newcomers: list[Individual], size: int) -> None:
    state, measured = search.state, []
    for individual in newcomers:
        makespan, direct_cost, violation = search.toolbox.measure(individual)
        measured.append((individual, (_INFEASIBLE * (1 + violation),) * 2 if violation else (makespan, direct_cost)))
    # One individual for each point, the newest, or copies of a few points would soon fill the population.
    distinct = {objectives: individual for individual, objectives in [*state["population"], *measured]}
    chosen = tools.selNSGA2([_Point(individual, point) for point, individual in distinct.items()], size, nd="log")
    fronts = tools.sortLogNondominated(chosen, len(chosen))
    ranked = [point for front in fronts for point in sorted(front, key=lambda p: -p.fitness.crowding_dist)]
    state["population"] = [(point.individual, point.fitness.values) for point in ranked]
    state["front"] = _undominated([*state["front"], *measured])


def _undominated(entries: list[tuple[Individual, Any]]) -> list[tuple[Individual, Any]]:
    """The archive: a front may have more points than the population has places."""
    front: list[tuple[Individual, Any]] = []
    for entry in sorted(entries, key=lambda entry: entry[1]):
        if entry[1][1] < (front[-1][1][1] if front else _INFEASIBLE):
            front.append(entry)
    return front
