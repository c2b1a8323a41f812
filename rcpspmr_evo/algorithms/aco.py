"""An ant colony: the MAX-MIN ant system (Stützle and Hoos), with trails on routes, modes and places in the order."""

from typing import Annotated

import numpy as np

from rcpspmr_evo.plugin import Array, Individual, Search, Traits, as_permutation, descend, described, step_name

_ORDERS = ("main", "flex")


@Traits(calls=lambda toolbox, descent, **others: ["individual"] + [step_name(toolbox)] * (descent >= 16))
def aco(
    search: Search,
    *,
    ants: Annotated[int, described("ants in a generation", ge=1)] = 40,
    evaporation: Annotated[float, described("share of the trails that each generation replaces", gt=0, le=1)] = 0.1,
    strays: Annotated[float, described("choices in which an ant leaves even the strongest trail", ge=0)] = 1.5,
    descent: Annotated[int, described("neighbours that the best ant tries before it lays its trail", ge=0)] = 96,
) -> None:
    """An ant colony that lays trails on the genes' values."""
    state = search.state
    colony: list[Individual] = []
    if not state:
        colony = search.initial_population(ants)
        state.update(_even_trails(colony[0]), leader=_best(colony))
    while search.next_generation(colony):
        rng = np.random.default_rng(search.rng.getrandbits(64))
        colony = search.evaluate(_walk(search, rng, ants, strays))
        search.credit("ant", len(colony), sum(ant.fitness.wvalues > state["leader"].fitness.wvalues for ant in colony))
        # The best so far lays the trail. A newcomer that equals it takes over, which lets the colony drift.
        state["leader"] = leader = descend(
            search, _best([*colony, state["leader"]]), descent, step_name(search.toolbox)
        )
        _lay_trails(state, leader, evaporation)


def _best(ants: list[Individual]) -> Individual:
    return max(ants, key=lambda ant: ant.fitness.wvalues)


def _choice_genes(individual: Individual) -> Array:
    is_choice = individual.layout.choices > 1
    for name in _ORDERS:
        is_choice[individual.layout.part(name)] = False
    return np.flatnonzero(is_choice)


def _even_trails(ant: Individual) -> dict[str, Array]:
    """A choice has a trail for each value. An entry of an order has its usual place, and the spread about it."""
    choices = ant.layout.choices[_choice_genes(ant), np.newaxis]
    trails = {"choices": (np.arange(choices.max(initial=1)) < choices) / choices}
    for name in _ORDERS:
        size = len(ant.part(name))
        trails[name] = np.array([np.full(size, size / 2), np.full(size, size**2 / 12)])
    return trails


def _walk(search: Search, rng: np.random.Generator, count: int, strays: float) -> list[Individual]:
    state = search.state
    leader = state["leader"]
    genes, free = np.tile(leader.genes, (count, 1)), _choice_genes(leader)
    draws, choices = rng.random((2, count, len(free))), leader.layout.choices[free]
    followed = (draws[0, :, :, np.newaxis] > state["choices"].cumsum(axis=1)).sum(axis=2)
    genes[:, free] = np.where(draws[1] * len(free) < strays, draws[0] * choices, np.minimum(followed, choices - 1))
    for name in _ORDERS:
        place, variance = state[name]
        places = place + np.sqrt(variance) * rng.standard_normal((count, len(place)))
        astray = rng.random(places.shape) * len(place) < strays / 4
        places[astray] = rng.random(astray.sum()) * len(place)
        genes[:, leader.layout.part(name)] = places.argsort(axis=1)
    colony = [search.toolbox.clone(leader) for _ in range(count)]
    for ant, row in zip(colony, genes, strict=True):
        ant.genes[:] = row
    return colony


def _lay_trails(state: dict[str, Array], leader: Individual, evaporation: float) -> None:
    free = _choice_genes(leader)
    state["choices"] *= 1 - evaporation
    state["choices"][np.arange(len(free)), leader.genes[free] % leader.layout.choices[free]] += evaporation
    for name in _ORDERS:
        place, variance = state[name]
        away = as_permutation(leader.part(name)).argsort() - place
        variance += evaporation * (away**2 / 4 - variance)
        place += evaporation * away
