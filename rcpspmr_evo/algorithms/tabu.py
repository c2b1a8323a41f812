"""Tabu search (Glover) on the chromosome."""

from typing import Annotated

import numpy as np

from rcpspmr_evo.plugin import Individual, Search, Traits, cost_of, described, step_name


@Traits(calls=lambda toolbox, **settings: ("individual", step_name(toolbox)))
def tabu(
    search: Search,
    *,
    candidates: Annotated[int, described("neighbours tried in each step", ge=1)] = 60,
    tenure: Annotated[int, described("steps for which a changed gene may not get its old value back", ge=0)] = 10,
) -> None:
    """Tabu search over samples of the toolbox's `neighbour`."""
    state, step = search.state, step_name(search.toolbox)
    if not state:
        state.update(current=search.initial_population(1)[0], forbidden=[])
    while search.next_generation([state["current"]]):
        current, record = state["current"], cost_of(search.best or state["current"])
        forbidden = {pair for pairs in state["forbidden"] for pair in pairs}
        # A step that leaves the cost as it is would always beat one uphill, so it is the last resort.
        neighbours = sorted(
            search.neighbours(current, candidates, step), key=lambda n: (cost_of(n) == cost_of(current), cost_of(n))
        )
        for neighbour in neighbours:
            aspires = cost_of(neighbour) < record
            if aspires or forbidden.isdisjoint(_genes_not_in(current, neighbour)):
                state["forbidden"] = [_genes_not_in(neighbour, current), *state["forbidden"]][:tenure]
                state["current"] = neighbour
                break


def _genes_not_in(reference: Individual, individual: Individual) -> list[tuple[int, int]]:
    """As (place, value) pairs."""
    places = np.flatnonzero(reference.genes != individual.genes)
    return list(zip(places.tolist(), individual.genes[places].tolist(), strict=True))
