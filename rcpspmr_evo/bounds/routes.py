"""What is known of the routes before any is chosen."""

import numpy as np

from ..jit import Array
from ..problem.project import FlatProject


def owners(project: FlatProject) -> Array:
    """By route: its flexible activity, and -1 for the main network."""
    first = project.problem.routes.first.astype(np.int64)
    return np.repeat(np.arange(-1, len(first) - 1), np.diff(first, prepend=0))


def deciding_routes(project: FlatProject, allowed: Array) -> tuple[Array, Array]:
    """By route: the nearest route around it, or itself, that has an alternative; and the next such further out.

    A route takes place exactly if its deciding route does. That is 0 if it is sure, and -1 if it is ruled out.
    """
    routes = project.problem.routes
    deciding, outer = [0], [0]
    first, is_allowed = routes.first.tolist(), allowed.tolist()
    for low, high, around in zip(first, first[1:], routes.of_node[routes.fixed_count :: 2].tolist(), strict=False):
        alone = sum(is_allowed[low:high]) == 1
        for route in range(low, high):
            possible = is_allowed[route] and deciding[around] >= 0
            deciding.append(-1 if not possible else deciding[around] if alone else route)
            outer.append(deciding[around])
    return np.array(deciding), np.array(outer)


def possible_routes(project: FlatProject) -> Array:
    """By route: false if `requires`, or work that has begun on another, plainly rules it out."""
    routes, needs = project.problem.routes, project.requirements
    possible = np.ones(routes.first[-1], bool)
    around = routes.of_node[routes.fixed_count :: 2]
    while len(needs.route):
        before, (deciding, _) = possible.sum(), deciding_routes(project, possible)
        for entry, (route, flexible) in enumerate(zip(needs.route, needs.flexible, strict=True)):
            allowed = needs.allowed[needs.first[entry] : needs.first[entry + 1]]
            if deciding[route] == 0:
                options = np.arange(routes.first[flexible], routes.first[flexible + 1])
                possible[np.setdiff1d(options, allowed)] = False
            elif deciding[around[flexible]] == 0 and not possible[allowed].any():
                possible[route] = False
        stuck = around[~np.logical_or.reduceat(possible, routes.first[:-1])]
        possible[stuck[deciding[stuck] != 0]] = False
        if possible.sum() == before:
            break
    return possible
