"""The report's figures: one of each kind for every set of instances."""

import math
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..jit import Array
from ..plot.figure import LINES, label, new_figure, tidy
from .findings import Findings, Key, Outcome, percent_above

_MARKERS = "osD^v<>PX*"
_DASHES = ("-", "--", "-.", ":")


def figures_of(findings: Findings, group: str) -> Iterator[tuple[str, Figure]]:
    keys = findings.groups[group]
    for kind, title, draw in (
        ("cost", "mean total cost", _cost),
        ("gap", "gap to the best known cost, with the range over seeds", _gap),
        ("time", "time to the best schedule, with the range over seeds", _time),
        ("convergence", "convergence: median, and the middle half of the runs", _convergence),
        ("profile", "performance profile", _profile),
    ):
        figure = new_figure(7.5, 4.4)
        axes = tidy(figure.add_subplot())
        axes.set_title(f"{label(group, 24)}: {title}", fontsize=11)
        draw(axes, findings, keys)
        names = findings.contenders_in(keys)
        handles = [axes.plot([], [], linestyle=_dash(findings, name), **_style(findings, name))[0] for name in names]
        columns = max(1, min(len(names), 80 // (8 + min(40, max(map(len, names))))))
        figure.legend(
            handles,
            [" " + label(name) for name in names],
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=9,
        )
        yield kind, figure


def _style(findings: Findings, name: str) -> dict[str, Any]:
    index = findings.contenders.index(name)
    return {
        "color": LINES[index % len(LINES)],
        "marker": _MARKERS[(index + index // len(LINES)) % len(_MARKERS)],
    }


def _dash(findings: Findings, name: str) -> str:
    return _DASHES[findings.contenders.index(name) % len(_DASHES)]


def _cost(axes: Axes, findings: Findings, keys: list[Key]) -> None:
    _by_instance(axes, findings, keys, lambda key, outcome: outcome.cost, "total cost")


def _gap(axes: Axes, findings: Findings, keys: list[Key]) -> None:
    _by_instance(
        axes,
        findings,
        keys,
        lambda key, outcome: percent_above(outcome.cost, findings.reference[key]),
        "% above best known",
    )


def _time(axes: Axes, findings: Findings, keys: list[Key]) -> None:
    _by_instance(axes, findings, keys, lambda key, outcome: outcome.seconds_to_best, "seconds")
    axes.set_ylim(bottom=0)


def _by_instance(
    axes: Axes, findings: Findings, keys: list[Key], value: Callable[[Key, Outcome], float], unit: str
) -> None:
    names = findings.contenders_in(keys)
    for number, name in enumerate(names):
        points = []
        for place, key in enumerate(keys):
            if values := [
                v for outcome in findings.cells[key].get(name, ()) if math.isfinite(v := value(key, outcome))
            ]:
                points.append(
                    (
                        place + 0.6 * ((number + 0.5) / len(names) - 0.5),
                        fmean(values),
                        min(values),
                        max(values),
                    )
                )
        if points:
            x, mean, low, high = zip(*points, strict=True)
            axes.vlines(x, low, high, color=_style(findings, name)["color"], linewidth=1)
            axes.plot(x, mean, linestyle="", markersize=5 if len(keys) < 30 else 3, **_style(findings, name))
    shown = range(0, len(keys), math.ceil(len(keys) / 30))
    axes.set_xticks(
        shown,
        [label(keys[place][1].rpartition("/")[2], 18) for place in shown],
        rotation=45,
        ha="right",
        fontsize=8,
    )
    axes.set(ylabel=unit, xlim=(-0.6, len(keys) - 0.4))


def _convergence(axes: Axes, findings: Findings, keys: list[Key]) -> None:
    """Runs on the user's own objective are left out: their history is not of total costs."""
    runs = [
        (key, o)
        for key in keys
        for outcomes in findings.cells[key].values()
        for o in outcomes
        if o.result.objective is None
    ]
    by_evaluations = all(o.result.evaluations and "time_limit" not in o.run.limits for _, o in runs)
    clock = "evaluations" if by_evaluations else "seconds"
    last = max((getattr(outcome.result, clock) for _, outcome in runs), default=1) or 1
    grid = np.geomspace(last / (300 if by_evaluations else 100), last, 120)
    for name in findings.contenders_in(keys):
        curves = [_gaps_at(grid, o, clock, findings.reference[key]) for key, o in runs if o.run.contender.name == name]
        if curves:
            low, median, high = (np.where(q < 1e100, q, np.nan) for q in np.quantile(curves, [0.25, 0.5, 0.75], axis=0))
            colour = _style(findings, name)["color"]
            axes.plot(grid, median, color=colour, linestyle=_dash(findings, name))
            axes.fill_between(grid, low, high, color=colour, alpha=0.15, linewidth=0)
    axes.set(xlim=(grid[0], last), xscale="log", xlabel=clock, ylabel="% above best known")


def _gaps_at(grid: Array, outcome: Outcome, clock: str, reference: float) -> Array:
    history = outcome.result.history
    gaps = np.minimum([math.inf, *(percent_above(step.cost, reference) for step in history)], 1e200)
    return gaps[np.searchsorted([getattr(step, clock) for step in history], grid, "right")]


def _profile(axes: Axes, findings: Findings, keys: list[Key]) -> None:
    """After Dolan and Moré: the share of instances on which a mean cost is within x% of the best mean."""
    means = {key: {name: fmean(o.cost for o in runs) for name, runs in findings.cells[key].items()} for key in keys}
    excess = {
        name: np.sort(
            [percent_above(means[key][name], min(means[key].values())) for key in findings.shared(keys, [name])]
        )
        for name in findings.contenders_in(keys)
    }
    widest = 1.08 * max(0.1, *(values[values < math.inf].max(initial=0) for values in excess.values()))
    for name, values in excess.items():
        steps = np.unique([0, *values[values < math.inf], widest])
        share = 100 * np.searchsorted(values, steps, "right") / len(values)
        axes.step(steps, share, where="post", color=_style(findings, name)["color"], linestyle=_dash(findings, name))
    axes.set(
        xlim=(0, widest),
        ylim=(-2, 103),
        xlabel="% above the best algorithm's mean cost",
        ylabel="% of instances",
    )
