"""Eqs. 1-12 as a CP-SAT model over the project's nodes, in ticks and money units."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, LinearExpr

from ..jit import Array
from ..problem.plan import Plan, plan_from_starts
from ..problem.project import FlatProject


class NodeModel:
    """An activity that does not take place takes no time or, if its duration is fixed, holds up nothing.

    `modes` and `routes` are masks of what may be chosen. Without `sequencing` the model is the relaxation
    in which a resource only bounds the makespan by its load.
    """

    def __init__(
        self, project: FlatProject, modes: Array, routes: Array, horizon: int, *, sequencing: bool = True
    ) -> None:
        self.project, self.horizon = project, horizon
        self.cp = CpModel()
        self.makespan = self.cp.new_int_var(0, horizon, "makespan")
        self.route: dict[int, Any] = {0: self.cp.new_constant(1)}
        self.mode: dict[int, Any] = {}
        self.modes_of: dict[int, list[int]] = {}
        self.start: dict[int, Any] = {}
        self.duration: dict[int, Any] = {}
        self.finish: dict[int, Any] = {}
        self._durations = project.problem.modes.duration.tolist()
        self._add_routes(routes)
        self._add_activities(modes)
        self._add_precedence()
        self._add_resources(sequencing)
        self._add_stocks()
        direct = self._weighted(self.mode, project.problem.modes.cost.tolist())
        self.total = project.problem.overhead * self.makespan + direct
        self.cp.minimize(self.total)  # Eq. 1

    def takes_place(self, node: int) -> Any:
        return self.route[self.project.nodes.route_of[node]]

    def hint(self, plan: Plan) -> None:
        """Start from a feasible plan. The hint is complete, so the solver needs no repair."""
        project, values = self.project, {}
        values.update({literal.index: plan.chosen[route] for route, literal in self.route.items()})
        start = plan.start.tolist()
        for node, modes in self.modes_of.items():
            taken = int(plan.mode[node]) if plan.chosen[project.nodes.route_of[node]] else -1
            values.update({self.mode[mode].index: mode == taken for mode in modes})
            if taken < 0:  # it waits, without duration, where the predecessor that opens its route is
                start[node] = start[project.predecessors.node[project.predecessors.first[node]]]
            length = self._durations[taken] if taken >= 0 else 0
            times = (
                (self.start[node], start[node]),
                (self.duration[node], length),
                (self.finish[node], start[node] + length),
            )
            values.update({variable.index: value for variable, value in times if hasattr(variable, "index")})
        values[self.makespan.index] = (plan.start + project.problem.modes.duration[plan.mode])[plan.order].max()
        for variable, by_mode in self._sums:
            values[variable.index] = sum(units * values[self.mode[mode].index] for mode, units in by_mode.items())
        self.cp.clear_hints()
        self.cp.proto.solution_hint.vars.extend(list(values))
        self.cp.proto.solution_hint.values.extend([int(value) for value in values.values()])

    def plan(self, values: list[int]) -> Plan:
        """From the values of all variables."""
        problem = self.project.problem
        mode, start = problem.modes.first[:-1].copy(), np.zeros(self.project.nodes.count, np.int64)
        chosen = np.zeros(problem.routes.first[-1], np.uint8)
        chosen[list(self.route)] = [values[literal.index] for literal in self.route.values()]
        picked = [index for index, literal in self.mode.items() if values[literal.index]]
        mode[self.project.node_of_mode[picked]] = picked
        start[list(self.start)] = [values[variable.index] for variable in self.start.values()]
        return plan_from_starts(self.project, mode, chosen, start)

    def _weighted(self, modes: Iterable[int], weights: Any) -> Any:
        listed = list(modes)
        return LinearExpr.weighted_sum([self.mode[mode] for mode in listed], [weights[mode] for mode in listed])

    def _one_of(self, options: list[int], needed: Any) -> dict[int, Any]:
        if len(options) == 1:
            return {options[0]: needed}
        literals = {option: self.cp.new_bool_var("") for option in options}
        self.cp.add_exactly_one([*literals.values(), ~needed])
        return literals

    def _add_routes(self, allowed: Array) -> None:
        """Eq. 12."""
        nodes = self.project.nodes
        for number, (low, high) in enumerate(zip(nodes.route_first, nodes.route_first[1:], strict=False)):
            opens = len(nodes.fixed) + 2 * number
            if nodes.route_of[opens] not in self.route:
                continue
            self.route.update(self._one_of([r for r in range(low, high) if allowed[r]], self.takes_place(opens)))

    def _add_activities(self, allowed: Array) -> None:
        """Eqs. 5, 6, 10 and 11, and the dates."""
        cp, problem, first = self.cp, self.project.problem, self.project.problem.modes.first.tolist()
        for node in self.project.nodes.order:
            if (route := self.project.nodes.route_of[node]) not in self.route:
                continue
            modes = self.modes_of[node] = [mode for mode in range(first[node], first[node + 1]) if allowed[mode]]
            self.mode.update(self._one_of(modes, self.route[route]))
            start = self.start[node] = cp.new_int_var(0, self.horizon, "")
            lengths = sorted({self._durations[mode] for mode in modes})
            if len(lengths) > 1 and self._optional(node):
                lengths = sorted({0, *lengths})
            if len(lengths) == 1:
                self.duration[node], self.finish[node] = lengths[0], start + lengths[0]
            else:
                self.duration[node] = cp.new_int_var_from_domain(Domain.from_values(lengths), "")
                self.finish[node] = cp.new_int_var(0, self.horizon, "")
                cp.add(self.duration[node] == self._weighted(modes, self._durations))
                cp.add(self.finish[node] == start + self.duration[node])
            if release := int(problem.dates.release[node]):
                cp.add(start >= release * self.route[route])
            if (deadline := int(problem.dates.deadline[node])) < self.horizon:
                cp.add(self.finish[node] <= deadline).only_enforce_if(self.route[route])

    def _optional(self, node: int) -> bool:
        return self.takes_place(node) is not self.route[0]

    def _add_precedence(self) -> None:
        """Eqs. 2-4. A route also waits for its flexible activity's predecessors, which the paper leaves out."""
        first, after, lag = (array.tolist() for array in self.project.problem.successors)
        for node, finish in self.finish.items():
            for arc in range(first[node], first[node + 1]):
                if after[arc] in self.start:
                    ready = finish + lag[arc] * self.takes_place(node) if lag[arc] else finish
                    follows = self.cp.add(self.start[after[arc]] >= ready)
                    if isinstance(self.duration[node], int) and self.duration[node] and self._optional(node):
                        follows.only_enforce_if(self.takes_place(node))
            if first[node] == first[node + 1]:
                self.cp.add(self.makespan >= finish)

    def _add_resources(self, sequencing: bool) -> None:
        """Eqs. 7-9, for all pairs of activities, and the redundant bound of the makespan by each load."""
        first, resources, units, capacities = (array.tolist() for array in self.project.demands)
        users: dict[int, dict[int, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
        for node, modes in self.modes_of.items():
            for mode in modes:
                for entry in range(first[mode], first[mode + 1]):
                    users[resources[entry]][node][mode] = units[entry]
        self._sums: list[tuple[Any, dict[int, int]]] = []
        self._intervals: dict[tuple[int, ...], Any] = {}
        for resource, by_node in users.items():
            needs = {mode: need for by_mode in by_node.values() for mode, need in by_mode.items()}
            work = {mode: need * self._durations[mode] for mode, need in needs.items()}
            if sum(work.values()) + capacities[resource] * self.horizon < 2**61:
                self.cp.add(self._weighted(work, work) <= capacities[resource] * self.makespan)
            if sequencing and 2 * min(needs.values()) > capacities[resource]:
                self.cp.add_no_overlap([self._occupation(node, list(by_mode)) for node, by_mode in by_node.items()])
            elif sequencing:
                tasks = [self._task(node, by_mode) for node, by_mode in by_node.items()]
                self.cp.add_cumulative([task for task, _ in tasks], [need for _, need in tasks], capacities[resource])

    def _mode_interval(self, mode: int) -> Any:
        if (mode,) not in self._intervals:
            start = self.start[int(self.project.node_of_mode[mode])]
            interval = self.cp.new_optional_fixed_size_interval_var(start, self._durations[mode], self.mode[mode], "")
            self._intervals[mode,] = interval
        return self._intervals[mode,]

    def _occupation(self, node: int, modes: list[int]) -> Any:
        """One interval for all of a node's modes on a resource.

        With one for each, sharing their start in the same constraint, CP-SAT 9.15 can prove a wrong optimum.
        """
        if len(modes) == 1:
            return self._mode_interval(modes[0])
        present = self.cp.new_bool_var("")
        self.cp.add_exactly_one([*(self.mode[mode] for mode in modes), ~present])
        self._sums.append((present, dict.fromkeys(modes, 1)))
        return self.cp.new_optional_interval_var(self.start[node], self.duration[node], self.finish[node], present, "")

    def _task(self, node: int, by_mode: dict[int, int]) -> tuple[Any, Any]:
        """One interval for all of a node's modes propagates more than one for each."""
        if len(by_mode) == 1:
            ((mode, need),) = by_mode.items()
            return self._mode_interval(mode), need
        if (-1, node) not in self._intervals:
            self._intervals[-1, node] = self.cp.new_optional_interval_var(
                self.start[node], self.duration[node], self.finish[node], self.takes_place(node), ""
            )
        demand = self.cp.new_int_var_from_domain(Domain.from_values([0, *by_mode.values()]), "")
        self.cp.add(demand == self._weighted(by_mode, by_mode))
        self._sums.append((demand, by_mode))
        return self._intervals[-1, node], demand

    def _add_stocks(self) -> None:
        first, materials, amounts, limits, _ = (array.tolist() for array in self.project.problem.stocks)
        drawn: list[dict[int, int]] = [{} for _ in limits]
        for mode in self.mode if limits else ():
            for entry in range(first[mode], first[mode + 1]):
                drawn[materials[entry]][mode] = amounts[entry]
        for by_mode, limit in zip(drawn, limits, strict=True):
            self.cp.add(self._weighted(by_mode, by_mode) <= limit)
