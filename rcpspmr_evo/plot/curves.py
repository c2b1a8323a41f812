"""How a search converged, and the trade-off between duration and cost."""

from itertools import combinations

from matplotlib.figure import Figure

from ..errors import InputError
from ..files import StrPath
from ..model.result import Result
from .colours import LINES
from .figure import headline, label, new_figure, require_schedule, saved, tidy


def plot_convergence(result: Result, path: StrPath | None = None) -> Figure:
    require_schedule(result)
    if not result.history:
        raise InputError("there is no convergence to draw: the result has no history")
    figure = new_figure(8, 4.5)
    axes = tidy(figure.add_subplot())
    seconds = [max(step.seconds, 1e-4) for step in result.history]
    costs = [step.cost for step in result.history]
    last = max(result.seconds, seconds[-1] * 1.05)
    axes.step(
        [*seconds, last],
        [*costs, costs[-1]],
        where="post",
        color=LINES[0],
        label=f"best by {label(result.algorithm)}",
    )
    axes.plot(seconds, costs, ".", color=LINES[0])
    if result.lower_bound is not None and result.objective is None:
        axes.axhline(result.lower_bound, color=LINES[3], linestyle="--", label="lower bound")
    axes.set(
        xlabel="seconds",
        ylabel="total cost" if result.objective is None else "objective",
        title=headline(result),
    )
    axes.set_xscale("log" if last > 20 * seconds[0] else "linear")
    axes.ticklabel_format(axis="y", useOffset=False, style="plain")
    axes.legend(frameon=False)
    return saved(figure, path)


def plot_front(result: Result, path: StrPath | None = None) -> Figure:
    if not result.front:
        raise InputError("there is no front to draw; the algorithm nsga2 gives one")
    if result.front[0].objectives:
        return saved(_own_objectives(result), path)
    figure = new_figure(8, 6)
    direct, total = (tidy(axes) for axes in figure.subplots(2, sharex=True))
    durations = [point.makespan or 0 for point in result.front]
    direct.step(durations, [point.direct_cost or 0 for point in result.front], "o-", where="post", color=LINES[0])
    direct.set(ylabel="direct cost", title=f"{label(result.instance, 60)}: what finishing earlier costs")
    total.plot(durations, [point.total_cost or 0 for point in result.front], "o", color=LINES[1])
    total.plot(
        result.makespan or 0,
        result.total_cost or 0,
        "*",
        markersize=16,
        color=LINES[3],
        label="least total cost",
    )
    total.set(xlabel="duration", ylabel="total cost, with overhead")
    total.legend(frameon=False)
    for axes in (direct, total):
        axes.ticklabel_format(useOffset=False, style="plain")
    return saved(figure, path)


def _own_objectives(result: Result) -> Figure:
    """A panel for each pair of the user's objectives."""
    values = list(zip(*(point.objectives or () for point in result.front), strict=True))
    weights = result.weights or [-1] * len(values)
    names = [f"objective {n} ({'less' if weight < 0 else 'more'} is better)" for n, weight in enumerate(weights, 1)]
    pairs = list(combinations(range(len(values)), 2))
    columns = min(len(pairs), 3)
    rows = -(-len(pairs) // columns)
    figure = new_figure(3 + 4 * columns, 1 + 3.6 * rows)
    figure.suptitle(
        f"{label(result.instance, 60)}: the {len(result.front)} schedules that no other beats in everything"
    )
    for number, (x, y) in enumerate(pairs, 1):
        axes = tidy(figure.add_subplot(rows, columns, number))
        axes.plot(values[x], values[y], "o", color=LINES[0])
        axes.set(xlabel=names[x], ylabel=names[y])
        axes.ticklabel_format(useOffset=False)
    return figure
