"""Routes that depend on the routes of other activities."""

from collections.abc import Iterator

from ..errors import quoted
from .schedule import Schedule, about, called


def faults(schedule: Schedule) -> Iterator[str]:
    chosen = schedule.solution.routes
    settled = {
        outer.id for work in schedule.work.values() if work.activity.actual for outer in schedule.around(work.activity)
    }
    for activity in schedule.flexible:
        route = next(route for route in activity.routes if route.id == chosen[activity.id])
        for other, allowed in route.requires.items():
            if other in chosen and chosen[other] not in allowed and not {activity.id, other} <= settled:
                needed = f"go by {' or '.join(map(quoted, allowed))}" if allowed else "not take place"
                yield about(
                    activity,
                    f"its route {quoted(route.id)} requires that {called(schedule.activities[other])} {needed}, "
                    f"but that goes by {quoted(chosen[other])}",
                )
