"""Leaving out of a model what cannot be part of a schedule that is cheap enough."""

import math

import numpy as np

from ..bounds.minima import least_total
from ..bounds.prices import Prices
from ..problem.plan import Plan
from ..problem.project import FlatProject
from .model import NodeModel


def narrowed_model(project: FlatProject, prices: Prices, cost: float, *, sequencing: bool = True) -> NodeModel:
    """Holds an optimal schedule if any costs `cost` or less. A choice adds at least its regret to the bound."""
    slack = cost * (1 + 1e-6) - prices.bound + 1e-6
    modes = project.efficient & (prices.mode_regret <= slack)
    return NodeModel(project, modes, prices.route_regret <= slack, horizon_for(project, cost), sequencing=sequencing)


def horizon_for(project: FlatProject, cost: float) -> int:
    problem = project.problem
    if not problem.overhead or not math.isfinite(cost):
        return project.horizon
    return min(project.horizon, int(cost - least_total(project, problem.modes.cost)) // problem.overhead)


def model_around(project: FlatProject, prices: Prices, plan: Plan | None, cost: float) -> NodeModel:
    """Narrowed by the best plan so far and starting from it, if that is feasible. `cost` has any penalty in it."""
    if plan is None or cost >= project.problem.ceiling:
        return narrowed_model(project, prices, math.inf)
    model = narrowed_model(project, prices, cost)
    model.hint(plan._replace(mode=project.stand_in[plan.mode].astype(np.uint32)))
    return model
