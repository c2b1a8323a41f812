"""A generated project while rules are added to it."""

import random
from collections import defaultdict
from dataclasses import replace
from statistics import fmean
from typing import Any

from ..model.instance import Activity, Instance
from .witness import Witness


class Draft:
    """The plain project, the changes to make to it, and the measures that keep these in proportion."""

    def __init__(self, plain: Instance, rng: random.Random) -> None:
        self.plain, self.rng = plain, rng
        self.fields: dict[str, Any] = {}
        self.resources = {resource.id: resource for resource in plain.resources}
        self.changes: dict[str, dict[str, Any]] = defaultdict(dict)
        """By activity: its new fields."""
        self.requires: dict[tuple[str, str], dict[str, list[str]]] = {}
        self.fixed = [activity for activity in plain.walk() if activity.modes]
        self.flexible = [activity for activity in plain.activities if activity.routes]
        self.routes = {activity.id: rng.choice(activity.routes).id for activity in self.flexible}
        """The choice of routes that is kept feasible."""
        self.witness = Witness(plain, self.routes)
        self.span = max(1, round(self.witness.makespan))
        """About how long the project takes."""
        self.duration = max(1, round(fmean(activity.modes[0].duration for activity in self.fixed)))
        """That of a typical activity."""
        self.pay = max(1, round(fmean(a.modes[0].duration * a.modes[0].rate for a in self.fixed)))
        """What a typical activity costs."""

    def some(self, items: list[Any], share: float) -> list[Any]:
        """At least one, if there is any."""
        return self.rng.sample(items, min(len(items), max(1, round(share * len(items)))))

    def part_of(self, whole: float, low: float, high: float) -> int:
        return max(1, round(whole * self.rng.uniform(low, high)))

    def after(self, activity: Activity) -> list[Any]:
        """Its links, to be changed in place."""
        links: list[Any] = self.changes[activity.id].setdefault("after", list(activity.after))
        return links

    def instance(self) -> Instance:
        activities = [self._changed(activity) for activity in self.plain.activities]
        return replace(self.plain, resources=list(self.resources.values()), activities=activities, **self.fields)

    def _changed(self, activity: Activity) -> Activity:
        routes = [
            replace(
                route,
                activities=[self._changed(member) for member in route.activities],
                requires=self.requires.get((activity.id, route.id), {}),
            )
            for route in activity.routes
        ]
        return replace(activity, routes=routes, **self.changes[activity.id])
