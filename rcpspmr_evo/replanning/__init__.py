"""A project under way: what has happened stays, and the rest is planned again."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..model.instance import Instance, Moment
from ..model.result import Result, Solution
from .changes import Change, changes_between
from .facts import on_calendar_of, under_way


@dataclass(frozen=True)
class Replan:
    instance: Instance
    """The project as it was solved, with its `now`, the kept work as `actual`, and only the routes that remain."""
    result: Result
    changes: list[Change]
    """Against the earlier plan."""


def replan(
    instance: Instance,
    keep: Solution | None = None,
    *,
    now: Moment | None = None,
    routes: Mapping[str, str] | None = None,
    **options: Any,
) -> Replan:
    """Solve a project from `now` on, with some `routes` decided. The `options` are those of `solve`.

    What the earlier plan `keep` starts before `now` is taken as actual, unless the activity has an `actual` of its
    own. Among equally cheap plans, one that changes little of it is returned.
    """
    from .steadiness import solve_near

    instance = under_way(instance, keep, now, routes or {})
    keep = None if keep is None else on_calendar_of(instance, keep)
    result = solve_near(instance, keep, **options)
    return Replan(instance, result, changes_between(keep, result) if keep and result.feasible else [])
