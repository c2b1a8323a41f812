"""Choices of routes that depend on each other."""

from typing import NamedTuple

from ..jit import Array
from ..model.instance import Instance
from ..model.validation import settled_routes
from .arrays import firsts, indices
from .nodes import Nodes


class Requirements(NamedTuple):
    """One entry each: if `route` is chosen and `flexible` takes place, it does so by one of the `allowed` routes.

    Those of route 0, the main network, come first. They are the routes on which work has begun.
    """

    route: Array
    flexible: Array
    first: Array
    allowed: Array


def flat_requirements(instance: Instance, nodes: Nodes, *, begun: bool) -> Requirements:
    settled = settled_routes(instance.activities) if begun else {}
    facts = {nodes.route_number(*choice) for choice in settled.items()}
    rows = [(0, name, [route]) for name, route in settled.items()]
    for number, route in enumerate(nodes.routes):
        rows += (
            (number, name, [*ids]) for name, ids in route.requires.items() if number not in facts or name not in settled
        )
    return Requirements(
        indices([route for route, _, _ in rows]),
        indices([(nodes.index[name] - len(nodes.fixed)) // 2 for _, name, _ in rows]),
        firsts(len(ids) for _, _, ids in rows),
        indices([nodes.route_number(name, route) for _, name, ids in rows for route in ids]),
    )
