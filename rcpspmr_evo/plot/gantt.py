"""The Gantt chart with a row for each resource, coloured by route."""

import textwrap
import unicodedata
import warnings
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..files import StrPath
from ..model.instance import Instance
from ..model.names import full_name
from ..model.result import Result
from .bars import Bars
from .figure import headline, label, new_figure, saved, tidy
from .time_axis import set_time_axis
from .view import PlanView, Task

_CHARACTER = 0.0086  # its width in inches, for each point of font size
_MOST_LABELS = 1500
_CALLOUT_FONT, _CALLOUT_INCHES = 7, 0.14


class _Label(NamedTuple):
    text: str
    x: float
    y: float  # below its lane's top
    size: float
    rotation: int = 0
    anchor: float | None = None  # the bar that a label below its lane points to
    rise: float = 0  # from such a label up to its lane


def plot_gantt(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    view = PlanView(instance, result)
    groups, bars = view.lanes(), Bars(view)
    lanes = [lane for _, stack in groups for lane in stack]
    width = min(24.0, max(12.0, 0.55 * max(map(len, lanes), default=0) + 3))
    lane_inches = min(0.6, max(3.5, min(30.0, 0.6 * len(lanes))) / max(len(lanes), 1))
    labelled = sum(map(len, lanes)) <= _MOST_LABELS
    if not labelled:
        warnings.warn("the chart by resource has too many bars to name; the one by task names them all", stacklevel=2)
    names = [full_name(owner) if owner else "(nobody)" if len(groups) > 1 else "(activities)" for owner, _ in groups]
    inches = width - 0.5 - 0.085 * min(max(map(len, names), default=0), 28)
    top, edges = 0.0, [0.0]
    labels: list[_Label] = []
    for owner, stack in groups:
        for setup in view.changeovers:
            if owner and setup.resource == owner.id:
                bars.add_setup(
                    (setup.start, setup.finish), top + next(n for n, lane in enumerate(stack) if setup.task in lane)
                )
        for lane in stack:
            for task in lane:
                bars.add_task(task, top)
            own = _labels_of(lane, view.end, inches, lane_inches) if labelled else []
            labels += (each._replace(y=top + each.y) for each in own)
            top += max([1, *(each.y + 0.6 * _CALLOUT_INCHES / lane_inches for each in own if each.anchor is not None)])
        bars.add_closed(view.closed[owner.id] if owner else [], edges[-1], top - edges[-1])
        edges.append(top)

    figure = new_figure(width, lane_inches * max(top, 1) + 1.35 + bars.legend_inches(width))
    axes = tidy(figure.add_subplot(), "x")
    axes.set(ylim=(max(top, 1), 0), title=headline(result, instance))
    bars.draw(axes)
    set_time_axis(axes, view, inches)
    _write(axes, labels)
    _name_rows(axes, names, edges, lane_inches)
    bars.add_legend(figure)
    return saved(figure, path)


def _labels_of(lane: list[Task], end: float, inches: float, lane_inches: float) -> list[_Label]:
    """On the bar if the whole name fits, and else below the lane, in the first line that has room."""
    labels, taken_until = [], list[float]()
    for task in sorted(lane, key=lambda task: task.row.start):
        name = " ".join((task.activity.name or task.activity.id).split())
        start, finish = max(task.parts, key=lambda part: part[1] - part[0])
        middle = (start + finish) / 2
        if way := _fitted(name, (finish - start) / end * inches - 0.03, 0.8 * lane_inches):
            labels.append(_Label(way[0], middle, 0.5, *way[1:]))
            continue
        name = name if len(name) <= 80 else name[:79] + "…"
        half = (_length(name) + 1) * _CALLOUT_FONT * _CHARACTER / inches * end / 2
        x = min(max(middle, half), end - half)
        line = next((n for n, until in enumerate(taken_until) if until <= x - half), len(taken_until))
        taken_until[line : line + 1] = [x + half]
        below = (line + 0.6) * _CALLOUT_INCHES / lane_inches
        labels.append(_Label(name, x, 1 + below, _CALLOUT_FONT, 0, middle, below + 0.1))
    return labels


def _fitted(name: str, width: float, height: float) -> tuple[str, float, int] | None:
    """Text, font size and rotation."""
    for size in (9, 7.5, 6.5):
        lines = textwrap.wrap(name, max(1, int(width / size / _CHARACTER)), break_long_words=False) or [""]
        if max(map(_length, lines)) * size * _CHARACTER <= width and len(lines) * size / 62 <= height:
            return "\n".join(lines), size, 0
    return (name, 6.5, 90) if _length(name) * 6.5 * _CHARACTER <= height and width >= 6.5 / 80 else None


def _length(text: str) -> float:
    return sum(1.7 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _write(axes: Axes, labels: list[_Label]) -> None:
    for text, x, y, size, rotation, anchor, rise in labels:
        shown = "\n".join(label(line, 200) for line in text.split("\n"))
        written = axes.text(x, y, shown, ha="center", va="center", fontsize=size, rotation=rotation, in_layout=False)
        if anchor is not None:
            written.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.5})
            axes.plot([anchor, anchor], [y - rise, y], color="#555555", linewidth=0.6, zorder=2.5)


def _name_rows(axes: Axes, names: list[str], edges: list[float], lane_inches: float) -> None:
    for edge in edges[1:] if len(names) <= 200 else ():
        axes.axhline(edge, color="#dddddd", linewidth=0.7)
    ticks = [((low + high) / 2, label(name, 28)) for name, low, high in zip(names, edges, edges[1:], strict=False)]
    ticks = ticks[:: max(1, int(0.14 / lane_inches))]
    axes.set_yticks([y for y, _ in ticks], [text for _, text in ticks], fontsize=10 if lane_inches > 0.2 else 7)
    axes.tick_params(axis="y", length=0)
