"""Numbering an instance's nested activities as the nodes and arcs of one graph."""

from collections.abc import Sequence

from ..model.instance import Activity, Instance, Predecessor, Route
from ..model.precedence import plain_order


class Nodes:
    """See `arrays` for the numbering."""

    def __init__(self, instance: Instance) -> None:
        self.fixed = [activity for activity in instance.activities if activity.modes]
        self.main_count = len(self.fixed)
        self.flexible: list[Activity] = []
        self.spans: list[list[int]] = []
        """By flexible activity: where each route's activities begin among all route activities, and end."""
        self._number(instance.activities, outermost=True)
        self.count = len(self.fixed) + 2 * len(self.flexible)
        self.index = {activity.id: node for node, activity in enumerate(self.fixed)}
        """An activity's node, or its start milestone."""
        self.index.update((a.id, len(self.fixed) + 2 * number) for number, a in enumerate(self.flexible))

        self.routes: list[Route] = [Route("main", instance.activities)]
        self.route_first = []
        self.openers: list[int] = []
        """By route, from route 1 on: the start milestone of its flexible activity."""
        for activity in self.flexible:
            self.route_first.append(len(self.routes))
            self.routes += activity.routes
            self.openers += [self.index[activity.id]] * len(activity.routes)
        self.route_first.append(len(self.routes))

        self.route_of = [0] * self.count
        self.arcs: list[tuple[int, int, float]] = []
        """The plain links, and those between a flexible activity's milestones and its routes."""
        self.other_links: list[tuple[Activity, Predecessor, bool]] = []
        """Each with whether an arc already stands for its least lag."""
        self._begun = {activity.id for activity in self.fixed if activity.actual}
        self.order: list[int] = []
        """All nodes, each after its plain predecessors."""
        self._link(0, None)

    def activity(self, node: int) -> Activity:
        milestone = node - len(self.fixed)
        return self.fixed[node] if milestone < 0 else self.flexible[milestone // 2]

    def last_node(self, name: str) -> int:
        """An activity's node, or its end milestone."""
        node = self.index[name]
        return node + (node >= len(self.fixed))

    def route_number(self, activity: str, route: str) -> int:
        flexible = (self.index[activity] - len(self.fixed)) // 2
        return self.route_first[flexible] + [option.id for option in self.flexible[flexible].routes].index(route)

    def _number(self, network: Sequence[Activity], *, outermost: bool = False) -> None:
        for activity in network:
            if activity.routes:
                bounds = [len(self.fixed) - self.main_count]
                self.flexible.append(activity)
                self.spans.append(bounds)
                for route in activity.routes:
                    self._number(route.activities)
                    bounds.append(len(self.fixed) - self.main_count)
            elif not outermost:
                self.fixed.append(activity)

    def _link(self, route: int, opens: int | None) -> None:
        network = plain_order(self.routes[route].activities)
        followed = {name for _, lags in network for name in lags}
        for activity, lags in network:
            first, last = self.index[activity.id], self.last_node(activity.id)
            self.route_of[first] = self.route_of[last] = route
            self.arcs += ((self.last_node(name), first, lag) for name, lag in lags.items())
            for link in () if activity.actual else activity.after:
                if link.max_lag is not None or link.type != "FS" or link.id not in lags:
                    self.other_links.append((activity, link, link.type == "FS" and link.id in lags))
            # Work that has begun need not have waited for its route, and so cannot hold back what follows it.
            if opens is not None and not activity.actual and self._begun.issuperset(lags):
                self.arcs.append((opens, first, 0))
            if opens is not None and activity.id not in followed:
                self.arcs.append((last, opens + 1, 0))
            self.order.append(first)
            if activity.routes:
                number = (first - len(self.fixed)) // 2
                for inner in range(self.route_first[number], self.route_first[number + 1]):
                    self._link(inner, first)
                self.arcs.append((first, last, 0))
                self.order.append(last)
