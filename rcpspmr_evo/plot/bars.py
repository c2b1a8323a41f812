"""What both Gantt charts draw: work, pauses, milestones, set-ups, closed periods, and a legend for them."""

from collections.abc import Sequence
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .colours import CLOSED, PALETTE, SETUP, route_colours
from .figure import label
from .view import PlanView, Stretch, Task

_INK = "#333333"


class Bars:
    """Collects shapes by their row's top and height, and draws each kind at once."""

    def __init__(self, view: PlanView) -> None:
        self._colour_of, self._routes = route_colours(view.instance, view.result)
        self._work: list[tuple[list[Stretch], str]] = []
        self._pauses: list[list[Stretch]] = []
        self._milestones: list[Stretch] = []
        self._setups: list[list[Stretch]] = []
        self._closed: list[list[Stretch]] = []

    def add_task(self, task: Task, top: float) -> None:
        if task.is_milestone:
            self._milestones.append((task.row.start, top + 0.5))
            return
        parts = task.parts
        self._work += ((_box(part, top + 0.1, 0.8), self._colour_of[task.activity.id]) for part in parts)
        self._pauses += ([(a[1], top + 0.5), (b[0], top + 0.5)] for a, b in pairwise(parts))

    def add_setup(self, stretch: Stretch, top: float) -> None:
        if stretch[1] > stretch[0]:
            self._setups.append(_box(stretch, top + 0.3, 0.4))

    def add_closed(self, periods: Sequence[Stretch], top: float, height: float) -> None:
        self._closed += (_box(period, top, height) for period in periods)

    def draw(self, axes: Axes) -> None:
        boxes, colours = [box for box, _ in self._work], [colour for _, colour in self._work]
        edge = 0.5 * (len(boxes) < 2000)
        axes.add_collection(PolyCollection(boxes, facecolors=colours, edgecolors=_INK, linewidths=edge, zorder=2))
        if self._closed:
            axes.add_collection(PolyCollection(self._closed, facecolors=CLOSED, linewidths=0, zorder=0.4))
        if self._pauses:
            axes.add_collection(LineCollection(self._pauses, colors=_INK, linewidths=1, linestyles=":"))
        if self._setups:
            axes.add_collection(PolyCollection(self._setups, facecolors=SETUP, linewidths=0, zorder=2))
        if self._milestones:
            x, y = zip(*self._milestones, strict=True)
            axes.scatter(x, y, marker="D", s=22, color=_INK, zorder=3, clip_on=False)

    def legend_inches(self, width: float) -> float:
        return 0.22 * -(-len(self._entries()) // self._columns(width))

    def add_legend(self, figure: Figure) -> None:
        if entries := self._entries():
            more = len(self._routes) - len(PALETTE) - 1
            figure.legend(
                entries.values(),
                [" " + label(text, 80) for text in entries],  # a label that began with _ would be hidden
                loc="outside lower center",
                ncols=self._columns(figure.get_figwidth()),
                frameon=False,
                fontsize=9,
                title=f"{more} more routes repeat these colours" if more > 0 else None,
            )

    def _columns(self, width: float) -> int:
        longest = max((min(len(text), 80) for text in self._entries()), default=0)
        return max(1, int(width / (0.7 + 0.07 * longest)))

    def _entries(self) -> dict[str, Artist]:
        routes = list(self._routes.items())[: len(PALETTE) + 1] if len(self._routes) > 1 else []
        entries: dict[str, Artist] = {text: Patch(facecolor=c, edgecolor=_INK, linewidth=0.5) for text, c in routes}
        for text, shapes, sample in (
            ("resource closed", self._closed, Patch(facecolor=CLOSED)),
            ("pause", self._pauses, Line2D([], [], color=_INK, linestyle=":", linewidth=1)),
            ("set-up", self._setups, Patch(facecolor=SETUP)),
        ):
            if shapes:
                entries[text] = sample
        return entries


def _box(stretch: Stretch, top: float, height: float) -> list[Stretch]:
    return [(stretch[0], top), (stretch[1], top), (stretch[1], top + height), (stretch[0], top + height)]
