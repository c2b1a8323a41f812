"""The page's text and tables."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from ..files import StrPath, write_atomically
from ..model.explanation import ChainStep, Explanation, RouteCost
from ..model.instance import Instance
from ..model.names import full_name
from ..model.result import verdict
from ..plot.view import PlanView
from .charts import chart_data
from .wording import amount, route_of, when

_CAUSES = {
    "start": "the project's start",
    "release": "its release",
    "now": "the present",
    "begun": "nothing: it has begun",
    "availability": "a resource's availability",
    "choice": "nothing: starting later is cheaper, or was chosen",
    "link": "its predecessor",
    "resource": "a resource",
    "setup": "a set-up",
}
_PROOFS = {"optimal": "proved best", "feasible": "not proved", "infeasible": "impossible", "unknown": "none found"}


def write_page(instance: Instance, explanation: Explanation, path: StrPath) -> None:
    from plotly.offline import get_plotlyjs

    view, result, own = PlanView(instance, explanation.result), explanation.result, files(__package__)
    first, last = when(instance, 0, result.makespan or 0)
    length = f"{amount(result.makespan)} " + (f"working days, {first} to {last}" if instance.calendar else "time units")
    page = Template(own.joinpath("page.html").read_text("utf-8")).substitute(
        title=escape(instance.name),
        summary=escape(f"Total cost {amount(result.total_cost)}; {length}. {verdict(result)}"),
        chain=_chain(view, explanation.critical_chain),
        resources=_resources(view, explanation),
        costs=_costs(view),
        routes=_routes(view, explanation.routes),
        tasks=_tasks(view, explanation),
        data=json.dumps(chart_data(view, explanation), separators=(",", ":")).replace("<", "\\u003c"),
        style=own.joinpath("page.css").read_text("utf-8"),
        library=get_plotlyjs(),
        script="\n".join(own.joinpath(name).read_text("utf-8") for name in ("gantt.js", "page.js")),
    )
    write_atomically(path, page)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A header that begins with > is for figures."""
    kinds = [' class="figure"' * name.startswith(">") for name in header]

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (f"<{tag}{kind}>{escape(str(cell))}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(texts)}</tr>\n"

    body = "".join(line("td", row) for row in rows)
    return body and f"<table><thead>{line('th', (name.lstrip('>') for name in header))}</thead>{body}</table>"


def _chain(view: PlanView, chain: Sequence[ChainStep]) -> str:
    return _table(
        ("Task", "Start", "Finish", "Waits for"),
        (
            (
                full_name(view.activities[step.activity]),
                *when(view.instance, step.start, step.finish),
                _CAUSES[step.cause] + f": {step.resource}" * bool(step.resource),
            )
            for step in chain
        ),
    )


def _resources(view: PlanView, explanation: Explanation) -> str:
    names = {resource.id: full_name(resource) for resource in view.resources}
    uses = (use for use in explanation.resources if use.resource in names)
    rows = ((names[use.resource], amount(use.busy), f"{use.share:.0%}", use.peak, amount(use.cost)) for use in uses)
    return _table(("Resource", ">Busy", ">Used", ">Peak", ">Cost"), rows)


def _costs(view: PlanView) -> str:
    result, calendar = view.result, view.instance.calendar
    kinds = [*(result.cost.by_kind().items() if result.cost else ()), ("total", result.total_cost)]
    orders = (
        (o.material, calendar.date(o.time) if calendar else amount(o.time), amount(o.amount)) for o in result.orders
    )
    return (
        _table(("Kind", ">Discounted cost" if view.instance.discount else ">Cost"), ((k, amount(n)) for k, n in kinds))
        + _table(("Capacity to buy", ">Units"), result.peaks.items())
        + _table(("Order", "Arrives", ">Amount"), orders)
    )


def _routes(view: PlanView, routes: Sequence[RouteCost]) -> str:
    activities = {activity.id: activity for activity in view.instance.walk()}

    def row(cost: RouteCost) -> Sequence[str]:
        activity, more = activities[cost.activity], None
        if cost.total_cost is not None:
            more = cost.total_cost - (view.result.total_cost or 0)
        return (
            full_name(activity),
            next(route.name or route.id for route in activity.routes if route.id == cost.route),
            amount(cost.total_cost),
            "chosen" if cost.chosen else "+" * bool(more and more > 0) + amount(more),
            amount(cost.makespan),
            _PROOFS[cost.status],
        )

    table = _table(("Activity", "Route", ">Best total cost", ">Against this plan", ">Duration", ""), map(row, routes))
    return table and f"<section><h2>Routes</h2><p>The cheapest schedule found with each route.</p>{table}</section>"


def _tasks(view: PlanView, explanation: Explanation) -> str:
    routes, floats = route_of(view), {each.activity: each.float for each in explanation.floats}
    return _table(
        ("Task", "Route", "Resources", "Start", "Finish", ">Float", ">Cost"),
        (
            (
                full_name(task.activity),
                routes.get(task.activity.id, ""),
                ", ".join(task.mode.demands) + f" ({task.row.level})" * (task.row.level != "1"),
                *when(view.instance, task.row.start, task.row.finish),
                amount(floats.get(task.activity.id)),
                amount(task.work_cost),
            )
            for task in view.tasks
        ),
    )
