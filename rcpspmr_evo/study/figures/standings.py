"""Who is ahead, and whether that is more than chance."""

import math
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plot.figure import tidy
from ..comparisons import ranking_of
from ..statistics import critical_difference, margin
from .scene import Scene


def intervals(scene: Scene) -> Figure | None:
    samples = [scene.findings.gap_sample(scene.keys, name) for name in scene.names]
    if not any(samples):
        return None
    figure, axes = scene.axes_with_rows("mean gap, with its 95% interval")
    for row, (name, gaps) in enumerate(zip(scene.names, samples, strict=True)):
        if gaps:
            axes.errorbar(fmean(gaps), row, xerr=margin(gaps), capsize=2, markersize=5, **scene.style(name))
    tidy(axes).set_xlabel("gap %")
    return figure


def critical_differences(scene: Scene) -> Figure | None:
    """Demšar's diagram, with all names on one side so that long ones and many fit."""
    ranking = ranking_of(scene.findings, scene.keys)
    if ranking is None or ranking.instances < 2:
        return None
    ranks, baseline = list(ranking.ranks.values()), scene.findings.study.baseline
    against_one = baseline in ranking.ranks
    difference = critical_difference(len(ranks), ranking.instances, against_one=against_one)
    groups = [] if against_one else undivided_groups(ranks, difference)
    top = 1 + 0.5 * len(groups)
    figure = scene.figure("critical-difference diagram", 1.7 + 0.22 * (top + len(ranks)))
    axes = figure.add_subplot()
    for row, (name, rank) in enumerate(ranking.ranks.items()):
        colour = scene.style(name)["color"]
        axes.plot([rank, rank, 0.8], [0, top + row, top + row], color=colour, linewidth=1)
    texts = [f"{scene.text(name)}  ({rank:.2f})" for name, rank in ranking.ranks.items()]
    axes.set_yticks([top + row for row in range(len(ranks))], texts, fontsize=8)
    for level, (low, high) in enumerate(groups):
        axes.plot([ranks[low], ranks[high]], [0.5 + 0.5 * level] * 2, color="black", linewidth=3)
    if baseline is not None and against_one:
        axes.axvspan(ranking.ranks[baseline] - difference, ranking.ranks[baseline] + difference, color="#eceff3")
    meaning = "Outside the shading, a rank differs from the baseline's (Bonferroni-Dunn)."
    if not against_one:
        meaning = "A bar joins ranks that do not differ clearly (Nemenyi)."
    friedman = "" if ranking.p is None else f" Friedman's p = {ranking.p:.2g}."
    figure.supxlabel(
        f"Critical difference {difference:.2f}, on {ranking.instances} instances at the 5% level.{friedman}\n{meaning}",
        fontsize=8,
    )
    _rank_axis(axes, len(ranks), top + len(ranks) - 0.5)
    return figure


def undivided_groups(ranks: list[float], difference: float) -> list[tuple[int, int]]:
    """Of sorted ranks: the first and last place of each longest stretch that spans less than the difference."""
    groups: list[tuple[int, int]] = []
    for low, rank in enumerate(ranks):
        high = max(place for place, other in enumerate(ranks) if other - rank < difference)
        if high > low and (not groups or high > groups[-1][1]):
            groups.append((low, high))
    return groups


def _rank_axis(axes: Axes, count: int, depth: float) -> None:
    axes.set(xlim=(0.8, count + 0.1 + 0.05 * count), ylim=(depth, 0), xlabel="mean rank (1 is best)")
    axes.set_xticks(range(1, count + 1, math.ceil(count / 12)))
    axes.xaxis.set_ticks_position("top")
    axes.xaxis.set_label_position("top")
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "right", "bottom"]].set_visible(False)
