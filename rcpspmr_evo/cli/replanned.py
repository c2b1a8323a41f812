"""What a new plan changes, and which targets it misses."""

import warnings

from ..errors import quoted
from ..model.instance import Instance
from ..model.result import Result, ScheduledActivity, Solution
from ..replanning.changes import changes_between
from .display import show_table
from .wording import called, figure, signed, span


def show_changes(instance: Instance, earlier: Solution, result: Result) -> None:
    changes, names = changes_between(earlier, result), called(instance)
    changed = {change.activity for change in changes}
    same = sum(row.activity not in changed for row in result.schedule)
    print(f"\nAgainst the earlier plan, {same} of {len(result.schedule)} activities stay as they were.")
    if earlier.makespan is not None and result.makespan is not None:
        ends = [span(instance, time, time)[1] for time in (earlier.makespan, result.makespan)]
        print(f"  End: {ends[0]} -> {ends[1]} ({signed(result.makespan - earlier.makespan)})")
    if earlier.total_cost is not None and result.total_cost is not None:
        costs = figure(earlier.total_cost), figure(result.total_cost)
        print(f"  Total cost: {costs[0]} -> {costs[1]} ({signed(result.total_cost - earlier.total_cost)})")
    rows = [
        (
            names.get(c.activity, c.activity),
            _state(instance, c.before),
            _state(instance, c.after),
            _how(c.before, c.after),
        )
        for c in changes
    ]
    if rows:
        show_table(("Changed", "Before", "Now", ""), rows)


def show_lateness(instance: Instance, result: Result) -> None:
    due = {a.id: instance.evening(a.due) for a in instance.walk() if a.due is not None and a.late}
    late = [(row.finish - due[row.activity], row.activity) for row in result.schedule if row.activity in due]
    if late := sorted((each for each in late if each[0] > 1e-9), reverse=True):
        listed = ", ".join(f"{quoted(name)} by {figure(time)}" for time, name in late[:5])
        more = f", and {len(late) - 5} more" * (len(late) > 5)
        warnings.warn(f"this plan is late for {len(late)} of {len(due)} due dates: {listed}{more}", stacklevel=1)


def _state(instance: Instance, state: ScheduledActivity | str | None) -> str:
    if isinstance(state, ScheduledActivity):
        return "{} to {}".format(*span(instance, state.start, state.finish))
    return "-" if state is None else state


def _how(before: ScheduledActivity | str | None, after: ScheduledActivity | str | None) -> str:
    if before is None or after is None:
        return "new" if before is None else "no longer done"
    if isinstance(before, str) or isinstance(after, str):
        return "another route"
    moved, ends = after.start - before.start, after.finish - before.finish
    words = {
        f"moved {signed(moved)}": abs(moved) > 1e-8,
        f"ends {signed(ends)}": abs(ends - moved) > 1e-8,
        f"by {after.resource or 'nobody'}, not {before.resource or 'nobody'}": after.resource != before.resource,
        f"at level {after.level}, not {before.level}": after.level != before.level,
    }
    return "; ".join(text for text, applies in words.items() if applies)
