"""Instances and results as rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...model.instance import Activity, Instance
from ...model.numbers import Exact, exact, plain
from ...model.result import Result, ScheduledActivity
from .cells import write_list, write_text
from .columns import COLUMNS, FORMAT, Row


def instance_rows(instance: Instance) -> list[Row]:
    records: list[dict[str, Any]] = [
        {"type": "project", "id": instance.name, "overhead": instance.overhead, "format": FORMAT},
        *({"type": "resource", "id": r.id, "capacity": r.capacity} for r in instance.resources),
        *({"type": "material", "id": m.id, "price": m.price, "stock": m.stock} for m in instance.materials),
        *_network_records(instance.activities, {}),
    ]
    for record in records:
        record.update({key: write_text(record.get(key)) for key in ("id", "part of", "route", "resource", "level")})
    return [COLUMNS, *([record.get(column) for column in COLUMNS] for record in records)]


def _network_records(network: Sequence[Activity], home: dict[str, str]) -> Iterator[dict[str, Any]]:
    for activity in network:
        every_row = {"type": "activity", "id": activity.id, **home}
        first_row = {
            "after": write_list(((before.id, before.lag or None) for before in activity.after), "+"),
            "materials": write_list(activity.materials, ":"),
            "release": activity.release,
            "deadline": activity.deadline,
        }
        for number, mode in enumerate(activity.modes):
            yield {
                **every_row,
                **({} if number else first_row),
                "resource": mode.resource,
                "level": None if mode.level == "1" and len(activity.modes) == 1 else mode.level,
                "duration": mode.duration,
                "rate": mode.rate or None,
                "cost": mode.cost or None,
                "uses": write_list(mode.uses, ":"),
                "mode materials": write_list(mode.materials, ":"),
            }
        if activity.routes:
            yield every_row | first_row
        for route in activity.routes:
            if not route.activities:
                yield {"type": "route", "id": route.id, "part of": activity.id}
            yield from _network_records(route.activities, {"part of": activity.id, "route": route.id})


def result_sheets(result: Result, instance: Instance | None) -> dict[str, list[Row]]:
    schedule: list[Row] = [("activity", "resource", "level", "start", "finish")]
    schedule += [(row.activity, row.resource, row.level, row.start, row.finish) for row in result.schedule]
    if instance is not None:
        activities = {activity.id: activity for activity in instance.walk(result.routes)}
        prices = {material.id: exact(material.price) for material in instance.materials}
        costs = [
            ("resource cost", "material cost"),
            *(_costs(activities[r.activity], r, prices) for r in result.schedule),
        ]
        schedule = [(*row, *cost) for row, cost in zip(schedule, costs, strict=True)]
    summary: list[Row] = [
        ("figure", "value"),
        ("project", result.instance),
        ("status", result.status),
        ("total cost", result.total_cost),
        *((f"cost of {part}", getattr(result.cost, part, None)) for part in ("overhead", "resources", "materials")),
        ("makespan", result.makespan),
        ("lower bound", result.lower_bound),
        ("algorithm", result.algorithm),
        ("seed", result.seed),
        *(("violation", violation) for violation in result.violations),
    ]
    sheets = {"Schedule": schedule, "Summary": summary}
    if result.routes:
        sheets["Routes"] = [("flexible activity", "route"), *result.routes.items()]
    if result.front:
        points = [(point.makespan, point.direct_cost, point.total_cost) for point in result.front]
        sheets["Front"] = [("makespan", "direct cost", "total cost"), *points]
    return sheets


def _costs(activity: Activity, row: ScheduledActivity, prices: dict[str, Exact]) -> tuple[float | None, ...]:
    if (mode := activity.mode(row.resource, row.level)) is None:
        return None, None
    amounts = [*activity.materials.items(), *mode.materials.items()]
    work = exact(mode.rate) * exact(mode.duration) + exact(mode.cost)
    return plain(work), plain(sum(prices[name] * exact(amount) for name, amount in amounts))
