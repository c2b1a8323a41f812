"""PSO-MR, the particle swarm of Birjandi, Mousavi and Vahdani (section 3.2)."""

from typing import Annotated

import numpy as np

from rcpspmr_evo.plugin import (
    Birth,
    Individual,
    RouteTopology,
    Search,
    Swarm,
    Toolbox,
    Traits,
    compute_pbest,
    cost_of,
    described,
    mutant_count,
    mutant_maker,
    operator_name,
)

_KEPT = ("position", "velocity", "pbest_pos", "pbest_cost")


def _calls(toolbox: Toolbox, mutants: int, **others: float) -> list[str]:
    mutations = ["mutate", "neighbour"] if toolbox.project.rules else ["mutate"]
    return ["individual", "neighbourhood", *(mutations if mutants else [])]


@Traits(
    validate=lambda c1, c2, **others: RouteTopology.constriction(c1, c2),
    calls=_calls,
)
def pso_mr(
    search: Search,
    *,
    particles: Annotated[int, described("size of the swarm", ge=1)] = 50,
    mutants: Annotated[int, described("mutants of each particle in an iteration", ge=0)] = 1,
    c1: Annotated[float, described("pull toward a particle's own best", ge=0)] = 2.05,
    c2: Annotated[float, described("pull toward the swarm's best", ge=0)] = 2.05,
    w_max: Annotated[float, described("inertia at the start", ge=0)] = 0.9,
    w_min: Annotated[float, described("inertia at the end", ge=0)] = 0.4,
) -> None:
    """The paper's particle swarm."""
    topology, state = RouteTopology(search.toolbox, w_max=w_max, w_min=w_min), search.state
    individuals = []
    if not state:
        individuals = search.initial_population(particles)
        position = topology.encode(individuals)
        velocity = np.subtract(*topology.draw(position.shape)) / 2
        costs = np.array([cost_of(individual) for individual in individuals])
        state.update(position=position, velocity=velocity, pbest_pos=position.copy(), pbest_cost=costs)
    swarm = Swarm(options={"c1": c1, "c2": c2}, **state)

    while search.next_generation(individuals):
        topology.progress = search.progress  # k / N of Eq. 18
        swarm.best_pos, swarm.best_cost = topology.compute_gbest(swarm)
        swarm.velocity = topology.compute_velocity(swarm)
        swarm.position = topology.compute_position(swarm)
        individuals = search.evaluate(topology.decode(swarm.position))
        accepted = _better_mutants(search, individuals, mutants)
        swarm.position[list(accepted)] = topology.encode(list(accepted.values()))
        individuals = [accepted.get(particle, individual) for particle, individual in enumerate(individuals)]
        swarm.current_cost = np.full(swarm.n_particles, np.inf)
        swarm.current_cost[: len(individuals)] = [cost_of(individual) for individual in individuals]
        swarm.pbest_pos, swarm.pbest_cost = compute_pbest(swarm)
        state.update({name: getattr(swarm, name) for name in _KEPT})


def _better_mutants(search: Search, individuals: list[Individual], each: int) -> dict[int, Individual]:
    """By particle: the best of a few of GA-MR's mutants, where that beats it.

    Those only move values about, and a swarm soon has none left for the waits and capacities of the wider rules.
    So there half of the mutants are a few steps of `neighbour` instead.
    """
    toolbox, rng = search.toolbox, search.rng
    mutant, kinds = mutant_maker(toolbox), mutant_count(toolbox)

    def birth(parent: Individual) -> Birth:
        if not search.project.rules or rng.random() < 0.5:
            return mutant(parent, rng.randrange(kinds))
        child = toolbox.neighbour(toolbox.clone(parent))[0]
        while rng.random() < 0.6:
            child = toolbox.neighbour(child)[0]
        return operator_name(toolbox.neighbour), parent, child

    births = (birth(parent) for parent in individuals for _ in range(each))
    better: dict[int, Individual] = {}
    for number, child in enumerate(search.offspring(births)):
        particle = number // each
        if child.fitness.wvalues > better.get(particle, individuals[particle]).fitness.wvalues:
            better[particle] = child
    return better
