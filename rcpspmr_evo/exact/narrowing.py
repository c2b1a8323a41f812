"""Leaving out of a model what cannot be part of a schedule that is cheap enough."""

import math

import numpy as np

from ..encoding.evaluator import Plan
from ..encoding.flatten import Encoding
from .least import least_total
from .model import NodeModel
from .prices import Prices


def narrowed_model(encoding: Encoding, prices: Prices, cost: float, *, sequencing: bool = True) -> NodeModel:
    """Holds an optimal schedule if any costs `cost` or less. A choice adds at least its regret to the bound."""
    slack = cost * (1 + 1e-6) - prices.bound + 1e-6
    modes = encoding.efficient & (prices.mode_regret <= slack)
    return NodeModel(encoding, modes, prices.route_regret <= slack, horizon_for(encoding, cost), sequencing=sequencing)


def horizon_for(encoding: Encoding, cost: float) -> int:
    problem = encoding.problem
    if not problem.overhead or not math.isfinite(cost):
        return encoding.horizon
    return min(encoding.horizon, int(cost - least_total(encoding, problem.modes.cost)) // problem.overhead)


def model_around(encoding: Encoding, prices: Prices, plan: Plan | None, cost: float) -> NodeModel:
    """Narrowed by the best plan so far and starting from it, if that is feasible. `cost` has any penalty in it."""
    if plan is None or cost >= encoding.problem.ceiling:
        return narrowed_model(encoding, prices, math.inf)
    model = narrowed_model(encoding, prices, cost)
    model.hint(plan._replace(mode=encoding.stand_in[plan.mode].astype(np.uint32)))
    return model
