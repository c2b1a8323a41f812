"""A result as sheets."""

from collections.abc import Iterator
from typing import Any

from ...model.instance import Activity, Instance
from ...model.numbers import exact, plain
from ...model.result import Result, ScheduledActivity
from .columns import Row
from .kinds import write_cell

FORMAT = "rcpsp-mr-result/1"

HEADERS = {
    "Schedule": ("activity", "resource", "level", "start", "finish"),
    "Summary": ("figure", "value"),
    "Routes": ("flexible activity", "route"),
    "Orders": ("material", "time", "amount"),
    "Capacity": ("resource", "capacity to buy"),
    "Front": ("makespan", "direct cost", "total cost"),
}
_FURTHER = (
    *("resource cost", "material cost", "name", "start date", "finish date", "parts", "route", "holds", "materials"),
    *("date", "cost", "heading", "note"),
)
Cells = dict[str, Any]


def result_sheets(result: Result, instance: Instance | None) -> dict[str, list[Row]]:
    """Each sheet has its fixed columns, and then those that this result fills."""
    tables: dict[str, list[tuple[Row, Cells]]] = {
        "Schedule": list(_schedule(result, instance)),
        "Summary": [(row, {}) for row in _summary(result)],
        "Routes": [(pair, {}) for pair in result.routes.items()],
        "Orders": [((order.material, order.time, order.amount), {}) for order in result.orders],
        "Capacity": [(pair, {}) for pair in result.peaks.items()],
        "Front": [((point.makespan, point.direct_cost, point.total_cost), {}) for point in result.front],
    }
    if instance is not None:
        _describe(tables, instance)
    sheets: dict[str, list[Row]] = {}
    for title, rows in tables.items():
        if rows or title == "Schedule":
            further = [name for name in _FURTHER if any(cells.get(name) not in (None, "") for _, cells in rows)]
            sheets[title] = [(*HEADERS[title], *further), *((*row, *map(cells.get, further)) for row, cells in rows)]
    return sheets


def _schedule(result: Result, instance: Instance | None) -> Iterator[tuple[Row, Cells]]:
    activities = {each.id: each for each in instance.walk(result.routes)} if instance else {}
    prices = {material.id: material.price for material in instance.materials} if instance else {}
    routes: dict[str, str] = {}
    for each in activities.values():
        outer = f"{routes[each.id]} > " if each.id in routes else ""
        for route in each.routes:
            label = f"{outer}{each.name or each.id}: {route.name or route.id}"
            routes |= dict.fromkeys((member.id for member in route.activities), label)
    for row in result.schedule:
        cells = {"start date": row.start_date, "finish date": row.finish_date, "route": routes.get(row.activity)}
        cells["parts"] = write_cell(row.parts or (), "stretches")
        if row.activity in activities:
            cells |= _work(activities[row.activity], row, prices)
        yield (row.activity, row.resource, row.level, row.start, row.finish), cells


def _work(activity: Activity, row: ScheduledActivity, prices: dict[str, float]) -> Cells:
    cells: Cells = {"name": activity.name, "heading": activity.heading, "note": activity.note}
    if (mode := activity.mode(row.resource, row.level)) is None:
        return cells
    worked = sum(exact(end) - exact(start) for start, end in row.parts or [(row.start, row.finish)])
    used = {
        name: exact(activity.materials.get(name, 0)) + exact(mode.materials.get(name, 0))
        for name in {**activity.materials, **mode.materials}
    }
    held = sorted(mode.demands.items(), key=lambda pair: pair[0] != mode.resource)
    return cells | {
        "resource cost": plain(
            exact(mode.rate) * (worked if activity.actual else exact(mode.duration)) + exact(mode.cost)
        ),
        "material cost": plain(sum(exact(prices[name]) * amount for name, amount in used.items())),
        "holds": "; ".join(name if units == 1 else f"{name}: {units}" for name, units in held),
        "materials": write_cell({name: plain(amount) for name, amount in used.items()}, "amounts"),
    }


def _summary(result: Result) -> list[Row]:
    costs = result.cost.by_kind() if result.cost else dict.fromkeys(("overhead", "resources", "materials"))
    last_day = max((row.finish_date for row in result.schedule if row.finish_date), default=None)
    optional = (("finish date", last_day), ("overhead per time unit", result.overhead))
    return [
        ("project", result.instance),
        ("status", result.status),
        ("total cost", result.total_cost),
        *((f"cost of {kind}", amount) for kind, amount in costs.items()),
        ("makespan", result.makespan),
        ("lower bound", result.lower_bound),
        ("algorithm", result.algorithm),
        ("seed", result.seed),
        *(row for row in optional if row[1] is not None),
        *(("violation", violation) for violation in result.violations),
        ("format", FORMAT),
    ]


def _describe(tables: dict[str, list[tuple[Row, Cells]]], instance: Instance) -> None:
    """Names, dates and costs for the orders and the capacity to buy. The costs are not discounted."""
    materials = {material.id: material for material in instance.materials}
    for (name, time, amount), cells in tables["Orders"]:
        if material := materials.get(name):
            cells["name"], cells["date"] = material.name, instance.calendar and instance.calendar.date(time)
            cells["cost"] = plain(exact(material.order_cost) + exact(material.price) * exact(amount))
    resources = {resource.id: resource for resource in instance.resources}
    for (name, peak), cells in tables["Capacity"]:
        if resource := resources.get(name):
            cells |= {"name": resource.name, "cost": plain(exact(resource.investment) * peak)}
