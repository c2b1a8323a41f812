"""An instance as flat arrays, with what is needed to translate back."""

import dataclasses
import warnings
from functools import cached_property

import numpy as np

from ..errors import InputError, naming
from ..jit import Array
from ..model.instance import Instance, Mode
from ..model.numbers import Exact, exact, plain
from ..model.rules import declared_rules
from . import calendars, money, times
from .actuals import Begun, flat_actual, peak_of, really_held
from .arrays import (
    NO_DEADLINE,
    Demands,
    Modes,
    Problem,
    Routes,
    arcs_from,
    firsts,
    indices,
    owner_of_entry,
    sum_of_largest,
)
from .decisions import Decisions, decisions_of
from .dominance import stand_ins
from .grid import LARGEST, NO_TIME, TimeGrid, in_units
from .links import Precedence, flat_links, placing_order, precedence_of, with_plain
from .nodes import Nodes
from .requires import flat_requirements
from .setups import flat_setups
from .stocks import flat_stocks

TOLERANCE = 9e-7
"""Where costs are not whole numbers, "optimal" holds within this share of the cost, or of 1 if that is more."""

_MILESTONE = Mode(duration=0)
_SHORTER_IS_NO_WORSE = frozenset({"crossing", "requires", "calendars", "investment", "payments", "actuals"})


class FlatProject:
    """Everything that is derived from an instance once, before a search.

    `problem` and `demands` hold the paper's model with stocks and dates. With the wider `rules` they are still a
    relaxation as to time, and each rule has its own attributes beside them.
    """

    def __init__(self, instance: Instance, *, time_step: float = 0, latest: float = 0) -> None:
        """`time_step` and `latest` make room for times that only a user's own constraints bring."""
        self.instance = instance
        self.nodes = nodes = Nodes(instance)
        self.rules = self._rules()
        """The wider rules in use. `crossing` is for otherwise plain links across routes, `links` for the rest."""
        self._list_modes()
        self.grid = TimeGrid([*times.times_of(self), time_step])
        self.tick = self.grid.tick
        if self.grid.rounded:
            warnings.warn(
                f"{instance.name}: its times have too many digits, and are rounded to nine decimals", stacklevel=2
            )
        self.links = flat_links(nodes, self.grid)
        self.requirements = flat_requirements(instance, nodes, begun="actuals" in self.rules)
        self.setups = {n: flat_setups(r, nodes, self.grid) for n, r in enumerate(instance.resources) if r.setups}
        """By resource."""
        with naming(instance.name):
            self.problem = self._problem(latest)
        self._order_links()

    def proves(self, bound: float, cost: float) -> bool:
        """Whether a bound shows a cost to be optimal. Both are in money units."""
        if self.exact_money and not self.grid.rounded and "discount" not in self.rules:
            return cost <= bound
        return cost + self._rounding - bound <= TOLERANCE * max(abs(cost), float(1 / self.money))

    @property
    def disjunctive(self) -> bool:
        """Whether each mode holds at most one resource, which then serves nobody else, as in the paper."""
        demands = self.demands
        alone = demands.units == demands.capacity[demands.resource]
        return bool(alone.all() and (np.diff(demands.first) <= 1).all())

    @property
    def constrained(self) -> bool:
        """Whether a chromosome can be infeasible."""
        return bool(len(self.problem.stocks.limit) or len(self.problem.dates.dated) or self.rules - {"crossing"})

    @cached_property
    def stand_in(self) -> Array:
        """By mode: an efficient mode of its activity that is no worse in any respect, or itself."""
        if self.rules <= _SHORTER_IS_NO_WORSE:
            return stand_ins(self.problem, self.demands)
        return np.arange(len(self.modes))

    @cached_property
    def efficient(self) -> Array:
        return self.stand_in == np.arange(len(self.modes))

    @cached_property
    def decisions(self) -> Decisions:
        return decisions_of(self)

    @cached_property
    def cash(self) -> money.Cash:
        return money.flat_cash(self)

    @cached_property
    def orders(self) -> money.Orders:
        return money.flat_orders(self)

    @cached_property
    def mode_release(self) -> Array:
        """By mode: its node's release, or the lead time of a material of its own."""
        release = self.problem.dates.release[self.node_of_mode]
        if "orders" in self.rules:
            users = owner_of_entry(self.orders.first)
            waits = ~np.isin(self.node_of_mode[users], list(self.begun))
            np.maximum.at(release, users[waits], self.orders.lead_time[self.orders.material[waits]])
        return release

    @cached_property
    def mode_calendars(self) -> tuple[Array, list[Array]]:
        """By mode, the number of a list of periods in which some resource of it is closed; and those lists.

        List 0 is empty.
        """
        kind: dict[bytes, int] = {b"": -1}
        kinds = [kind.setdefault(closed.tobytes(), resource) for resource, closed in enumerate(self.closed)]
        first, held = self.demands.first.tolist(), [kinds[resource] for resource in self.demands.resource.tolist()]
        number: dict[frozenset[int], int] = {frozenset(): 0}
        of_mode = [
            number.setdefault(frozenset(held[first[mode] : first[mode + 1]]) - {-1}, len(number))
            for mode in range(len(self.modes))
        ]
        return indices(of_mode), [calendars.union(self.closed[resource] for resource in group) for group in number]

    def _rules(self) -> frozenset[str]:
        rules = declared_rules(self.instance) - {"links", "interruptions"}
        if any(activity.interrupt == "any" and not activity.actual for activity in self.nodes.fixed):
            rules.add("interruptions")
        if "actuals" in rules and self.nodes.flexible:
            rules.add("requires")
        return frozenset(rules | ({"links"} if self.nodes.other_links else set()))

    def _list_modes(self) -> None:
        """Order each activity's workable modes by resource."""
        instance, nodes = self.instance, self.nodes
        position: dict[str | None, int] = {r.id: index for index, r in enumerate(instance.resources)}
        position[None] = -1
        capacity = [calendars.highest_capacity(resource) for resource in instance.resources]
        self.modes: list[Mode] = []
        self.options: list[list[int]] = []
        """By fixed activity: how many levels each of its resources has."""
        self.unworkable: list[int] = []
        """Activities none of whose modes fits the capacities."""
        held: list[list[tuple[int, int]]] = []
        for node, activity in enumerate(nodes.fixed):
            groups: dict[int, list[tuple[Mode, list[tuple[int, int]]]]] = {}
            if actual := activity.actual:
                span = plain(exact(instance.evening(actual.finish)) - exact(instance.morning(actual.start)))
                groups[0] = [(dataclasses.replace(activity.actual_modes[0], duration=span), [])]
            for mode in () if actual else activity.modes:
                needs = [(position[name], n) for name, n in mode.demands.items()] if mode.duration > NO_TIME else []
                if all(units <= capacity[resource] for resource, units in needs):
                    groups.setdefault(position[mode.resource], []).append((mode, needs))
            if not groups:
                self.unworkable.append(node)
                groups = {0: [(activity.modes[0], [])]}
            ordered = [groups[resource] for resource in sorted(groups)]
            self.options.append([len(group) for group in ordered])
            for group in ordered:
                self.modes += (mode for mode, _ in group)
                held += (needs for _, needs in group)
        milestones = nodes.count - len(nodes.fixed)
        self.modes += [_MILESTONE] * milestones
        self.mode_first = firsts([*map(sum, self.options), *[1] * milestones])
        self.node_of_mode = owner_of_entry(self.mode_first)
        self.demands = Demands(
            firsts([*map(len, held), *[0] * milestones]),
            indices([resource for needs in held for resource, _ in needs]),
            np.array([units for needs in held for _, units in needs], np.int64),
            np.array(capacity, np.int64),
        )
        self.most_parts = np.ones(nodes.count, np.int64)
        """By node: into how many parts it can choose to split."""
        for node, activity in enumerate(nodes.fixed if "interruptions" in self.rules else ()):
            if activity.interrupt == "any" and not activity.actual:
                self.most_parts[node] = int(max(mode.duration for mode in activity.modes)) + 2

    def _problem(self, latest: float) -> Problem:
        instance, nodes, grid = self.instance, self.nodes, self.grid
        duration = [grid.ticks(mode.duration) for mode in self.modes]
        lag, release = [grid.ticks(lag) for _, _, lag in nodes.arcs], times.releases(self)
        natural = times.natural_horizon(self, duration, sum(lag) + sum(np.maximum(self.links.lag, 0).tolist()), release)
        natural = max(natural, grid.ticks(latest))
        self.deadline = NO_DEADLINE
        """The project's, in ticks."""
        if instance.deadline is not None:
            self.deadline = min(grid.ticks(instance.evening(instance.deadline)), NO_DEADLINE)
        self.horizon = max(0, self.deadline if instance.discount else min(natural, self.deadline))
        """Some optimal schedule ends by then."""
        self.horizon = min(self.horizon, times.last_date(self))
        self.reach = 2 * self.horizon if self.rules else self.horizon
        """A schedule that waits by choice, and so may not be optimal, still ends by then."""
        if max(min(natural, times.last_date(self)), self.horizon) > LARGEST:
            cause = f"the project is too long for times as fine as {float(self.tick):.3g}"
            raise InputError(f"durations: {cause}; round them to fewer decimals")
        source, target = np.array([arc[:2] for arc in nodes.arcs], np.int64).reshape(-1, 2).T
        self.predecessors = arcs_from(target, source, np.array(lag, np.int64), nodes.count)
        successors = arcs_from(source, target, np.array(lag, np.int64), nodes.count)
        self._list_capacities()
        self.amounts = self._material_amounts()
        cost, overhead, ceiling = self._costs()
        unworkable = self.mode_first[self.unworkable].tolist()
        stocks, self.stock_names = flat_stocks(instance, self.amounts, self.node_of_mode, unworkable)
        return Problem(
            successors,
            Modes(self.mode_first, np.array(duration, np.int64), cost),
            stocks,
            Routes(indices(nodes.route_first), indices(nodes.route_of), len(nodes.fixed)),
            times.flat_dates(self, release, duration, np.diff(successors.first) == 0, natural),
            overhead,
            ceiling,
        )

    def _list_capacities(self) -> None:
        instance, grid = self.instance, self.grid
        self.closed = [np.zeros((0, 2), np.int64)] * len(instance.resources)
        """By resource: rows of (from, to)."""
        if "calendars" in self.rules:
            ends = [grid.ticks(instance.evening(a.actual.finish)) for a in self.nodes.fixed if a.actual]
            self.closed = calendars.closed_periods(instance, grid, max([self.reach, *ends]))
        number = {resource.id: index for index, resource in enumerate(instance.resources)}
        self.begun: dict[int, Begun] = {
            node: flat_actual(instance, activity, grid, self.closed, number)
            for node, activity in enumerate(self.nodes.fixed)
            if activity.actual
        }
        held: list[list[tuple[int, int, int]]] = [[] for _ in number]
        for begun in self.begun.values():
            for resource, units in begun.demands.items():
                held[resource] += (
                    (start, finish, units) for start, finish in really_held(begun, self.closed[resource])
                )
        self.least_peak = [peak_of(holdings) for holdings in held]
        """By resource: the peak load of the work that has begun."""
        self.steps = [
            calendars.steps_of(calendars.capacity_changes(instance, resource, grid), holdings, closed)
            for resource, holdings, closed in zip(instance.resources, held, self.closed, strict=True)
            if self.rules
        ]
        """By resource, in a project with wider rules."""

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

    def _costs(self) -> tuple[Array, int, float]:
        """By mode, the overhead of a tick, and the problem's ceiling."""
        price = {material.id: exact(material.price) for material in self.instance.materials}
        self.work_cost = [exact(m.rate) * exact(m.duration) + exact(m.cost) for m in self.modes]
        for node, begun in self.begun.items():
            mode, worked = self.modes[self.mode_first[node]], sum(finish - start for start, finish in begun.parts)
            self.work_cost[self.mode_first[node]] = exact(mode.rate) * worked * self.tick + exact(mode.cost)
        self.material_cost = [sum([price[name] * n for name, n in used.items()]) for used in self.amounts]
        costs = [work + material for work, material in zip(self.work_cost, self.material_cost, strict=True)]
        further = list(money.further_costs(self)) if self.rules else []
        per_tick = exact(self.instance.overhead) * self.tick
        largest = sum_of_largest(costs, self.mode_first) + sum(amount * count for amount, count in further)
        self.money, self.exact_money = money.money_unit(
            [*costs, *(amount for amount, _ in further)], per_tick, largest + per_tick * max(self.horizon, 1)
        )
        """Without `exact_money`, the problem's costs are rounded down to whole units, so bounds still hold."""
        *cost, overhead = in_units([*costs, per_tick], self.money)
        self._rounding = 0 if self.exact_money else self.nodes.count + float(per_tick / self.money % 1) * self.horizon
        return np.array(cost, np.int64), overhead, float(largest // self.money + overhead * self.reach + 1)

    def _order_links(self) -> None:
        successors, links = self.problem.successors, self.links
        self.order = indices(self.nodes.order)
        """All nodes, each after its predecessors in `ordering`."""
        self.ordering = Precedence(self.predecessors, successors)
        """The links that every order of placement follows, plain ones included."""
        self.finish_to_start = self.ordering
        """The plain links, and those others that are like them but cross routes. Without the rule `links`, all."""
        if "links" not in self.rules:
            return
        every, plain_count = with_plain(links, successors), len(successors.node)
        pausing = bool(self.rules & {"calendars", "interruptions"})
        self.order, followed = placing_order(every, plain_count, self.problem.modes, self.nodes.order, pausing=pausing)
        like_plain = followed & every.from_finish & ~every.to_finish & (every.lag >= 0)
        self.ordering = precedence_of(every, followed, self.nodes.count)
        self.finish_to_start = precedence_of(every, like_plain, self.nodes.count)
        if like_plain.all():
            self.rules = self.rules - {"links"} | {"crossing"}
