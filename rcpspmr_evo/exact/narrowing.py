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


def with_efficient_modes(encoding: Encoding, plan: Plan) -> Plan:
    """The same starts, with each dominated mode replaced by one that dominates it."""
    return plan._replace(mode=encoding.stand_in[plan.mode].astype(np.uint32))
