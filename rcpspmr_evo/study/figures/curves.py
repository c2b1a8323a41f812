"""Convergence, the performance profile, and fronts."""

import math
import textwrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...jit import Array
from ...plot.colours import NEUTRAL
from ...plot.figure import label, tidy
from ..findings import Outcome
from ..measures import front_of, objective_sign
from .scene import Scene

_MOST_BANDS = 5
_PANELS_ACROSS = 4
_NONE_YET = 1e200  # quantiles cannot interpolate between infinities


class _Progress(NamedTuple):
    clock: str
    grid: Array
    quartiles: dict[str, Array]


def convergence(scene: Scene) -> Figure | None:
    if (progress := _progress(scene)) is None:
        return None
    banded = len(progress.quartiles) <= _MOST_BANDS
    figure, axes = scene.axes_with_legend("convergence: median" + ", and the middle half of the runs" * banded)
    for name, (low, median, high) in progress.quartiles.items():
        axes.plot(progress.grid, median, **_line(scene, name))
        if banded:
            axes.fill_between(progress.grid, low, high, color=scene.style(name)["color"], alpha=0.15, linewidth=0)
    axes.set(xlim=progress.grid[[0, -1]], xscale="log", xlabel=progress.clock, ylabel="gap %")
    return figure


def convergence_panels(scene: Scene) -> Figure | None:
    """Many curves hide each other, so each also gets a panel of its own."""
    if not scene.is_crowded or (progress := _progress(scene)) is None:
        return None
    rows = math.ceil(len(progress.quartiles) / _PANELS_ACROSS)
    figure = scene.figure("convergence: median and middle half, with the others in grey", 0.9 + 1.35 * rows)
    panels = list(figure.subplots(rows, _PANELS_ACROSS, sharex=True, sharey=True, squeeze=False).flat)
    medians = np.array([median for _, median, _ in progress.quartiles.values()]).T
    for axes, (name, (low, median, high)) in zip(panels, progress.quartiles.items(), strict=False):
        colour = scene.style(name)["color"]
        axes.plot(progress.grid, medians, color=NEUTRAL, linewidth=0.4)
        axes.fill_between(progress.grid, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(progress.grid, median, color=colour, zorder=3)
        axes.set_title("\n".join(textwrap.wrap(scene.text(name), 30)), fontsize=7)
        tidy(axes).tick_params(labelsize=7)
    panels[0].set(xscale="log", xlim=progress.grid[[0, -1]])
    panels[0].minorticks_off()
    for place in range(len(progress.quartiles), len(panels)):
        panels[place].set_visible(False)
        panels[place - _PANELS_ACROSS].tick_params(labelbottom=True)
    figure.supxlabel(progress.clock, fontsize=9)
    figure.supylabel("gap %", fontsize=9)
    return figure


def _progress(scene: Scene) -> _Progress | None:
    """A run's history is of its own fitness, so it is drawn only where the study compares by that."""
    measure = scene.findings.study.measure
    runs = [
        outcome
        for outcome in scene.findings.outcomes(scene.solvable)
        if measure == "objective" or (measure == "cost" and not outcome.run.contender.has_own_fitness)
    ]
    if not any(outcome.result.history for outcome in runs):
        return None
    counted = all(o.result.evaluations and "time_limit" not in o.run.limits and not o.improve_decodes for o in runs)
    clock = "evaluations" if counted else "seconds"
    last = max(getattr(outcome.result, clock) for outcome in runs) or 1
    grid, quartiles = np.geomspace(last / (300 if counted else 100), last, 120), {}
    for name in scene.names:
        if curves := [_gaps_at(grid, outcome, clock) for outcome in runs if outcome.run.contender.name == name]:
            found = np.quantile(curves, [0.25, 0.5, 0.75], axis=0)
            quartiles[name] = np.where(found < math.sqrt(_NONE_YET), found, np.nan)
    return _Progress(clock, grid, quartiles)


def _gaps_at(grid: Array, outcome: Outcome, clock: str) -> Array:
    history, sign = outcome.result.history, objective_sign(outcome.run.contender.entry.weights)
    gaps = np.array([_NONE_YET, *(outcome.standard.gap(sign * step.cost) for step in history)])
    return gaps[np.searchsorted([getattr(step, clock) for step in history], grid, "right")]


def profile(scene: Scene) -> Figure | None:
    """After Dolan and Moré: the share of instances on which a mean gap is within x points of the best."""
    excess: dict[str, list[float]] = {name: [] for name in scene.names}
    for key in scene.keys:
        means = {name: scene.findings.mean_gap(key, name) for name in scene.findings.cells[key]}
        for name in (name for name in scene.names if scene.findings.planned[key, name]):
            mean = means.get(name, math.inf)  # all its runs there failed
            excess[name].append(mean - min(means.values()) if mean < math.inf else mean)
    finite = [value for values in excess.values() for value in values if value < math.inf]
    if len(scene.names) < 2 or not finite:
        return None
    figure, axes = scene.axes_with_legend("performance profile")
    widest = 1.08 * max(0.1, *finite)
    for name, values in excess.items():
        steps = np.unique([0, *(value for value in values if value < math.inf), widest])
        share = 100 * np.searchsorted(np.sort(values), steps, "right") / len(values)
        axes.step(steps, share, where="post", **_line(scene, name, math.ceil(len(steps) / 8)))
    axes.set(xlim=(0, widest), ylim=(-2, 103), xlabel="points of gap behind the best", ylabel="% of instances")
    return figure


def fronts(scene: Scene) -> Figure | None:
    """An example of what the hypervolumes measure."""
    if scene.findings.study.measure != "hypervolume" or not scene.solvable:
        return None
    key = scene.solvable[0]
    figure, axes = scene.axes_with_legend(f"the fronts on {label(key[1], 24)}, with the first seed", lines=False)
    for name, (outcome, *_) in scene.findings.cells[key].items():
        weights = outcome.run.contender.entry.weights
        axes.set(xlabel="objective 1" if weights else "duration", ylabel="objective 2" if weights else "direct cost")
        if outcome.result.feasible:
            points = front_of(outcome.result, weights)
            axes.plot(*points.T[:2], markersize=4, alpha=0.8, **scene.style(name, line=False))
    return figure


def _line(scene: Scene, name: str, mark_every: int = 24) -> dict[str, Any]:
    """Markers are staggered, so that they show where curves lie on each other."""
    marked = (7 * scene.names.index(name) % mark_every, mark_every)
    return scene.style(name) | {"markevery": marked, "markersize": 4, "linewidth": 1.1 if scene.is_crowded else 1.5}
