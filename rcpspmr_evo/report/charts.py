"""The data behind the page's charts. plotly.js reads tags in any text, so all of the user's is escaped."""

import html
import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

from ..model.explanation import Explanation
from ..model.names import full_name
from ..plot.colours import CLOSED, OF_CASH, SETUP, route_colours
from ..plot.flows import cash_flow, stock_levels
from ..plot.view import PlanView, Task
from .wording import amount, route_of, when

_MOST_DATES = 100_000
_MOST_PANELS = 12


def chart_data(view: PlanView, explanation: Explanation) -> dict[str, Any]:
    instance, calendar = view.instance, view.instance.calendar
    number = {task.activity.id: index for index, task in enumerate(view.tasks)}
    colour_of, legend = route_colours(instance, view.result)
    chain = [number[step.activity] for step in explanation.critical_chain if step.activity in number]
    dates = None
    if calendar and view.end < _MOST_DATES:
        dates = [str(calendar.date(day)) for day in range(math.ceil(view.end) + 1)]
    shares = {resource.id: view.share_used(resource) for resource in view.resources}
    busiest = sorted((r for r in view.resources if shares[r.id]), key=lambda r: -shares[r.id])[:_MOST_PANELS]
    names = {material.id: material.name or material.id for material in instance.materials}
    return {
        "end": view.end,
        "now": None if instance.now is None else instance.morning(instance.now),
        "dates": dates,
        "colours": {"closed": CLOSED, "setup": SETUP},
        "legend": list(legend.items()) if len(legend) > 1 else [],
        "tasks": _tasks(view, explanation, colour_of),
        "views": _rows(view, number),
        "closed": [[name, periods] for name, periods in view.closed.items() if periods],
        "links": [[number[a.activity.id], x0, number[b.activity.id], x1] for a, x0, b, x1 in view.links()],
        "chain": chain,
        "steps": list(pairwise(chain)),
        "loads": [[_text(full_name(resource)), *view.load(resource)] for resource in busiest],
        "cash": _cash(view),
        "stocks": [[_text(names[name]), *curve] for name, curve in stock_levels(view).items()][:_MOST_PANELS],
    }


def _tasks(view: PlanView, explanation: Explanation, colour_of: dict[str, str]) -> list[dict[str, Any]]:
    routes, floats = route_of(view), {each.activity: each.float for each in explanation.floats}
    setups = defaultdict(list)
    for setup in view.changeovers:
        setups[setup.task.activity.id].append([setup.start, setup.finish, setup.resource])
    return [
        {
            "name": _text(task.activity.name or task.activity.id),
            "parts": task.parts,
            "colour": colour_of[task.activity.id],
            "details": _details(view, task, routes.get(task.activity.id), floats.get(task.activity.id)),
            "setups": setups[task.activity.id],
        }
        for task in view.tasks
    ]


def _rows(view: PlanView, number: dict[str, int]) -> dict[str, list[dict[str, Any]]]:
    by_task = [
        {"label": _text(full_name(task.activity)), "tasks": [index], "resources": list(task.mode.demands)}
        for index, task in enumerate(view.tasks)
    ]
    by_resource = [
        {
            "label": _text(full_name(owner) if owner else "(nobody)"),
            "tasks": [number[task.activity.id] for task in lane],
            "resources": [owner.id] if owner else [],
        }
        for owner, stack in view.lanes()
        for lane in stack
    ]
    return {"task": by_task, "resource": by_resource}


def _cash(view: PlanView) -> dict[str, Any]:
    flow = cash_flow(view)
    return {
        "edges": flow.edges.tolist(),
        "kinds": [[kind, ink, flow.by_kind[kind].tolist()] for kind, ink in OF_CASH.items() if kind in flow.by_kind],
        "balance": flow.balance.tolist(),
        "present": flow.present_value.tolist() if view.instance.discount else None,
    }


def _details(view: PlanView, task: Task, route: str | None, slack: float | None) -> str:
    row, activity, parts = task.row, task.activity, len(task.parts)
    held = ", ".join(name if units == 1 else f"{name} x {units}" for name, units in task.mode.demands.items())
    lines = [
        " to ".join(when(view.instance, row.start, row.finish)) + f", in {parts} parts" * (parts > 1),
        held and held + f" ({row.level})" * (row.level != "1"),
        activity.heading,
        route and f"route: {route}",
        activity.after and "after: " + ", ".join(link.id for link in activity.after),
        task.work_cost and f"cost: {amount(task.work_cost)}",
        "has begun" if activity.actual else slack is not None and f"float: {amount(slack)}",
        activity.note,
    ]
    title = f"<b>{_text(full_name(activity), 120)}</b>"
    return "<br>".join([title, *(_text(str(line), 120) for line in lines if line)])


def _text(text: str, longest: int = 60) -> str:
    text = " ".join(text.split())
    return html.escape(text if len(text) <= longest else text[: longest - 1] + "…", quote=False)
