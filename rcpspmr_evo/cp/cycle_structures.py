"""Activities that maximum lags tie together must fit beside each other, whatever the rest of the project does.

On its own, such a cycle structure can be pinned anywhere in time. That gives its activities narrow windows, in which
CP-SAT refutes it far sooner than it refutes the whole project.
"""

from collections.abc import Iterator

import numpy as np

from ..errors import quoted
from ..model.instance import Activity, Instance, Mode, Resource
from ..problem.links import with_plain
from ..problem.project import FlatProject
from .model import NodeModel
from .scope import whole_scope
from .solving import CpRun

_LARGEST = 300  # activities
_CONFLICTS = 5000
_MOST_NAMES = 20


def refutations(project: FlatProject) -> Iterator[tuple[CpRun, str]]:
    """Runs to be made, smallest first, each with the cause to report if its bound comes out infinite."""
    if "links" not in project.rules or project.rules & {"calendars", "interruptions"} or project.grid.rounded:
        return
    for activities in sorted(_structures(project), key=len):
        alone = _alone(project, activities)
        own = FlatProject(alone)
        middle = own.horizon
        model = NodeModel(own, whole_scope(own, 2 * middle))
        model.cp.add(model.start[0] == middle)
        model.cp.clear_objective()
        run = CpRun(model, workers=1, seed=0)
        run.parameters.max_number_of_conflicts, run.parameters.linearization_level = _CONFLICTS, 0
        names = ", ".join(quoted(activity.id) for activity in activities[:_MOST_NAMES])
        more = f" and {len(activities) - _MOST_NAMES} more" * (len(activities) > _MOST_NAMES)
        yield run, f"the lags between {names}{more} make them overlap more than the resources allow"


def _structures(project: FlatProject) -> list[list[Activity]]:
    """Among the activities that surely take place and have not begun."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    links, nodes = with_plain(project.links, project.problem.successors), project.nodes
    counts = np.arange(nodes.count) < nodes.main_count
    counts[list(project.begun)] = False
    kept = counts[links.source] & counts[links.target]
    graph = csr_matrix((np.ones(kept.sum()), (links.source[kept], links.target[kept])), (nodes.count, nodes.count))
    component = connected_components(graph, connection="strong")[1]
    sizes = np.bincount(component)
    wanted = np.flatnonzero((sizes > 1) & (sizes <= _LARGEST))
    return [[nodes.fixed[node] for node in np.flatnonzero(component == number)] for number in wanted]


def _alone(project: FlatProject, activities: list[Activity]) -> Instance:
    """Only their durations, demands and links."""
    ids, capacities = {activity.id for activity in activities}, project.demands.capacity.tolist()
    return Instance(
        overhead=0,
        resources=[
            Resource(each.id, units) for each, units in zip(project.instance.resources, capacities, strict=True)
        ],
        activities=[
            Activity(
                activity.id,
                [
                    Mode(level=str(n), duration=mode.duration, uses=mode.demands)
                    for n, mode in enumerate(activity.modes)
                ],
                after=[link for link in activity.after if link.id in ids],
            )
            for activity in activities
        ],
    )
