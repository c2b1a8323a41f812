"""What a timetable costs, by kind, in the user's currency. The sums are exact unless they are discounted."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..model.instance import Material
from ..model.numbers import Exact, exact, plain
from ..model.result import Cost, Order, cost_from
from ..problem.project import FlatProject
from .orders import cheapest_lots, make_lots
from .timetable import Timetable, holdings_of, peaks_of

Amount = Exact | float


class Ledger:
    def __init__(self, project: FlatProject, times: Timetable) -> None:
        self._project, self._times, instance = project, times, project.instance
        self._decay = math.log1p(instance.discount) * float(project.tick)
        self._tick = project.tick if project.tick.denominator > 1 else int(project.tick)
        self.orders: list[Order] = []
        self.peaks: dict[str, int] = {}
        self.kinds: dict[str, Amount] = {
            "overhead": exact(instance.overhead) * self._annuity(times.makespan),
            "resources": self._at_finish((node, project.work_cost[times.mode[node]]) for node in times.order),
        }
        self._add_materials()
        if project.rules & {"setups", "investment"}:
            holdings = holdings_of(project, times)
            self._add_setups(holdings)
            self._add_investment(holdings)
        if project.rules & {"due_dates", "payments"}:
            self._add_due_dates_and_payments()

    @property
    def total(self) -> Amount:
        return sum(self.kinds.values())

    @property
    def cost(self) -> Cost:
        return cost_from({kind: plain(amount) for kind, amount in self.kinds.items()})

    def _worth(self, ticks: int) -> Amount:
        return math.exp(-self._decay * ticks) if self._decay else 1

    def _annuity(self, ticks: int) -> Amount:
        """The worth of 1 for each time unit until then."""
        if not self._decay:
            return ticks * self._tick
        return -math.expm1(-self._decay * ticks) / self._project.instance.discount

    def _at_finish(self, amounts: Iterable[tuple[int, Amount]]) -> Amount:
        if not self._decay:
            return sum(amount for _, amount in amounts)
        return math.fsum(amount * self._worth(self._times.finish[node]) for node, amount in amounts)

    def _add_materials(self) -> None:
        project, times = self._project, self._times
        if not project.rules & {"orders", "discount"}:
            self.kinds["materials"] = sum(project.material_cost[times.mode[node]] for node in times.order)
            return
        uses: dict[str, dict[int, Exact]] = defaultdict(lambda: defaultdict(int))
        first_work = self._first_work()
        for node in times.order:
            for name, amount in project.amounts[times.mode[node]].items():
                if amount:
                    uses[name][first_work.get(node, times.start[node])] += amount
        self.kinds.update(dict.fromkeys(["materials", *["ordering", "holding"] * ("orders" in project.rules)], 0))
        for material in project.instance.materials:
            arrivals = self._order(material, uses[material.id]) if material.ordered else uses[material.id]
            self.kinds["materials"] += exact(material.price) * sum(n * self._worth(t) for t, n in arrivals.items())
        self.orders.sort(key=lambda order: order.time)

    def _first_work(self) -> dict[int, int]:
        """By start milestone: when the first activity of its route starts, and so uses its materials."""
        nodes, found = self._project.nodes, dict[int, int]()
        opener = nodes.openers
        for node in self._times.order:
            route = nodes.route_of[node] if node < len(nodes.fixed) else 0
            while route and opener[route - 1] not in found:
                found[opener[route - 1]] = self._times.start[node]
                route = nodes.route_of[opener[route - 1]]
        return found

    def _order(self, material: Material, uses: dict[int, Exact]) -> dict[int, Exact]:
        moments, lots, grid = sorted(uses), make_lots(len(uses)), self._project.grid
        lots.fixed[:] = [material.order_cost * self._worth(time) for time in moments]
        lots.each[:] = [material.price * self._worth(time) - material.holding * self._annuity(time) for time in moments]
        lots.amount[:] = [uses[time] for time in moments]
        # Only work that has begun comes before the lead time, and its deliveries hold nothing for later.
        early = int(np.searchsorted(moments, grid.ticks(material.lead_time)))
        uncompiled: Any = getattr(cheapest_lots, "py_func", cheapest_lots)
        uncompiled(lots, 0, early)
        uncompiled(lots, early, len(moments))
        arrivals: dict[int, Exact] = defaultdict(int)
        stored: Amount = 0
        for time, opener in zip(moments, lots.opener.tolist(), strict=True):
            arrivals[moments[opener]] += uses[time]
            stored += uses[time] * (self._annuity(time) - self._annuity(moments[opener]))
        self.kinds["holding"] += exact(material.holding) * stored
        self.kinds["ordering"] += exact(material.order_cost) * sum(map(self._worth, arrivals))
        self.orders += (Order(material.id, grid.time(time), plain(amount)) for time, amount in arrivals.items())
        return arrivals

    def _add_setups(self, holdings: list[list[tuple[int, int, int, int]]]) -> None:
        costs = []
        for resource, table in self._project.setups.items():
            before = -1
            for _, _, node, _ in holdings[resource]:
                if node != before:
                    row = -1 if before < 0 else table.family[before]
                    costs.append((node, exact(plain(table.cost[row, table.family[node]]))))
                before = node
        if self._project.setups:
            self.kinds["setups"] = self._at_finish(costs)

    def _add_investment(self, holdings: list[list[tuple[int, int, int, int]]]) -> None:
        for number, peak in peaks_of(self._project, holdings).items():
            resource = self._project.instance.resources[number]
            self.peaks[resource.id] = peak
            self.kinds["investment"] = self.kinds.get("investment", 0) + exact(resource.investment) * peak

    def _add_due_dates_and_payments(self) -> None:
        project, finish = self._project, self._times.finish
        fixed = project.nodes.fixed
        work = [(node, fixed[node]) for node in self._times.order if node < len(fixed)]
        dated = [
            (node, each, finish[node] - int(project.cash.due[node])) for node, each in work if each.due is not None
        ]
        if any(activity.late for activity in fixed):
            self.kinds["lateness"] = self._at_finish((n, exact(a.late) * max(by, 0) * self._tick) for n, a, by in dated)
        if any(activity.early for activity in fixed):
            self.kinds["earliness"] = self._at_finish(
                (n, exact(a.early) * max(-by, 0) * self._tick) for n, a, by in dated
            )
        if "payments" in project.rules:
            self.kinds["payments"] = -self._at_finish((node, exact(activity.payment)) for node, activity in work)
