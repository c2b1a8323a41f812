"""Eqs. 7-9 for all pairs of activities, with capacities that change, work that has begun, and investment."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from .calendars import within
from .idle_time import IdleTime
from .setups import add_setups
from .terms import Stretch

if TYPE_CHECKING:
    from .model import NodeModel

Users = dict[int, dict[int, int]]
"""By node, the units that each of its modes needs of one resource."""


class Resources:
    def __init__(self, model: NodeModel) -> None:
        self._model, self._cp, self._project = model, model.cp, model.project
        self._latest = max(model.horizon, *(whole.end.high for whole in model.whole.values()), model.end.high)
        self._intervals: dict[tuple[int, int], Any] = {}

    def add(self, sequencing: bool) -> None:
        model, project = self._model, self._project
        first, resources, units, capacities = (array.tolist() for array in project.demands)
        users: list[Users] = [defaultdict(dict) for _ in capacities]
        for node, modes in model.modes_of.items():
            for mode in modes:
                for entry in range(first[mode], first[mode + 1]):
                    users[resources[entry]][node][mode] = units[entry]
        idle = IdleTime(model) if model.scope.idle_time else None
        for resource, by_node in enumerate(users):
            needs = {mode: need for by_mode in by_node.values() for mode, need in by_mode.items()}
            work = {mode: need * model.durations[mode] for mode, need in needs.items()}
            fits = work and sum(work.values()) + capacities[resource] * model.horizon < 2**61
            changes = 0
            if sequencing:
                changes = self._sequence(resource, by_node, capacities[resource], min(needs.values(), default=0))
            if fits:  # redundant, but the linear relaxation needs it
                if idle and resource not in project.setups:
                    changes = idle.of(needs, capacities[resource])
                self._cp.add(model.weighted(work) + changes <= capacities[resource] * model.makespan)
            if "investment" in project.rules and project.cash.investment[resource]:
                peak = self._invest(resource, by_node, capacities[resource], sequencing)
                if fits:
                    self._cp.add(model.weighted(work) <= peak * model.horizon)

    def _sequence(self, resource: int, users: Users, capacity: int, least_need: int) -> Any:
        """Returns the time that surely goes into set-ups."""
        project, taken = self._project, []
        if project.rules:
            steps = project.steps[resource]
            taken = self._steps(steps.time, capacity - np.maximum(steps.capacity - steps.begun, 0))
        alone = 2 * least_need > capacity and all(units + least_need > capacity for _, units in taken)
        splitting = [node for node in users if node in self._model.parts and len(project.closed[resource])]
        exact = users if alone or resource in project.setups else splitting
        holdings = {node: self._holdings(node, list(users[node])) for node in exact}
        if alone:
            intervals = [self._interval(stretch) for stretches in holdings.values() for stretch in stretches]
            surely = all(self._model.sure(stretch.present) for each in holdings.values() for stretch in each)
            self._cp.add_no_overlap(intervals + [interval for interval, _ in taken] + self._decoys(not surely))
        elif users and (taken or sum(max(by_mode.values()) for by_mode in users.values()) > capacity):
            self._cumulative(users, taken, capacity)
        if splitting:
            self._keep_out([stretch for node in splitting for stretch in holdings[node]], resource)
        return add_setups(self._model, resource, holdings) if resource in project.setups else 0

    def _invest(self, resource: int, users: Users, capacity: int, sequencing: bool) -> Any:
        model, least, steps = self._model, self._project.least_peak[resource], self._project.steps[resource]
        peak = self._cp.new_int_var(least, max(least, capacity), "")
        model.objective.pay_each(peak, self._project.cash.investment[resource])
        if sequencing and users:
            self._cumulative(users, self._steps(steps.time, steps.begun), peak)
        for by_mode in users.values():
            self._cp.add(peak >= model.weighted(by_mode))
        return peak

    def _steps(self, times: Any, units: Any) -> list[tuple[Any, int]]:
        """Fixed intervals and their units, for a step function."""
        ends = np.append(times[1:], self._model.horizon).clip(max=self._model.horizon)
        rows = np.stack([times, ends - times, units], axis=1)[(units > 0) & (ends > times)].tolist()
        return [(self._cp.new_fixed_size_interval_var(start, size, ""), need) for start, size, need in rows]

    def _cumulative(self, users: Users, taken: list[tuple[Any, int]], capacity: Any) -> None:
        """One interval for all of a node's modes propagates more than one for each."""
        model, tasks, surely = self._model, list(taken), True
        for node, by_mode in users.items():
            surely &= model.sure(model.takes_place(node)) and len(by_mode) == len(model.modes_of[node])
            surely &= node not in model.parts
            if len(by_mode) == 1 and node not in model.parts:
                tasks.append((self._interval(self._holdings(node, list(by_mode))[0]), max(by_mode.values())))
                continue
            needs = {by_mode.get(mode, 0) for mode in model.modes_of[node]}
            demand = needs.pop() if len(needs) == 1 else model.by_mode(by_mode)
            tasks += ((self._interval(stretch), demand) for stretch in model.parts.get(node, [model.whole[node]]))
        tasks += ((decoy, capacity) for decoy in self._decoys(not surely))
        self._cp.add_cumulative([interval for interval, _ in tasks], [need for _, need in tasks], capacity)

    def _keep_out(self, parts: list[Stretch], resource: int) -> None:
        """Of the resource's closed periods. Other activities keep out by their starts."""
        low, high = min(part.start.low for part in parts), max(part.end.high for part in parts)
        closed = within(self._project.closed[resource], low, high).tolist()
        blocks = [self._cp.new_fixed_size_interval_var(opens, closes - opens, "") for opens, closes in closed]
        blocks += self._decoys(True)
        demands = [1] * len(parts) + [len(parts)] * len(blocks)
        self._cp.add_cumulative([*map(self._interval, parts), *blocks], demands, len(parts))

    def _decoys(self, some_may_be_absent: bool) -> list[Any]:
        """An interval that could come first or last, and so hinders nothing.

        CP-SAT 9.15 takes an interval that is fixed to end last for a makespan. It then keeps that from starting before
        the others could, even if they are all absent, and so proves a wrong optimum.
        """
        if not some_may_be_absent:
            return []
        start = self._cp.new_int_var(self._model.end.low - 1, self._latest, "")
        self._model.derive(start, lambda _: self._model.end.low - 1)
        return [self._cp.new_fixed_size_interval_var(start, 1, "")]

    def _holdings(self, node: int, modes: list[int]) -> list[Stretch]:
        """Those of a node that are present just if it takes one of these modes.

        With one for each mode, sharing their start in the same constraint, CP-SAT 9.15 can prove a wrong optimum.
        """
        model, whole = self._model, self._model.whole[node]
        present = model.in_modes(node, modes)
        if node in model.parts:
            all_modes = present is whole.present
            return [p if all_modes else p._replace(present=self._both(p.present, present)) for p in model.parts[node]]
        if len(modes) == 1 and not (self._project.rules >= {"calendars"} and self._project.mode_calendars[0][modes[0]]):
            return [whole._replace(size=model.durations[modes[0]], present=present)]
        return [whole._replace(present=present)]

    def _both(self, first: Any, second: Any) -> Any:
        both = self._cp.new_bool_var("")
        self._cp.add_bool_and([first, second]).only_enforce_if(both)
        self._cp.add_bool_or([~first, ~second, both])
        return both

    def _interval(self, stretch: Stretch) -> Any:
        start, size, end, present = stretch
        if (key := (start.at.index, present.index)) not in self._intervals:
            if isinstance(size, int):
                self._intervals[key] = self._cp.new_optional_fixed_size_interval_var(start.at, size, present, "")
            else:
                self._intervals[key] = self._cp.new_optional_interval_var(start.at, size, end.at, present, "")
        return self._intervals[key]
