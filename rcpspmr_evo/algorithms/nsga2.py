"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan): duration against direct cost, or the user's own objectives."""

import copy
import warnings
from collections.abc import Iterator
from itertools import cycle, islice
from typing import Annotated, Any

from deap import tools

from rcpspmr_evo.plugin import (
    Birth,
    Individual,
    Search,
    Toolbox,
    Traits,
    WeightedFitness,
    described,
    operator_name,
    under_deadlines,
)

_INFEASIBLE = 1e18
_SURVIVALS = ("selNSGA2", "selNSGA3", "selNSGA3WithMemory", "selSPEA2")

_Entry = tuple[Individual, tuple[float, ...]]
"""An individual, and its objectives as values to minimise."""


def _selections(toolbox: Toolbox) -> tuple[str | None, str | None]:
    """The registrations that choose parents and survivors. DEAP's examples register the latter as `select`."""
    replaced = toolbox.replaced()
    if "survive" not in replaced and operator_name(toolbox.select) in _SURVIVALS:
        return None, "select"
    return "select" if "select" in replaced else None, "survive" if "survive" in replaced else None


def _calls(toolbox: Toolbox, crossover: float, **others: int) -> list[str]:
    return ["individual", "mutate", "neighbour", "select", "survive"] + ["mate"] * (crossover > 0)


@Traits(calls=_calls)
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
    if search.incumbent.own_fitness and len(search.project.layout.weights) == 1:
        warnings.warn("nsga2 goes by duration and direct cost, not by an objective with one value", stacklevel=2)
    while search.next_generation([individual for individual, _ in state["population"]]):
        _admit(search, list(search.offspring(_births(search, population, crossover))), population)
    if front := [individual for individual, _ in state["front"]]:
        search.front = [*front, *under_deadlines(search, front + [each for each, _ in state["population"]])]


def _births(search: Search, count: int, crossover: float) -> Iterator[Birth]:
    toolbox, rng = search.toolbox, search.rng
    for parents in _pairs(search, count // 2):
        children = [toolbox.clone(parent) for parent in parents]
        crossed = rng.random() < crossover
        for parent, child in zip(parents, toolbox.mate(*children) if crossed else children, strict=True):
            mutation = toolbox.mutate if rng.random() < 0.1 else toolbox.neighbour
            child = mutation(child)[0]
            while rng.random() < 0.4:
                child = toolbox.neighbour(child)[0]
            yield operator_name(toolbox.mate if crossed else mutation), parent, child


def _pairs(search: Search, count: int) -> Iterator[list[Individual]]:
    entries, rng = search.state["population"], search.rng
    if _selections(search.toolbox)[0]:
        points = _ranked(_points(search, entries), crowded=False)
        select, wanted = search.toolbox.select, 2 * count
        # Few distinct points leave the population short, and DEAP's crowded tournament draws them in fours.
        needed = wanted + -wanted % 4 if operator_name(select) == "selTournamentDCD" else 2
        points = list(islice(cycle(points), max(needed, len(points))))
        parents = [point.source for point in select(points, wanted)][:wanted]
        yield from (parents[place : place + 2] for place in range(0, len(parents) - 1, 2))
        return
    for _ in range(count):  # binary tournaments: the population is kept in order of front and crowding
        yield [entries[min(rng.randrange(len(entries)), rng.randrange(len(entries)))][0] for _ in range(2)]


def _admit(search: Search, newcomers: list[Individual], size: int) -> None:
    state, measured = search.state, [(individual, _objectives(search, individual)) for individual in newcomers]
    # One individual for each point, the newest, or copies of a few points would soon fill the population.
    distinct = {objectives: individual for individual, objectives in [*state["population"], *measured]}
    points = _points(search, [(individual, objectives) for objectives, individual in distinct.items()])
    if survival := _selections(search.toolbox)[1]:
        points = getattr(search.toolbox, survival)(points, size) if len(points) > size else points
    else:
        points = tools.selNSGA2(points, size, nd="log")
    ranked = _ranked(points, crowded=not survival)
    state["population"] = [(point.source, tuple(-value for value in point.fitness.wvalues)) for point in ranked]
    if len(search.project.layout.weights) == 1:  # the search itself keeps the front of several objectives
        state["front"] = _undominated([*state["front"], *measured])


def _objectives(search: Search, individual: Individual) -> tuple[float, ...]:
    objectives, violation = tuple(-value for value in individual.fitness.wvalues), 0
    if len(objectives) == 1:
        makespan, direct_cost, violation = search.toolbox.measure(individual)
        objectives = makespan, direct_cost
    elif search.project.constrained:
        violation = search.toolbox.measure(individual)[2]
    return (_INFEASIBLE * (1 + violation),) * len(objectives) if violation else objectives


def _points(search: Search, entries: list[_Entry]) -> list[Any]:
    """Individuals as DEAP's selections see them: with the objectives as their fitness, and their `source`."""
    weights, points = search.project.layout.weights, []
    for individual, objectives in entries:
        point: Any = copy.copy(individual)
        point.source, point.fitness = individual, WeightedFitness(weights if len(weights) > 1 else (-1.0, -1.0))
        point.fitness.wvalues = tuple(-value for value in objectives)
        points.append(point)
    return points


def _ranked(points: list[Any], *, crowded: bool) -> list[Any]:
    """By front, and the least crowded first. `crowded` says that they have their crowding distances."""
    fronts = tools.sortLogNondominated(points, len(points))
    for front in () if crowded else fronts:
        tools.emo.assignCrowdingDist(front)
    return [point for front in fronts for point in sorted(front, key=lambda p: -p.fitness.crowding_dist)]


def _undominated(entries: list[_Entry]) -> list[_Entry]:
    """The archive: a front may have more points than the population has places."""
    front: list[_Entry] = []
    for entry in sorted(entries, key=lambda entry: entry[1]):
        if entry[1][1] < (front[-1][1][1] if front else _INFEASIBLE):
            front.append(entry)
    return front
