"""Amounts, times and routes in the page's words."""

from ..model.instance import Instance
from ..plot.view import PlanView


def amount(value: float | None) -> str:
    return "" if value is None else f"{round(value, 2) + 0:,.15g}"


def when(instance: Instance, start: float, finish: float) -> tuple[str, str]:
    if instance.calendar is None:
        return amount(start), amount(finish)
    first, last = instance.calendar.dates(start, finish)
    return f"{first:%a} {first}", f"{last:%a} {last}"


def route_of(view: PlanView) -> dict[str, str]:
    """By activity on a route: its flexible activity and that route."""
    return {
        member.id: f"{activity.name or activity.id}: {route.name or route.id}"
        for activity in view.activities.values()
        for route in activity.routes
        for member in route.activities
    }
