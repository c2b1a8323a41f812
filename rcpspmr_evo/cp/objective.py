"""The total cost, with due dates and payments. Whatever cannot be a whole number is rounded down."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ortools.sat.python.cp_model import LinearExpr

from .discount import Discounting
from .terms import Flow, Moment

if TYPE_CHECKING:
    from .model import NodeModel

_FINEST = 1e-8  # of the user's currency: what a discounted term may lose to rounding, for each unit of time


class Objective:
    """Amounts are given in money units."""

    def __init__(self, model: NodeModel) -> None:
        self._model, project = model, model.project
        self._terms: list[Any] = []
        self.discounting = Discounting(model) if "discount" in project.rules else None
        largest = project.problem.ceiling + float(project.problem.modes.cost.sum(dtype=float))
        self.scale: float = min(1, 2.0 ** math.floor(math.log2(2**60 / largest)))
        """The objective's units in one money unit."""
        self.slack = 0.0
        """What floating point may have added to a cost, in money units."""
        if self.discounting:
            largest *= math.exp(-project.cash.decay * model.end.low)
            self.scale = min(2**52 / largest, float(project.money) / min(float(project.tick), 1) / _FINEST)
            self.slack = 1e-14 * largest
        self._add_work()
        if "due_dates" in project.rules:
            self._add_due_dates()

    def total(self) -> Any:
        return LinearExpr.sum(self._terms)

    def units(self, amount: float) -> int:
        """A product of floats that should be a whole number may have come out just below it."""
        scaled = float(amount) * self.scale
        return math.floor(scaled + 0.01 if self.scale == 1 and self._model.project.exact_money else scaled)

    def pay(self, moment: Moment, options: Sequence[tuple[Any, float]]) -> None:
        """Literals, at most one of them true, each with the amount that it costs at that moment."""
        if self.discounting:
            self.discount(moment, [(literal, Flow(amount)) for literal, amount in options if amount])
        else:
            self._terms += (self.units(amount) * literal for literal, amount in options if amount)

    def discount(self, moment: Moment, options: Sequence[tuple[Any, Flow]]) -> None:
        assert self.discounting
        self._terms += self.discounting.worth(moment, options, self.scale)

    def pay_each(self, count: Any, amount: float) -> None:
        """Undiscounted."""
        self._terms.append(self.units(amount) * count)

    def pay_by_mode(self, node: int, moment: Moment, amounts: Sequence[float]) -> None:
        """`amounts` are those of the node's modes in the model."""
        model, least = self._model, min(amounts, default=0)
        self.pay(moment, [(model.takes_place(node), least)])
        modes: dict[float, list[int]] = {}
        for mode, amount in zip(model.modes_of[node], amounts, strict=True):
            if amount > least:
                modes.setdefault(amount - least, []).append(mode)
        self.pay(moment, [(model.in_modes(node, alike), more) for more, alike in modes.items()])

    def _add_work(self) -> None:
        model, project = self._model, self._model.project
        if self.discounting:
            overhead = float(project.instance.overhead) * float(project.tick / project.money)
            self.discount(model.end, [(model.route[0], Flow(per_tick=overhead))])
            for node, modes in model.modes_of.items():
                net = project.cash.work[modes] - project.cash.payment[node]
                self.pay_by_mode(node, model.whole[node].end, net.tolist())
            return
        costs = project.problem.modes.cost.tolist()
        self._terms.append(model.weighted({mode: int(costs[mode] // round(1 / self.scale)) for mode in model.mode}))
        self._terms.append(project.problem.overhead // round(1 / self.scale) * model.makespan)
        for node in model.whole if "payments" in project.rules else ():
            self.pay(model.whole[node].end, [(model.takes_place(node), -project.cash.payment[node])])

    def _add_due_dates(self) -> None:
        model, cash = self._model, self._model.project.cash
        for node, (_, _, finish, present) in model.whole.items():
            due, late, early = int(cash.due[node]), float(cash.late[node]), float(cash.early[node])
            if self.discounting and (late or early):
                self.discount(finish, [(present, Flow(due=due, late=late, early=early))])
                continue
            sides = (late, finish.at - due, finish.high - due), (early, due - finish.at, due - finish.low)
            for rate, missed, most in sides:
                if rate and most > 0:
                    self.pay_each(ticks := model.cp.new_int_var(0, most, ""), rate)
                    model.cp.add(ticks >= missed).only_enforce_if(model.given(present))
