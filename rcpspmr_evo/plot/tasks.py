"""The Gantt chart with a row for each task, and the links between them."""

import warnings

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..files import StrPath
from ..model.instance import Instance
from ..model.names import full_name
from ..model.result import Result
from .bars import Bars
from .figure import headline, label, new_figure, saved, tidy
from .time_axis import set_time_axis
from .view import PlanView

_MOST_NAMED = 2500
_WIDTH = 13


def plot_tasks(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    view = PlanView(instance, result)
    tasks, bars = view.tasks, Bars(view)
    row_of = {task.activity.id: row for row, task in enumerate(tasks)}
    named, small = len(tasks) <= _MOST_NAMED, len(tasks) <= 150
    if not named:
        warnings.warn(
            f"a picture cannot name more than {_MOST_NAMED:,} tasks; a plan written as .html does", stacklevel=2
        )
    for row, task in enumerate(tasks):
        bars.add_task(task, row)
        for name in task.mode.demands if len(tasks) <= 500 else ():
            bars.add_closed(view.closed[name], row, 1)
    for setup in view.changeovers:
        bars.add_setup((setup.start, setup.finish), row_of[setup.task.activity.id])

    height = len(tasks) * (0.24 if small else 0.1) if named else 30
    figure = new_figure(_WIDTH, max(height, 1) + 1.4 + bars.legend_inches(_WIDTH))
    axes = tidy(figure.add_subplot(), "x")
    axes.set(ylim=(max(len(tasks), 1), 0), title=headline(result, instance), yticks=[])
    bars.draw(axes)
    set_time_axis(axes, view, _WIDTH - 4)
    elbows = [
        [(x0, y0), (x1, y0), (x1, y1 - 0.4 * (1 if y1 > y0 else -1))]
        for before, x0, after, x1 in view.links()
        for y0, y1 in [(row_of[before.activity.id] + 0.5, row_of[after.activity.id] + 0.5)]
    ]
    axes.add_collection(LineCollection(elbows, colors="#777777", linewidths=0.6 if small else 0.25, zorder=1.5))
    if named:
        places, size = [row + 0.5 for row in range(len(tasks))], 9 if small else 5.5
        axes.set_yticks(places, [label(full_name(task.activity), 80) for task in tasks], fontsize=size)
        who = axes.secondary_yaxis("right")
        who.set_yticks(places, [label(task.row.resource or "", 30) for task in tasks], fontsize=size, color="#555555")
        who.spines["right"].set_visible(False)
        for each in (axes, who):
            each.tick_params(axis="y", length=0, pad=6)
    bars.add_legend(figure)
    return saved(figure, path)
