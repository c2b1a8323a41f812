"""Set-ups between activities that follow one another directly on a resource."""

from collections.abc import Iterator
from typing import NamedTuple

from ..errors import quoted
from ..model.instance import Setup
from .schedule import Schedule, Work, about, called
from .tolerance import exceeds


class Changeover(NamedTuple):
    resource: str
    setup: Setup
    before: Work | None
    free_at: float
    after: Work
    needed_at: float


def changeovers(schedule: Schedule) -> list[Changeover]:
    tables = {
        resource.id: {(setup.from_, setup.to): setup for setup in resource.setups}
        for resource in schedule.instance.resources
        if resource.setups
    }
    holdings: dict[str, list[tuple[float, float, Work]]] = {name: [] for name in tables}
    # File order settles the sequence of begun activities that start and finish together.
    for work in filter(None, map(schedule.work.get, schedule.activities)) if tables else ():
        for name in work.demands.keys() & tables.keys() if work.parts else ():
            held = work.parts if work.activity.interrupt == "any" else [(work.row.start, work.row.finish)]
            holdings[name] += ((start, finish, work) for start, finish in held)
    found = []
    for name, table in tables.items():
        before: Work | None = None
        free_at: float = 0
        for start, finish, work in sorted(holdings[name], key=lambda holding: holding[:2]):
            family = before.activity.family if before else None
            changes = before is None or (before is not work and family is not None)
            if changes and (setup := table.get((family, work.activity.family or ""))):
                found.append(Changeover(name, setup, before, free_at, work, start))
            before, free_at = work, finish
    return found


def faults(changes: list[Changeover]) -> Iterator[str]:
    for resource, setup, before, free_at, work, needed_at in changes:
        if setup.time and not work.activity.actual and exceeds(free_at + setup.time, needed_at):
            which = f"set-up after {called(before.activity)}" if before else "first set-up"
            ready = free_at + setup.time
            yield about(
                work.activity, f"it takes {quoted(resource)} at {needed_at}, but the {which} lasts until {ready}"
            )
