"""The Gantt chart: one row for each resource, coloured by route."""

import heapq
from collections import defaultdict

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..files import StrPath
from ..model.instance import Instance
from ..model.result import Result, ScheduledActivity
from .figure import PALETTE, headline, label, new_figure, require_schedule, route_colours, saved, tidy

_CHARACTER = 0.0088  # its width in inches, for each point of font size
_MOST_LABELS = 1500


def plot_gantt(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    require_schedule(result)
    colour_of, legend = route_colours(instance, result)
    rows = {name: _stacked(tasks) for name, tasks in _by_resource(instance, result).items()}
    lanes = [lane for stack in rows.values() for lane in stack]
    width = min(24.0, max(12.0, 0.55 * max(map(len, lanes), default=0) + 3))
    lane_height = min(0.6, max(3.5, min(30.0, 0.6 * len(lanes))) / max(len(lanes), 1))
    legend_rows = -(-min(len(legend), len(PALETTE) + 1) // (columns := int(width / 2.3)))
    figure = new_figure(width, lane_height * len(lanes) + 1.2 + 0.22 * legend_rows)
    axes = tidy(figure.add_subplot(), "x")
    end = result.makespan or 1
    axes.set(xlim=(0, end * 1.005), ylim=(max(len(lanes), 1), 0), xlabel="time", title=headline(result))

    bars = [(task, y) for y, lane in enumerate(lanes) for task in lane]
    corners = [[(t.start, y + 0.08), (t.finish, y + 0.08), (t.finish, y + 0.92), (t.start, y + 0.92)] for t, y in bars]
    colours = [colour_of[task.activity] for task, _ in bars]
    axes.add_collection(
        PolyCollection(corners, facecolors=colours, edgecolors="#333333", linewidths=0.5 * (len(bars) < 2000))
    )
    instants = [(task.start, y + 0.5) for task, y in bars if task.start == task.finish]
    if instants:
        axes.scatter(
            [x for x, _ in instants],
            [y for _, y in instants],
            marker="D",
            s=14,
            color="#333333",
            zorder=3,
            clip_on=False,
        )
    for task, y in bars if len(bars) <= _MOST_LABELS else ():
        _write_on_bar(axes, task, y, (task.finish - task.start) / end * (width - 1.3), lane_height * 0.84)

    _name_rows(axes, {name: len(stack) for name, stack in rows.items()}, lane_height)
    if len(legend) > 1:
        entries = list(legend.items())[: len(PALETTE) + 1]
        more = f"{len(legend) - len(entries)} more routes repeat these colours" if len(legend) > len(entries) else None
        patches = [Patch(facecolor=colour, edgecolor="#333333", linewidth=0.5) for _, colour in entries]
        figure.legend(
            patches,
            [" " + text for text, _ in entries],
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=9,
            title=more,
        )
    return saved(figure, path)


def _by_resource(instance: Instance, result: Result) -> dict[str, list[ScheduledActivity]]:
    """An activity stands in the row of its `resource`, and of every other that it uses along with it."""
    activities = {activity.id: activity for activity in instance.walk(result.routes)}
    tasks: dict[str | None, list[ScheduledActivity]] = defaultdict(list)
    for task in result.schedule:
        mode = activities[task.activity].mode(task.resource, task.level)
        for name in mode.demands if mode is not None and task.resource is not None else [None]:
            tasks[name].append(task)
    rows = {resource.id: tasks[resource.id] for resource in instance.resources if resource.id in tasks}
    return rows | ({"(nobody)" if rows else "(activities)": tasks[None]} if None in tasks else {})


def _stacked(tasks: list[ScheduledActivity]) -> list[list[ScheduledActivity]]:
    """As few lanes as keep simultaneous activities apart."""
    lanes: list[list[ScheduledActivity]] = [[]]
    busy: list[tuple[float, int]] = []
    free = [0]
    for task in sorted(tasks, key=lambda task: task.start):
        if task.start == task.finish:
            lanes[0].append(task)
            continue
        while busy and busy[0][0] <= task.start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lanes[lane := heapq.heappop(free)].append(task)
        heapq.heappush(busy, (task.finish, lane))
    return lanes


def _write_on_bar(axes: Axes, task: ScheduledActivity, y: int, width: float, height: float) -> None:
    """In the first way that fits: along the bar, on two lines, upright, or cut short."""
    name = task.activity
    halves = [
        name[:cut] + "\n" + name[cut + 1 :]
        for cut in sorted((i for i, c in enumerate(name) if c == " "), key=lambda i: abs(2 * i - len(name)))[:1]
    ]
    ways = [(text, size, 0) for size in (9, 7.5, 6) for text in (name, *halves)] + [
        (text, 6, 90) for text in (name, *halves)
    ]
    ways += [(name[:keep] + "…", 6, turn) for keep in range(min(len(name), 30) - 1, 3, -1) for turn in (0, 90)]
    for text, size, rotation in ways:
        lines = text.split("\n")
        long, tall = max(map(len, lines)) * size * _CHARACTER, len(lines) * size / 66
        if (long <= width and tall <= height) if not rotation else (long <= height and tall <= width):
            shown = "\n".join(label(line, 200) for line in lines)
            middle = (task.start + task.finish) / 2
            axes.text(
                middle,
                y + 0.5,
                shown,
                ha="center",
                va="center",
                fontsize=size,
                rotation=rotation,
                in_layout=False,
            )
            return


def _name_rows(axes: Axes, lanes_by_name: dict[str, int], lane_height: float) -> None:
    top, ticks = 0, []
    for name, count in lanes_by_name.items():
        ticks.append((top + count / 2, label(name, 28)))
        top += count
        if len(lanes_by_name) <= 200:
            axes.axhline(top, color="#dddddd", linewidth=0.7)
    ticks = ticks[:: max(1, int(0.14 / lane_height))]
    axes.set_yticks([y for y, _ in ticks], [text for _, text in ticks], fontsize=10 if lane_height > 0.2 else 7)
    axes.tick_params(axis="y", length=0)
