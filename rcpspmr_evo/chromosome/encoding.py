"""A project with the shape of its chromosomes, and the way from a plan back to genes."""

import numpy as np

from ..jit import Array
from ..model.instance import Instance
from ..problem.plan import Plan
from ..problem.project import FlatProject
from .genome import make_genome
from .individual import Individual


class Encoding(FlatProject):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.genome, self.layout = make_genome(self)


def individual_of(encoding: Encoding, plan: Plan) -> Individual:
    """A chromosome whose schedule has the plan's routes and modes and, without wider rules, starts nothing later."""
    genome, routes = encoding.genome, encoding.problem.routes
    main, fixed = genome.main_count, routes.fixed_count
    individual = Individual(np.zeros(encoding.layout.offsets[-1]), encoding.layout)

    option = np.searchsorted(genome.level_first, plan.mode[:fixed], "right") - 1
    resource, level = (
        option - genome.nodes["option_first"][:fixed],
        plan.mode[:fixed] - genome.level_first[option],
    )
    individual.resource[:main], individual.flex_resource = resource[:main], resource[main:]
    individual.level[:main], individual.flex_level = level[:main], level[main:]
    picked = np.flatnonzero(plan.chosen)[1:]
    flexible = np.searchsorted(routes.first, picked, "right") - 1
    individual.route[flexible] = picked - routes.first[flexible]

    listed = plan.order[plan.order < fixed].astype(np.int64)
    individual.flex = _completed(listed[listed >= main] - main, fixed - main)
    owner = genome.owner_of_node[listed]
    by_owner = np.argsort(owner, kind="stable")
    grouped = owner[by_owner]
    slots = np.empty(len(listed), np.int64)
    turn = np.arange(len(listed)) - np.searchsorted(grouped, grouped)
    slots[by_owner] = np.searchsorted(genome.owner, grouped) + turn
    individual.main = _completed(slots, len(genome.owner))
    return individual


def _completed(values: Array, size: int) -> Array:
    missing = np.ones(size, bool)
    missing[values] = False
    return np.concatenate([values, np.flatnonzero(missing)])
