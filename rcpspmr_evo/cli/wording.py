"""Times and amounts as the screen shows them."""

from ..model.instance import Instance
from ..model.names import full_name


def figure(value: float | None) -> float | str:
    if value is None:
        return ""
    return int(rounded) if (rounded := round(value, 2)) == int(rounded) else rounded


def signed(value: float) -> str:
    return f"{figure(value):+}" if figure(value) else "0"


def span(instance: Instance, start: float, finish: float) -> tuple[float | str, float | str]:
    """Dates, in a project with a calendar."""
    if instance.calendar is None:
        return figure(start), figure(finish)
    first, last = instance.calendar.dates(start, finish)
    return str(first), str(last)


def called(instance: Instance) -> dict[str, str]:
    return {activity.id: full_name(activity) for activity in instance.walk()}
