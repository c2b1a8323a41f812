"""Leaving out of a model what cannot be part of a schedule that is cheap enough."""

import math

import numpy as np

from ..bounds.prices import Prices
from ..problem.plan import Plan
from ..problem.project import FlatProject
from .discount import curves
from .model import NodeModel
from .scope import Scope, scope_of

ROUGH_SEGMENTS = 1500


def narrowed_scope(project: FlatProject, prices: Prices, cost: float) -> Scope:
    """Holds an optimal schedule if any costs `cost` or less. A choice adds at least its regret to the bound."""
    margin = 1e-9 * (abs(cost) + abs(prices.timeless) + 1)
    slack, horizon = min(cost - prices.bound + margin, 1e300), project.horizon
    if prices.overhead and math.isfinite(cost):
        horizon = int(min(horizon, max(0, cost + margin - prices.timeless) / prices.overhead))
    scope = scope_of(project, project.efficient & (prices.mode_regret <= slack), prices.route_regret <= slack, horizon)
    # Where loads have a price, so has idle time.
    return scope._replace(
        complete_below=cost, idle_time=bool(project.disjunctive and prices.resource_share.sum() > 0.1)
    )


def scope_around(project: FlatProject, prices: Prices, plan: Plan | None, cost: float) -> Scope:
    """Narrowed by the best feasible plan so far, if there is one."""
    if plan is None:
        return narrowed_scope(project, prices, math.inf)
    efficient = plan._replace(mode=project.stand_in[plan.mode].astype(np.uint32))
    return narrowed_scope(project, prices, cost)._replace(around=efficient)


def is_long_to_discount(project: FlatProject) -> bool:
    """Whether a model with `ROUGH_SEGMENTS` is much smaller than an exact one."""
    return "discount" in project.rules and project.horizon * curves(project) > 4 * ROUGH_SEGMENTS


def hinted_model(project: FlatProject, scope: Scope) -> NodeModel:
    model = NodeModel(project, scope)
    if scope.around is not None:
        model.hint(scope.around)
    return model
