"""An instance as flat arrays, with what is needed to translate back."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..jit import Array
from ..model.instance import Instance, Mode
from ..model.numbers import Exact, exact, on_grid
from .arrays import NO_DEADLINE, Arcs, Dates, Demands, Modes, Problem, Routes, Stocks, firsts, indices
from .dominance import stand_ins
from .grid import LARGEST, common_unit, in_units
from .nodes import Nodes

_MILESTONE = Mode(duration=0)


class FlatProject:
    """Everything that is derived from an instance once, before a search."""

    def __init__(self, instance: Instance, *, time_step: float = 0, latest: float = 0) -> None:
        """`time_step` and `latest` make room for times that only a user's own constraints bring."""
        self.instance = instance
        self.nodes = nodes = Nodes(instance)
        self.modes: list[Mode] = []
        self.unworkable: list[int] = []
        """Activities none of whose modes fits the capacities."""
        self.options = options = self._list_modes()
        """By fixed activity: how many levels each of its resources has."""
        mode_first = firsts([*map(sum, options), *[1] * (nodes.count - len(nodes.fixed))])
        self.node_of_mode = np.repeat(np.arange(nodes.count), np.diff(mode_first))
        self.order = indices(nodes.order)

        duration, lag, dates = self._times(mode_first, exact(time_step), exact(latest))
        amounts = self._material_amounts()
        cost, overhead = self._costs(amounts, mode_first)
        ends = np.array([arc[:2] for arc in nodes.arcs], np.int64).reshape(-1, 2)
        self.predecessors = _arcs(ends[:, 1], ends[:, 0], lag, nodes.count)
        self.problem = Problem(
            _arcs(ends[:, 0], ends[:, 1], lag, nodes.count),
            Modes(mode_first, duration, cost),
            self._stocks(amounts, mode_first),
            Routes(indices(nodes.route_first), indices(nodes.route_of), len(nodes.fixed)),
            dates,
            overhead,
            float(_sum_of_largest(cost, mode_first) + overhead * self.horizon + 1),
        )
        self.rules: frozenset[str] = frozenset()
        """The rules in use beyond the paper's model, stocks, releases and activities' deadlines."""

    def proves(self, bound: float, cost: float) -> bool:
        """Whether a bound shows a cost to be optimal. Both are in money units."""
        return self.exact_money and cost <= bound

    @property
    def disjunctive(self) -> bool:
        """Whether each mode holds at most one resource, which then serves nobody else, as in the paper."""
        demands = self.demands
        alone = demands.units == demands.capacity[demands.resource]
        return bool(alone.all() and (np.diff(demands.first) <= 1).all())

    @property
    def constrained(self) -> bool:
        """Whether a chromosome can be infeasible."""
        return bool(len(self.problem.stocks.limit) or len(self.problem.dates.dated))

    @cached_property
    def stand_in(self) -> Array:
        """By mode: an efficient mode of its activity that is no worse in any respect, or itself."""
        return stand_ins(self.problem, self.demands)

    @cached_property
    def efficient(self) -> Array:
        return self.stand_in == np.arange(len(self.modes))

    def _list_modes(self) -> list[list[int]]:
        """Order each activity's workable modes by resource, and return how many each resource has."""
        position: dict[str | None, int] = {r.id: index for index, r in enumerate(self.instance.resources)}
        position[None] = -1
        capacity = [resource.capacity for resource in self.instance.resources]
        options = []
        held: list[list[tuple[int, int]]] = []
        for node, activity in enumerate(self.nodes.fixed):
            groups: dict[int, list[tuple[Mode, list[tuple[int, int]]]]] = {}
            for mode in activity.modes:
                needs = [(position[name], n) for name, n in mode.demands.items()] if mode.duration > 5e-10 else []
                if all(units <= capacity[resource] for resource, units in needs):
                    groups.setdefault(position[mode.resource], []).append((mode, needs))
            if not groups:
                self.unworkable.append(node)
                groups = {0: [(activity.modes[0], [])]}
            ordered = [groups[resource] for resource in sorted(groups)]
            options.append([len(group) for group in ordered])
            for group in ordered:
                self.modes += (mode for mode, _ in group)
                held += (needs for _, needs in group)
        milestones = self.nodes.count - len(self.nodes.fixed)
        self.modes += [_MILESTONE] * milestones
        self.demands = Demands(
            firsts([*map(len, held), *[0] * milestones]),
            indices([resource for needs in held for resource, _ in needs]),
            np.array([units for needs in held for _, units in needs], np.int64),
            np.array(capacity, np.int64),
        )
        return options

    def _times(self, mode_first: Array, time_step: Exact, latest: Exact) -> tuple[Array, Array, Dates]:
        nodes = self.nodes
        activities = [*nodes.fixed, *nodes.flexible]
        durations = [on_grid(exact(mode.duration)) for mode in self.modes]
        lags = [on_grid(exact(lag)) for _, _, lag in nodes.arcs]
        releases = {nodes.index[a.id]: on_grid(exact(a.release)) for a in activities if a.release}
        deadlines = {nodes.last_node(a.id): on_grid(exact(a.deadline)) for a in activities if a.deadline is not None}
        self.tick = common_unit([*durations, *lags, *releases.values(), time_step])
        duration, lag = in_units(durations, self.tick), in_units(lags, self.tick)
        opening = in_units(releases.values(), self.tick)
        self.horizon = _sum_of_largest(duration, mode_first) + sum(lag) + max(opening, default=0)
        self.horizon = max(self.horizon, int(latest / self.tick))
        if self.horizon > LARGEST:
            raise InputError(
                f"{self.instance.name}: durations: the project is too long for times as fine as "
                f"{float(self.tick):.3g}; round them to fewer decimals"
            )
        release = np.zeros(nodes.count, np.int64)
        release[list(releases)] = opening
        deadline = np.full(nodes.count, NO_DEADLINE, np.int64)
        for node, ticks in zip(deadlines, in_units(deadlines.values(), self.tick), strict=True):
            if ticks < self.horizon:
                deadline[node] = ticks
        dated = indices(np.flatnonzero(deadline < NO_DEADLINE))
        dates = Dates(release, deadline, dated, len(duration) / max(sum(duration), len(duration)))
        return np.array(duration, np.int64), np.array(lag, np.int64), dates

    def _material_amounts(self) -> list[dict[str, Exact]]:
        """By mode, with the activity's own. A flexible activity's are put on its start milestone."""
        own = [{name: exact(n) for name, n in a.materials.items()} for a in self.nodes.fixed]
        for activity in self.nodes.flexible:
            own += {name: exact(n) for name, n in activity.materials.items()}, {}
        amounts = [own[node] for node in self.node_of_mode.tolist()]
        for index, mode in enumerate(self.modes):
            if mode.materials:
                base = amounts[index]
                amounts[index] = base | {k: base.get(k, 0) + exact(n) for k, n in mode.materials.items()}
        return amounts

    def _costs(self, amounts: list[dict[str, Exact]], mode_first: Array) -> tuple[Array, int]:
        price = {material.id: exact(material.price) for material in self.instance.materials}
        self.work_cost = [exact(m.rate) * exact(m.duration) + exact(m.cost) for m in self.modes]
        self.material_cost = [sum([price[name] * n for name, n in used.items()]) for used in amounts]
        costs = [work + material for work, material in zip(self.work_cost, self.material_cost, strict=True)]
        per_tick = exact(self.instance.overhead) * self.tick
        self.money = common_unit([*costs, per_tick])
        largest = _sum_of_largest(costs, mode_first) + per_tick * max(self.horizon, 1)
        self.exact_money = largest / self.money <= LARGEST
        """False where costs had to be rounded down: bounds then still hold, but prove no optimum."""
        if not self.exact_money:
            self.money = Fraction(largest) / LARGEST
        *cost, overhead = in_units([*costs, per_tick], self.money)
        return np.array(cost, np.int64), overhead

    def _stocks(self, amounts: list[dict[str, Exact]], mode_first: Array) -> Stocks:
        stocked = {m.id: m.stock for m in self.instance.materials if m.stock is not None}
        users: dict[str, dict[int, Exact]] = {name: {} for name in stocked}
        for mode, used in enumerate(amounts if stocked else ()):
            for name, amount in used.items():
                if name in users and on_grid(amount):
                    users[name][mode] = on_grid(amount)
        self.stock_names: list[str | None] = []
        entries: list[tuple[int, int, int]] = []
        limit: list[int] = []
        weight = []
        for name, by_mode in users.items():
            unit = common_unit(by_mode.values())
            *whole, stock = in_units([*by_mode.values(), on_grid(exact(stocked[name]))], unit)
            most: dict[int, int] = {}
            for node, units in zip(self.node_of_mode[list(by_mode)].tolist(), whole, strict=True):
                most[node] = max(units, most.get(node, 0))
            if sum(most.values()) <= stock:
                continue
            if sum(whole) > LARGEST:
                raise InputError(f"{self.instance.name}: material {name!r}: round its amounts to fewer digits")
            entries += ((mode, len(limit), units) for mode, units in zip(by_mode, whole, strict=True))
            self.stock_names.append(name)
            limit.append(stock)
            weight.append(len(whole) / sum(whole))
        if self.unworkable:  # to every solver, such an activity needs a material that is out of stock
            entries += ((int(mode_first[node]), len(limit), 1) for node in self.unworkable)
            self.stock_names.append(None)
            limit.append(0)
            weight.append(1.0)
        table = np.array(sorted(entries), np.int64).reshape(-1, 3)
        first = firsts(np.bincount(table[:, 0], minlength=len(self.modes)).tolist())
        return Stocks(
            first,
            indices(table[:, 1]),
            table[:, 2].copy(),
            np.array(limit, np.int64),
            np.array(weight, float),
        )


def _arcs(source: Array, target: Array, lag: Array, count: int) -> Arcs:
    order = np.argsort(source, kind="stable")
    return Arcs(firsts(np.bincount(source, minlength=count).tolist()), indices(target[order]), lag[order])


def _sum_of_largest(by_mode: Any, mode_first: Array) -> Any:
    return sum(np.maximum.reduceat(np.array(by_mode, object), mode_first[:-1]).tolist())
