"""A crossover to swap for the paper's, which never recombines the orders."""

import random

import numpy as np
from deap import tools

import rcpspmr_evo as mr


def uniform_with_order(first: mr.Individual, second: mr.Individual, *, rng: random.Random) -> tuple[mr.Individual, ...]:
    """Each activity takes its resource and level from either parent, and C.Main is crossed by DEAP's `cxOrdered`."""
    generator = np.random.default_rng(rng.getrandbits(64))
    for together in (("resource", "level"), ("flex_resource", "flex_level"), ("route",)):
        swapped = generator.random(len(first.part(together[0]))) < 0.5
        for name in together:
            ours, theirs = first.part(name), second.part(name)
            ours[swapped], theirs[swapped] = theirs[swapped], ours[swapped]
    return mr.operators.on_part("main", tools.cxOrdered, first, second)


if __name__ == "__main__":
    instance = mr.generate("034")
    toolbox = mr.make_toolbox(instance, seed=1)
    toolbox.register("mate", uniform_with_order, rng=toolbox.rng)
    print(mr.solve(instance, "ga-mr", toolbox=toolbox, evaluations=10_000))
