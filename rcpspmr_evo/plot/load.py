"""Each resource's load against its capacity."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..files import StrPath
from ..model.instance import Instance
from ..model.result import Result
from .colours import CLOSED, LINES, PALETTE
from .figure import headline, label, new_figure, saved, tidy
from .time_axis import set_time_axis
from .view import PlanView

_MOST_PANELS = 24


def plot_load(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    view = PlanView(instance, result)
    busy = {resource.id: view.share_used(resource) for resource in view.resources}
    busiest = set(sorted(busy, key=busy.__getitem__, reverse=True)[:_MOST_PANELS])
    shown = [resource for resource in view.resources if resource.id in busiest]

    figure = new_figure(11, 1.35 + 0.85 * max(len(shown), 1))
    note = "; closed periods are shaded" * any(view.closed[name] for name in busiest)
    note += f"; the {len(shown)} busiest of {len(busy)}" * (len(shown) < len(busy))
    figure.suptitle(f"{headline(result, instance)}\nload of each resource, and its capacity (dashed){note}")
    panels = figure.subplots(max(len(shown), 1), sharex=True, squeeze=False)[:, 0]
    for axes, resource in zip(panels, shown, strict=False):
        times, loads, capacities = view.load(resource)
        bought = result.peaks.get(resource.id)
        capacities = capacities if bought is None else [min(capacity, bought) for capacity in capacities]
        tidy(axes, "x").fill_between(times, loads, step="post", facecolor=PALETTE[10], edgecolor=LINES[0])
        changes = [n for n in range(len(times)) if n in (0, len(times) - 1) or capacities[n] != capacities[n - 1]]
        limit = [times[n] for n in changes], [capacities[min(n, len(times) - 2)] for n in changes]
        axes.step(*limit, where="post", color=LINES[3], linestyle="--", linewidth=1)
        highest = 1.2 * max(1, *loads, *capacities)
        axes.broken_barh([(a, b - a) for a, b in view.closed[resource.id]], (0, highest), color=CLOSED, lw=0, zorder=0)
        axes.set_ylim(0, highest)
        axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
        use = f"{busy[resource.id]:.0%} used" if bought is None else f"buy {bought}"
        axes.set_ylabel(f"{label(resource.name or resource.id, 24)}\n{use}", rotation=0, ha="right", va="center")
    for axes in panels:
        set_time_axis(axes, view, 9, titled=axes is panels[-1])
    return saved(figure, path)
