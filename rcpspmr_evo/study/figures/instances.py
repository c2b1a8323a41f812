"""Results instance by instance: as points for a few contenders, and as a coloured table for many."""

import math
from collections.abc import Callable
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plot.figure import label
from ..findings import Outcome
from ..measures import total_cost
from .scene import Scene


def costs(scene: Scene) -> Figure | None:
    if scene.is_crowded or scene.findings.study.measure != "cost":
        return None
    return _by_instance(scene, "mean total cost", "total cost", lambda outcome: total_cost(outcome.result))


def gaps(scene: Scene) -> Figure | None:
    return _by_instance(scene, "mean gap on each instance", "gap %", lambda outcome: outcome.gap)


def times(scene: Scene) -> Figure | None:
    return _by_instance(scene, "mean time to the best schedule", "seconds", lambda outcome: outcome.seconds_to_best)


def _by_instance(scene: Scene, title: str, unit: str, value: Callable[[Outcome], float]) -> Figure | None:
    values = [
        [list(filter(math.isfinite, map(value, scene.findings.outcomes([key], name)))) for key in scene.solvable]
        for name in scene.names
    ]
    if not any(seeds for row in values for seeds in row):
        return None
    if scene.is_crowded:
        figure, axes = scene.axes_with_rows(title, extra=0.6)
        means = np.array([[fmean(seeds) if seeds else np.nan for seeds in row] for row in values])
        figure.colorbar(axes.imshow(means, aspect="auto", cmap="viridis", interpolation="nearest"), label=unit)
    else:
        figure, axes = scene.axes_with_legend(f"{title}, and the range over seeds", lines=False)
        _points(axes, scene, values)
        axes.set(ylabel=unit, xlim=(-0.6, len(scene.solvable) - 0.4))
    shown = range(0, len(scene.solvable), math.ceil(len(scene.solvable) / (20 if scene.is_crowded else 30)))
    names = [label(scene.solvable[place][1].rpartition("/")[2], 18) for place in shown]
    axes.set_xticks(shown, names, rotation=45, ha="right", fontsize=8)
    return figure


def _points(axes: Axes, scene: Scene, values: list[list[list[float]]]) -> None:
    for number, (name, row) in enumerate(zip(scene.names, values, strict=True)):
        aside = 0.6 * ((number + 0.5) / len(values) - 0.5)
        if points := [
            (place + aside, fmean(seeds), min(seeds), max(seeds)) for place, seeds in enumerate(row) if seeds
        ]:
            x, mean, low, high = zip(*points, strict=True)
            style = scene.style(name, line=False)
            axes.vlines(x, low, high, color=style["color"], linewidth=1)
            axes.plot(x, mean, markersize=5 if len(row) < 30 else 3, **style)
