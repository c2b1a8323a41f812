"""Each resource's load against its capacity."""

from collections import Counter, defaultdict
from itertools import accumulate

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..files import StrPath
from ..model.instance import Instance
from ..model.result import Result
from .figure import LINES, PALETTE, headline, label, new_figure, require_schedule, saved, tidy

_MOST_PANELS = 24


def plot_load(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    require_schedule(result)
    activities = {activity.id: activity for activity in instance.walk(result.routes)}
    changes: dict[str, Counter[float]] = defaultdict(Counter)
    work: Counter[str] = Counter()
    for task in result.schedule:
        mode = activities[task.activity].mode(task.resource, task.level)
        for name, units in mode.demands.items() if mode else ():
            changes[name].update({task.start: units})
            changes[name].update({task.finish: -units})
            work[name] += units * (task.finish - task.start)  # type: ignore[assignment]
    end = result.makespan or 1
    busy = {resource.id: work[resource.id] / end / max(resource.capacity, 1) for resource in instance.resources}
    busiest = set(sorted(busy, key=busy.__getitem__, reverse=True)[:_MOST_PANELS])
    shown = [resource for resource in instance.resources if resource.id in busiest]

    figure = new_figure(11, 1.2 + 0.85 * max(len(shown), 1))
    note = f"; the {len(shown)} busiest of {len(busy)}" if len(shown) < len(busy) else ""
    figure.suptitle(f"{headline(result)}\nload of each resource, and its capacity (dashed){note}")
    panels = figure.subplots(max(len(shown), 1), sharex=True, squeeze=False)[:, 0]
    for axes, resource in zip(panels, shown, strict=False):
        times = sorted({0, end, *changes[resource.id]})
        loads = list(accumulate(changes[resource.id][time] for time in times))
        tidy(axes, "x").fill_between(times, loads, step="post", facecolor=PALETTE[10], edgecolor=LINES[0])
        axes.axhline(resource.capacity, color=LINES[3], linestyle="--", linewidth=1)
        axes.set(xlim=(0, end), ylim=(0, 1.2 * max(resource.capacity, 1)))
        axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
        axes.set_ylabel(f"{label(resource.id, 24)}\n{busy[resource.id]:.0%} used", rotation=0, ha="right", va="center")
    panels[-1].set_xlabel("time")
    return saved(figure, path)
