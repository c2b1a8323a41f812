"""Other readings of the paper's mutations (section 3.1), each a keyword. docs/paper-claims.md compares them.

In a study:  operators.mutate = { function = "paper_readings.py:mut_reread", chosen_route = true }
"""

import random

import numpy as np

import rcpspmr_evo as mr


def mut_reread(
    individual: mr.Individual,
    *,
    rng: random.Random,
    brood_index: int | None = None,
    chosen_route: bool = False,
    apart: bool = False,
    exchange: bool = False,
    one_change: bool = False,
) -> tuple[mr.Individual]:
    """One of the 1 + 4 x J2 mutants of Eq. 15. With no keyword set, it is the built-in reading.

    `chosen_route`: C.FR and C.FL hold the chosen route's activities, not those of all routes.
    `apart`: resources and levels are separate parts, so a mutation acts on one of the two.
    `exchange`: in an insertion the two points change places, as its first sentence says.
    `one_change`: the main network's mutant gets one of its mutations, not up to three at once.
    """
    spans = individual.layout.spans
    index = rng.randrange(1 + 4 * len(spans)) if brood_index is None else brood_index
    moves = (_reverse, _exchange if exchange else _insert, _flip)
    if index:
        flexible, kind = divmod(index - 1, 4)
        if kind == 0:
            return mr.operators.mut_swap(individual, network=1 + flexible, rng=rng)
        span = spans[flexible]
        route = individual.route[flexible] % (len(span) - 1)
        genes = slice(span[route], span[route + 1]) if chosen_route else slice(span[0], span[-1])
        parts = [individual.flex_resource[genes], individual.flex_level[genes]]
        moves[kind - 1]([rng.choice(parts)] if apart else parts, rng)
        return (individual,)

    drawn = rng.randrange(3)
    order, modes, routes = (
        [drawn == change for change in range(3)] if one_change else [True, rng.random() < 0.5, rng.random() < 0.5]
    )
    if order:
        mr.operators.mut_swap(individual, network=0, rng=rng)
    if modes:
        parts = [individual.resource, individual.level]
        rng.choice(moves)([rng.choice(parts)] if apart else parts, rng)
    if routes and spans:
        flexible = rng.randrange(len(spans))
        count = len(spans[flexible]) - 1
        individual.route[flexible] = (individual.route[flexible] + rng.randint(1, max(count - 1, 1))) % count
    return (individual,)


def _between_two_points(parts: list[np.ndarray], rng: random.Random) -> list[np.ndarray]:
    if len(parts[0]) < 2:
        return []
    low, high = sorted(rng.sample(range(len(parts[0])), 2))
    return [genes[low : high + 1] for genes in parts]


def _reverse(parts: list[np.ndarray], rng: random.Random) -> None:
    for genes in _between_two_points(parts, rng):
        genes[:] = genes[::-1].copy()


def _exchange(parts: list[np.ndarray], rng: random.Random) -> None:
    for genes in _between_two_points(parts, rng):
        genes[0], genes[-1] = genes[-1], genes[0]


def _insert(parts: list[np.ndarray], rng: random.Random) -> None:
    for genes in _between_two_points(parts, rng):
        _shift(genes[1:] if len(genes) > 2 else genes, 1)


def _flip(parts: list[np.ndarray], rng: random.Random) -> None:
    if len(parts[0]) > 1:
        step = rng.randrange(1, len(parts[0]))
        for genes in parts:
            _shift(genes, step)


def _shift(genes: np.ndarray, step: int) -> None:
    genes[:] = np.concatenate([genes[-step:], genes[:-step]])


if __name__ == "__main__":
    instance = mr.generate("034")
    for reading in ({}, {"chosen_route": True, "apart": True, "exchange": True, "one_change": True}):
        toolbox = mr.make_toolbox(instance, seed=1)
        toolbox.register("mutate", mut_reread, rng=toolbox.rng, **reading)
        print(list(reading), mr.solve(instance, "ga-mr", toolbox=toolbox, evaluations=5000).total_cost)
