"""A schedule in the flat project's own numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..jit import Array
from .project import FlatProject


class Plan(NamedTuple):
    order: Array  # the nodes that take place, each after its predecessors
    mode: Array  # by node; also for those that do not take place
    chosen: Array  # by route
    start: Array  # by node
    parts: Mapping[int, Sequence[tuple[int, int]]] = {}  # by node: when it is worked on, if it chose to split


def plan_from_starts(project: FlatProject, mode: Array, chosen: Array, start: Array) -> Plan:
    nodes = project.order[chosen[project.problem.routes.of_node[project.order]] > 0]
    return Plan(nodes[np.argsort(start[nodes], kind="stable")], mode, chosen, start)


def in_time_order(plan: Plan) -> Plan:
    return plan._replace(order=plan.order[np.argsort(plan.start[plan.order], kind="stable")])
