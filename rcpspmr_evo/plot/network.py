"""The activity network, with the chosen routes in colour and the others faint."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.path import Path

from ..files import StrPath
from ..model.instance import Activity, Instance, Predecessor
from ..model.result import Result
from .colours import route_colours
from .figure import headline, label, new_figure, require_schedule, saved

_BOX = (1.15, 0.46)
_GAP = (0.42, 0.16)
_PAD, _HEADING = 0.1, 0.22
_LARGEST_INCHES = 48
_SMALLEST_FONT = 2.5
_MOST_WITH_LANES = 400


@dataclass
class _Block:
    """An activity or a whole list, placed relative to what holds it."""

    width: float
    height: float
    activity: Activity | None = None
    parts: list["_Block"] = field(default_factory=list)
    x: float = 0
    y: float = 0
    column_end: float = 0
    lane_of: str | None = None  # the activity whose arrows pass through here


def plot_network(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    require_schedule(result)
    whole = _lay_out(instance.activities)
    scale = min(1.0, _LARGEST_INCHES / max(whole.width, whole.height))
    width, height = max(whole.width * scale + 0.4, 8), max(whole.height * scale + 0.9, 2)
    figure = new_figure(width, height)
    figure.set_layout_engine("none")
    figure.suptitle(f"{headline(result, instance)}\nchosen routes in colour", y=1 - 0.08 / height, fontsize=11)
    axes = figure.add_axes((0, 0, 1, 1))
    margin = (width / scale - whole.width) / 2
    axes.set(xlim=(-margin, whole.width + margin), ylim=((height - 0.7) / scale, -0.7 / scale))
    axes.set_axis_off()
    drawing = _Drawing(axes, result, route_colours(instance, result)[0], 8 * scale)
    drawing.add_list(whole, 0, 0)
    drawing.finish(scale)
    return saved(figure, path)


def _lay_out(network: Sequence[Activity]) -> _Block:
    """In columns by depth, each block as near as it can be to the height of its predecessors.

    An arrow that skips columns gets a thin block in each, so that it runs between the boxes.
    """
    depth: dict[str, int] = {}
    columns: dict[int, dict[str, Activity | None]] = defaultdict(dict)
    follows = _without_cycles(network)
    by_id = {activity.id: activity for activity in network}
    for name, earlier in follows.items():
        depth[name] = 1 + max(map(depth.__getitem__, earlier), default=-1)
        columns[depth[name]][name] = by_id[name]
        for before in earlier if len(network) <= _MOST_WITH_LANES else ():
            for skipped in range(depth[before] + 1, depth[name]):
                columns[skipped][before] = None
    middles: dict[str, float] = {}
    blocks: list[_Block] = []
    x = 0.0
    for _, column in sorted(columns.items()):
        wanted = {
            name: fmean([middles[before] for before in follows[name]] or [0]) if activity else middles[name]
            for name, activity in column.items()
        }
        placed = {name: _block_of(column[name], name) for name in sorted(column, key=wanted.__getitem__)}
        y = fmean(wanted.values()) - (sum(block.height + _GAP[1] for block in placed.values()) - _GAP[1]) / 2
        width = max(block.width for block in placed.values())
        for name, block in placed.items():
            block.x, block.y, block.column_end, middles[name] = x, y, x + width, y + block.height / 2
            y += block.height + _GAP[1]
        blocks += placed.values()
        x += width + _GAP[0]
    top = min((block.y for block in blocks), default=0)
    for block in blocks:
        block.y -= top
    return _Block(max(x - _GAP[0], _BOX[0]), max((b.y + b.height for b in blocks), default=0), parts=blocks)


def _without_cycles(network: Sequence[Activity]) -> dict[str, list[str]]:
    """Each activity with its predecessors in the same list, and after them. A link that closes a cycle is left out."""
    inside = {activity.id: _with_members(activity) for activity in network}
    holder = {member.id: name for name, members in inside.items() for member in members}
    links = {
        name: [holder[link.id] for member in members for link in member.after if holder.get(link.id, name) != name]
        for name, members in inside.items()
    }
    follows: dict[str, list[str]] = {}
    seen, waiting = set(), [(name, False) for name in reversed(links)]
    while waiting:
        name, is_ready = waiting.pop()
        if is_ready:
            follows[name] = [before for before in links[name] if before in follows]
        elif name not in seen:
            seen.add(name)
            waiting += [(name, True), *((before, False) for before in links[name])]
    return follows


def _with_members(activity: Activity) -> list[Activity]:
    members = (each for route in activity.routes for member in route.activities for each in _with_members(member))
    return [activity, *members]


def _link_text(link: Predecessor) -> str:
    most = "" if link.max_lag is None else f" ≤{link.max_lag:g}"
    return link.type * (link.type != "FS") + f"{link.lag:+g}" * bool(link.lag) + most


def _block_of(activity: Activity | None, name: str) -> _Block:
    if activity is None:
        return _Block(0, 0, lane_of=name)
    if not activity.routes:
        return _Block(*_BOX, activity)
    routes, y = [_lay_out(route.activities) for route in activity.routes], _HEADING + _PAD / 2
    for route in routes:
        route.x, route.y = 2 * _PAD, y + _HEADING
        y += _HEADING + route.height + 2 * _PAD
    return _Block(max(route.width for route in routes) + 4 * _PAD, y, activity, routes)


class _Drawing:
    def __init__(self, axes: Axes, result: Result, colour_of: dict[str, str], font: float) -> None:
        self._axes, self._routes, self._colour_of, self._font = axes, result.routes, colour_of, font
        self._boxes: list[tuple[list[tuple[float, float]], str, str]] = []
        self._arrows: list[tuple[Path, str]] = []
        self._places: dict[str, tuple[float, float, float]] = {}  # each box's left, right and middle
        self._other_links: list[tuple[Predecessor, str]] = []  # across routes, or back along a cycle

    def add_list(self, whole: _Block, left: float, top: float) -> None:
        by_id = {block.activity.id: block for block in whole.parts if block.activity}
        lanes = defaultdict(list)
        for block in whole.parts:
            lanes[block.lane_of].append(block)
        for name, block in by_id.items():
            assert block.activity is not None
            x, y, ink = left + block.x, top + block.y, "#222222" if name in self._colour_of else "#a5a5a5"
            self._places[name], notes = (x, x + block.width, y + block.height / 2), 0
            for link in block.activity.after:
                if link.id not in by_id or by_id[link.id].x >= block.x:
                    self._other_links.append((link, name))
                    continue
                passed = [by_id[link.id], *(lane for lane in lanes[link.id] if lane.x < block.x)]
                runs = [(left + b.x + b.width, left + b.column_end, top + b.y + b.height / 2) for b in passed]
                self._add_arrow(runs, x, y + block.height / 2, "#555555" if name in self._colour_of else "#cccccc")
                if text := _link_text(link):
                    notes += 1
                    side = notes if runs[-1][2] <= y + block.height / 2 + 1e-6 else -notes
                    self._write(x - 0.04, y + block.height / 2 - 0.12 * side, text, ink, ha="right")
            if block.activity.routes:
                self._add_flexible(block, block.activity, x, y, ink)
            else:
                self._add_box(x, y, *_BOX, self._colour_of.get(name, "white"), ink)
                lines = textwrap.wrap(block.activity.name or name, 17, max_lines=3, placeholder="…")
                self._write(x + _BOX[0] / 2, y + _BOX[1] / 2, "\n".join(map(label, lines)), ink, ha="center")

    def finish(self, scale: float) -> None:
        for link, name in self._other_links:
            if link.id in self._colour_of and name in self._colour_of:  # the others do not bind, and would clutter
                (_, x0, y0), (x1, _, y1) = self._places[link.id], self._places[name]
                self._add_arrow([(x0, x0, y0)], x1, y1, "#b2451f")
                self._write((x0 + x1) / 2 + 0.04, (y0 + y1) / 2, _link_text(link), "#b2451f")
        corners, faces, edges = zip(*self._boxes, strict=True)
        self._axes.add_collection(PolyCollection(corners, facecolors=faces, edgecolors=edges, linewidths=0.8 * scale))
        if self._arrows:
            paths, inks = zip(*self._arrows, strict=True)
            self._axes.add_collection(PathCollection(paths, facecolors="none", edgecolors=inks, linewidths=0.8 * scale))

    def _add_flexible(self, block: _Block, activity: Activity, x: float, y: float, ink: str) -> None:
        letters = int(block.width * 12)
        self._add_box(x, y, block.width, block.height, "#f1f3f6", ink)
        self._write(x + _PAD, y + _HEADING * 0.65, label(activity.name or activity.id, letters), ink, weight="bold")
        for route, inside in zip(activity.routes, block.parts, strict=True):
            chosen = self._routes.get(activity.id) == route.id
            route_ink, top = "#222222" if chosen else "#a5a5a5", y + inside.y - _HEADING
            self._add_box(x + _PAD, top, block.width - 2 * _PAD, _HEADING + inside.height + _PAD, "white", route_ink)
            text = "✓ " * chosen + label(route.name or route.id, letters - 2) + " (no work)" * (not route.activities)
            self._write(x + 2 * _PAD, top + _HEADING * 0.55, text, route_ink)
            self.add_list(inside, x + inside.x, y + inside.y)

    def _add_box(self, x: float, y: float, width: float, height: float, face: str, edge: str) -> None:
        self._boxes.append(([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], face, edge))

    def _add_arrow(self, runs: list[tuple[float, float, float]], x: float, y: float, ink: str) -> None:
        """Level runs, each given by its two ends and its height, joined by curves, and a head at (x, y)."""
        points, codes = [(runs[0][0], runs[0][2])], [Path.MOVETO]
        for (_, x0, y0), (x1, _, y1) in pairwise([*runs, (x, x, y)]):
            bend = (x1 - x0) / 2 if x1 > x0 else 0.8
            points += [(x0, y0), (x0 + bend, y0), (x1 - bend, y1), (x1, y1)]
            codes += [Path.LINETO, *[Path.CURVE4] * 3]
        points += [(x - 0.07, y - 0.035), (x, y), (x - 0.07, y + 0.035)]
        self._arrows.append((Path(points, [*codes, Path.MOVETO, Path.LINETO, Path.LINETO]), ink))

    def _write(self, x: float, y: float, text: str, ink: str, *, ha: str = "left", weight: str = "normal") -> None:
        if self._font >= _SMALLEST_FONT:
            self._axes.text(x, y, text, color=ink, fontsize=self._font, va="center", ha=ha, weight=weight)
