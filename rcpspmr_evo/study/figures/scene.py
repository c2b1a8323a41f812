"""What the figures of one set share: who is in them, and how each contender looks."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plot.colours import LINES
from ...plot.figure import label, new_figure, tidy
from ..findings import Findings, Key

WIDTH = 7.5
_MARKERS = "osD^v<>PX*"
_DASHES = ("-", "--", ":", "-.")
_FEW = 8
_LONGEST_NAME = 48


class Scene:
    def __init__(self, findings: Findings, scope: str, keys: list[Key]) -> None:
        self.findings, self.scope, self.keys = findings, scope, keys
        self.names = findings.ranked(keys)
        self.solvable = [key for key in keys if not findings.standards[key].infeasible]
        self.is_crowded = len(self.names) > _FEW

    def style(self, name: str, *, line: bool = True) -> dict[str, Any]:
        """The same in all figures of the study."""
        lap, place = divmod(list(self.findings.contenders).index(name), len(LINES))
        return {
            "color": LINES[place],
            "marker": _MARKERS[(place + 3 * lap) % len(_MARKERS)],
            "linestyle": _DASHES[lap % len(_DASHES)] if line else "",
        }

    def text(self, name: str) -> str:
        """A grid's names differ at their ends, so a long one loses its middle."""
        short = name if len(name) <= _LONGEST_NAME else f"{name[:12]}…{name[13 - _LONGEST_NAME :]}"
        return label(short, _LONGEST_NAME) + " (baseline)" * (name == self.findings.study.baseline)

    def figure(self, title: str, height: float) -> Figure:
        figure = new_figure(WIDTH, height)
        figure.suptitle(f"{label(self.scope, 24)}: {title}", fontsize=11)
        return figure

    def axes_with_legend(self, title: str, *, lines: bool = True) -> tuple[Figure, Axes]:
        """The legend, best first, goes below and makes the figure taller, so the axes keep their size."""
        texts = [" " + self.text(name) for name in self.names]  # matplotlib hides a label that starts with _
        columns = max(1, min(len(texts), 5, 118 // (8 + max(map(len, texts)))))
        figure = self.figure(title, 4.4 + 0.19 * math.ceil(len(texts) / columns))
        axes = tidy(figure.add_subplot())
        handles = [axes.plot([], [], markersize=4, **self.style(name, line=lines))[0] for name in self.names]
        figure.legend(
            handles, texts, loc="outside lower center", ncols=columns, frameon=False, fontsize=8, handlelength=3
        )
        return figure, axes

    def axes_with_rows(self, title: str, extra: float = 0) -> tuple[Figure, Axes]:
        """A row for each contender, the best on top."""
        figure = self.figure(title, 1.3 + extra + 0.22 * len(self.names))
        axes = figure.add_subplot()
        axes.set_yticks(range(len(self.names)), map(self.text, self.names), fontsize=8)
        axes.set_ylim(len(self.names) - 0.5, -0.5)
        return figure, axes
