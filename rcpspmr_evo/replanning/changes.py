"""What differs between two plans of a project."""

from dataclasses import dataclass

from ..model.result import ScheduledActivity, Solution


@dataclass(frozen=True, slots=True)
class Change:
    """A fixed activity's two rows, or a flexible one's two routes. None where it does not take place."""

    activity: str
    before: ScheduledActivity | str | None
    after: ScheduledActivity | str | None


def changes_between(earlier: Solution, later: Solution) -> list[Change]:
    """The routes first."""
    before, after = _by_activity(earlier), _by_activity(later)
    both = (Change(name, before.get(name), after.get(name)) for name in {**after, **before})
    changed = [change for change in both if _essence(change.before) != _essence(change.after)]
    return sorted(changed, key=lambda change: not isinstance(change.after or change.before, str))


def distance(earlier: Solution, later: Solution) -> tuple[int, float]:
    """How many activities change, and by how much time in all."""
    changes = changes_between(earlier, later)
    return len(changes), sum(
        abs(change.after.start - change.before.start)
        for change in changes
        if isinstance(change.before, ScheduledActivity) and isinstance(change.after, ScheduledActivity)
    )


def _by_activity(plan: Solution) -> dict[str, ScheduledActivity | str]:
    return {**plan.routes, **{row.activity: row for row in plan.schedule}}


def _essence(state: ScheduledActivity | str | None) -> object:
    if isinstance(state, ScheduledActivity):
        return state.resource, state.level, round(state.start, 8), round(state.finish, 8)
    return state
