"""Numbering an instance's nested activities as the nodes and arcs of one graph."""

from collections.abc import Sequence

from ..model.instance import Activity, Instance, Route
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
        for activity in self.flexible:
            self.route_first.append(len(self.routes))
            self.routes += activity.routes
        self.route_first.append(len(self.routes))

        self.route_of = [0] * self.count
        self.arcs: list[tuple[int, int, float]] = []
        self.order: list[int] = []
        """All nodes, each after its predecessors."""
        self._link(0, None)

    def activity(self, node: int) -> Activity:
        milestone = node - len(self.fixed)
        return self.fixed[node] if milestone < 0 else self.flexible[milestone // 2]

    def last_node(self, name: str) -> int:
        """An activity's node, or its end milestone."""
        node = self.index[name]
        return node + (node >= len(self.fixed))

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
        network = self.routes[route].activities
        followed = {before.id for activity in network for before in activity.after}
        for activity, _ in plain_order(network):
            first, last = self.index[activity.id], self.last_node(activity.id)
            self.route_of[first] = self.route_of[last] = route
            lags: dict[str, float] = {}
            for before in activity.after:
                lags[before.id] = max(before.lag, lags.get(before.id, 0))
            self.arcs += ((self.last_node(name), first, lag) for name, lag in lags.items())
            if opens is not None and not activity.after:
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
