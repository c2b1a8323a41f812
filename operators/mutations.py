"""Mutations to swap for the paper's. Copy one and edit it.

In Python:   toolbox.register("mutate", redraw_genes, rng=toolbox.rng)
In a study:  operators.mutate = "mutations.py:redraw_genes"
"""

import random

import rcpspmr_evo as mr


def redraw_genes(individual: mr.Individual, *, rng: random.Random, count: int = 2) -> tuple[mr.Individual]:
    """Give a few resource, level or route genes a new value. The paper's mutations only move values about."""
    layout = individual.layout
    parts = [
        name for name in ("resource", "level", "route", "flex_resource", "flex_level") if len(individual.part(name))
    ]
    for name in rng.choices(parts, [len(individual.part(name)) for name in parts], k=count):
        genes, choices = individual.part(name), layout.choices[layout.part(name)]
        place = rng.randrange(len(genes))
        genes[place] = rng.randrange(choices[place])
    return (individual,)


def unchanged(*individuals: mr.Individual) -> tuple[mr.Individual, ...]:
    """No mutation, or no crossover: the baseline of an ablation."""
    return individuals


def local_search(individual: mr.Individual, *, toolbox: mr.Toolbox, effort: int = 100) -> tuple[mr.Individual]:
    """The compiled improvement step of `auto` as a mutation, which makes GA-MR a memetic algorithm."""
    return toolbox.improve(individual, effort=effort)


if __name__ == "__main__":
    instance = mr.generate("034")
    for mutation in (None, redraw_genes):
        toolbox = mr.make_toolbox(instance, seed=1)
        if mutation:
            toolbox.register("mutate", mutation, rng=toolbox.rng)
        result = mr.solve(instance, "ga-mr", toolbox=toolbox, evaluations=20_000)
        print(f"{mutation.__name__ if mutation else 'the paper'}: {result.total_cost}")
