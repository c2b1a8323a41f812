"""The cash flow, and the stock of each ordered material."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from ..errors import InputError
from ..files import StrPath
from ..model.instance import Instance
from ..model.result import Result
from .colours import LINES, OF_CASH, PALETTE
from .figure import headline, label, new_figure, saved, tidy
from .flows import cash_flow, stock_levels
from .time_axis import set_time_axis
from .view import PlanView

_MOST_PANELS = 40


def plot_cash_flow(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    view = PlanView(instance, result)
    flow, figure = cash_flow(view), new_figure(11, 6.5)
    periods, balance = (tidy(axes) for axes in figure.subplots(2, sharex=True))
    spent, widths = np.zeros(len(flow.edges) - 1), np.diff(flow.edges)
    for kind, colour in OF_CASH.items():
        if (amounts := flow.by_kind.get(kind)) is not None:
            bottom = 0 if kind == "payments" else spent
            periods.bar(flow.edges[:-1] + widths / 2, amounts, 0.9 * widths, bottom=bottom, color=colour, label=kind)
            spent = spent + np.minimum(amounts, 0)
    periods.set(title=headline(result, instance), ylabel=f"in and out, in periods of {widths[0]:g}")
    balance.plot(flow.edges, flow.balance, color=LINES[7], label="balance")
    if instance.discount:
        balance.plot(flow.edges, flow.present_value, color=LINES[3], linestyle="--", label="its present value")
    balance.set_ylabel("since the start")
    for axes in (periods, balance):
        axes.use_sticky_edges = False
        axes.axhline(0, color="#333333", linewidth=0.7)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
        set_time_axis(axes, view, 9.5, titled=axes is balance)
    figure.legend(loc="outside lower center", ncols=6, frameon=False, fontsize=9)
    return saved(figure, path)


def plot_stock(instance: Instance, result: Result, path: StrPath | None = None) -> Figure:
    view = PlanView(instance, result)
    if not (levels := stock_levels(view)):
        raise InputError("there is no stock to draw: no material has an order_cost, holding or lead_time")
    shown = [material for material in instance.materials if material.id in levels][:_MOST_PANELS]
    figure = new_figure(11, 1.5 + 1.4 * len(shown))
    note = f"; the first {len(shown)} of {len(levels)}" * (len(shown) < len(levels))
    figure.suptitle(f"{headline(result, instance)}\nstock of each ordered material, and its deliveries{note}")
    panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for axes, material in zip(panels, shown, strict=True):
        times, stocks = levels[material.id]
        tidy(axes).fill_between(times, stocks, facecolor=PALETTE[11], edgecolor=LINES[1])
        orders = [order for order in result.orders if order.material == material.id]
        axes.plot([o.time for o in orders], [o.amount for o in orders], "v", color=LINES[0], clip_on=False)
        for order in orders if len(orders) <= 30 else ():
            place = order.time, order.amount
            axes.annotate(f"{order.amount:,.6g}", place, (0, 6), textcoords="offset points", ha="center", fontsize=8)
        axes.set_ylim(0, 1.3 * (max(stocks) or 1))
        axes.set_ylabel(label(material.name or material.id, 24), rotation=0, ha="right", va="center")
        set_time_axis(axes, view, 9, titled=axes is panels[-1])
    return saved(figure, path)
