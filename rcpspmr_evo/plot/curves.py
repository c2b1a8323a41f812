"""How a search converged, and the trade-off between duration and cost."""

from matplotlib.figure import Figure

from ..errors import InputError
from ..files import StrPath
from ..model.result import Result
from .figure import LINES, headline, label, new_figure, require_schedule, saved, tidy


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
