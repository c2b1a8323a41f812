"""The CP model by the user's own ids, for adding constraints."""

from typing import Any

from ..errors import InputError, quoted, unknown
from ..model.instance import Instance, Mode
from ..model.numbers import exact
from ..problem.project import FlatProject
from .model import NodeModel
from .scope import whole_scope


def _name(mode: Mode) -> tuple[str | None, str]:
    return mode.resource, mode.level


class ExactModel:
    """Add constraints to `cp`, an OR-Tools `CpModel`, then solve with `settings={"model": model}`.

    Times are whole ticks: the largest unit that divides all of the instance's times, and `time_step`.
    `horizon` is the latest end; by default, the sum of all durations, lags and the last release.
    All rules are in it. No mode is left out, since a new constraint can make a dominated one the best.
    """

    def __init__(self, instance: Instance, *, horizon: float | None = None, time_step: float = 1) -> None:
        self.instance = instance
        self.project = project = FlatProject(instance, time_step=time_step, latest=horizon or 0)
        ticks = project.horizon if horizon is None else self.ticks(horizon)
        self.node_model = NodeModel(project, whole_scope(project, min(ticks, max(project.deadline, 0))))
        self.cp = self.node_model.cp
        self.makespan = self.node_model.makespan

    def ticks(self, time: float) -> int:
        """A time of the instance, for use in a constraint."""
        ticks = exact(time) / self.project.tick
        if ticks.denominator != 1:
            raise InputError(f"{time} is not a multiple of the model's tick; give a finer time_step")
        return int(ticks)

    def start(self, activity: str) -> Any:
        """Meaningful only if the activity takes place."""
        return self.node_model.start[self._node(activity)]

    def finish(self, activity: str) -> Any:
        self._node(activity)
        return self.node_model.finish[self.project.nodes.last_node(activity)]

    def takes_place(self, activity: str) -> Any:
        """A literal; W of the paper for the activity's route."""
        return self.node_model.takes_place(self._node(activity))

    def route(self, activity: str, route: str) -> Any:
        """The literal that is true if the flexible activity goes by this route."""
        nodes, node = self.project.nodes, self._node(activity)
        names = [option.id for option in nodes.activity(node).routes]
        if route not in names:
            raise InputError(f"activity {quoted(activity)}: {unknown('route', route, names)}")
        return self.node_model.route[nodes.route_first[(node - len(nodes.fixed)) // 2] + names.index(route)]

    def mode(self, activity: str, resource: str | None, level: str = "1") -> Any:
        """The literal that is true if the activity is done in this way; Y of the paper."""
        node = self._node(activity)
        if (wanted := self.project.nodes.activity(node).mode(resource, level)) is None:
            raise InputError(
                f"activity {quoted(activity)} has no mode with resource {quoted(resource)} at level {quoted(level)}"
            )
        workable = (
            self.node_model.mode[m]
            for m in self.node_model.modes_of[node]
            if _name(self.project.modes[m]) == _name(wanted)
        )
        return next(workable, ~self.node_model.route[0])

    def _node(self, activity: str) -> int:
        if activity not in self.project.nodes.index:
            raise InputError(unknown("activity", activity, self.project.nodes.index))
        return self.project.nodes.index[activity]
