"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi) on the chromosome."""

import math
from statistics import median
from typing import Annotated

from rcpspmr_evo.plugin import Individual, Search, Traits, cost_of, described, step_name

_BATCH = 16


@Traits(calls=lambda toolbox, **settings: ("individual", step_name(toolbox)))
def sa(
    search: Search,
    *,
    hot: Annotated[float, described("first temperature, as a share of a typical step's change", gt=0)] = 0.5,
    cold: Annotated[float, described("last temperature, likewise", gt=0)] = 0.03,
    steps: Annotated[int, described("neighbours at one temperature, which make a generation", ge=1)] = 256,
) -> None:
    """Simulated annealing with the toolbox's `neighbour`."""
    state, step = search.state, step_name(search.toolbox)
    if not state:
        state.update(current=search.initial_population(1)[0], scale=0.0)
    while search.next_generation([state["current"]]):
        temperature = state["scale"] * hot * (cold / hot) ** search.progress
        changes = []
        for _ in range(math.ceil(steps / _BATCH)):
            current = state["current"]
            neighbours = list(search.neighbours(current, _BATCH, step))
            changes += [abs(cost_of(neighbour) - cost_of(current)) for neighbour in neighbours]
            state["current"] = _next_state(search, current, neighbours, temperature)
        if felt := [change for change in changes if 0 < change < math.inf]:
            state["scale"] = median(felt)


def _next_state(search: Search, current: Individual, neighbours: list[Individual], temperature: float) -> Individual:
    """The first neighbour that passes Metropolis' test and changes the cost, or else one that leaves it as it is.

    Neighbours come in batches, for the compiled decoder and for workers. Most are refused, so few are wasted.
    """
    level = current
    for neighbour in neighbours:
        change = cost_of(neighbour) - cost_of(current)
        if change == 0:
            level = neighbour
        elif change < -temperature * math.log(1 - search.rng.random()):
            return neighbour
    return level
