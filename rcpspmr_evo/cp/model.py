"""Eqs. 1-12 as a CP-SAT model over the project's nodes, in ticks and money units. Each wider rule adds its part."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, LinearExpr

from ..problem.plan import Plan, plan_from_starts
from ..problem.project import FlatProject
from ..scheduling.timetable import timetable_of
from . import calendars, interruptions, links
from .objective import Objective
from .orders import add_materials
from .resources import Resources
from .scope import Scope
from .terms import Moment, Stretch

Chosen = Callable[[int], int]
"""1 for a mode that is chosen, and else 0."""


class NodeModel:
    """An activity that does not take place takes no time or, if its duration is fixed, holds up nothing.

    Without `sequencing` the model is the relaxation in which a resource only bounds the makespan by its load.
    """

    def __init__(self, project: FlatProject, scope: Scope, *, sequencing: bool = True) -> None:
        self.project, self.scope, self.horizon = project, scope, scope.horizon
        self.complete_below = scope.complete_below
        """As in `Scope`. A rule that caps its part of the model lowers it."""
        self.cp = CpModel()
        soonest = min(0, int(project.problem.dates.release.min()))
        self.makespan = self.cp.new_int_var(soonest, max(soonest, self.horizon), "makespan")
        self.end = Moment(self.makespan, soonest, max(soonest, self.horizon))
        self.route: dict[int, Any] = {0: self.cp.new_constant(1)}
        self.mode: dict[int, Any] = {}
        self.modes_of: dict[int, list[int]] = {}
        self.whole: dict[int, Stretch] = {}
        """By node: from its start to its finish."""
        self.parts: dict[int, list[Stretch]] = {}
        """Of the nodes that may split."""
        self.durations: list[int] = project.problem.modes.duration.tolist()
        self.around = timetable_of(project, scope.around) if scope.around and project.rules else None
        self._derived: list[tuple[Any, Callable[[Chosen], int]]] = []
        self._add_routes()
        self._add_activities(sequencing)
        self.start = {node: whole.start.at for node, whole in self.whole.items()}
        self.finish = {node: whole.end.at for node, whole in self.whole.items()}
        self._add_precedence()
        self._add_stocks()
        links.add_links(self)
        links.add_requirements(self)
        self.objective = Objective(self)
        Resources(self).add(sequencing)
        add_materials(self, sequencing)
        self.total = self.objective.total()
        """Eq. 1, in money units times `objective.scale`. It is never above the true cost."""
        self.cp.minimize(self.total)

    def takes_place(self, node: int) -> Any:
        return self.route[self.project.nodes.route_of[node]]

    def sure(self, literal: Any) -> bool:
        return literal is self.route[0]

    def given(self, *literals: Any) -> list[Any]:
        """For `only_enforce_if`."""
        return [literal for literal in literals if literal is not self.route[0]]

    def weighted(self, by_mode: Mapping[int, int]) -> Any:
        return LinearExpr.weighted_sum([self.mode[mode] for mode in by_mode], list(by_mode.values()))

    def derive(self, variable: Any, value_for: Callable[[Chosen], int]) -> None:
        """Says how a hint's modes give the variable's value."""
        self._derived.append((variable, value_for))

    def by_mode(self, values: Mapping[int, int]) -> Any:
        """A variable with the value for the chosen one of an activity's modes, or 0."""
        variable = self.cp.new_int_var_from_domain(Domain.from_values([0, *values.values()]), "")
        self.cp.add(variable == self.weighted(values))
        self.derive(variable, lambda chosen: sum(value * chosen(mode) for mode, value in values.items()))
        return variable

    def in_modes(self, node: int, modes: Sequence[int]) -> Any:
        """A literal."""
        if len(modes) == len(self.modes_of[node]):
            return self.takes_place(node)
        literal = self.any_of([self.mode[mode] for mode in modes])
        if len(modes) > 1:
            self.derive(literal, lambda chosen: sum(map(chosen, modes)))
        return literal

    def any_of(self, literals: Sequence[Any]) -> Any:
        """A literal, for some of which at most one is true."""
        if len(literals) == 1:
            return literals[0]
        literal = self.cp.new_bool_var("")
        self.cp.add_exactly_one([*literals, ~literal])
        return literal

    def one_of(self, options: Sequence[int], needed: Any) -> dict[int, Any]:
        """A literal for each option. Exactly one is true if `needed` is, and else none."""
        if len(options) == 1:
            return {options[0]: needed}
        literals = {option: self.cp.new_bool_var("") for option in options}
        self.cp.add_exactly_one([*literals.values(), ~needed])
        return literals

    def shares(self, variable: Any, most: int, literals: Sequence[Any]) -> list[Any]:
        """For each literal, at most one of them true: the variable, from 0 to `most`, if it is true, and else 0."""
        if len(literals) == 1 and self.sure(literals[0]):
            return [variable]
        shares = [self.cp.new_int_var(0, most, "") for _ in literals]
        for share, literal in zip(shares, literals, strict=True):
            self.cp.add(share <= most * literal)
        self.cp.add(LinearExpr.sum(shares) <= variable)
        self.cp.add(LinearExpr.sum(shares) >= variable - most * (1 - LinearExpr.sum(literals)))
        return shares

    def new_moment(self, low: int, high: int) -> Moment:
        return Moment(self.cp.new_int_var(low, max(low, high), ""), low, max(low, high))

    def cap_cost(self, cost: float) -> None:
        """Keeps every schedule that costs no more."""
        self.cp.add(self.total <= math.floor((cost + self.objective.slack) * self.objective.scale + 0.01))

    def hint(self, plan: Plan) -> None:
        """Start from a feasible plan. `CpRun` works out the variables of the wider rules from the others."""
        project, times = self.project, timetable_of(self.project, plan)
        values = {literal.index: plan.chosen[route] for route, literal in self.route.items()}
        start, finish, timed = times.start, times.finish, [(self.makespan, times.makespan)]
        for node, modes in self.modes_of.items():
            taken = times.mode[node] if plan.chosen[project.nodes.route_of[node]] else -1
            values.update({self.mode[mode].index: mode == taken for mode in modes})
            if taken < 0:  # it waits, without duration, where the predecessor that opens its route is
                start[node] = finish[node] = start[project.predecessors.node[project.predecessors.first[node]]]
            whole = self.whole[node]
            timed += (
                (whole.start.at, start[node]),
                (whole.size, finish[node] - start[node]),
                (whole.end.at, finish[node]),
            )
            if node in self.parts:
                timed += interruptions.hints(self.parts[node], times.parts.get(node, [(start[node], finish[node])]))
        values.update({variable.index: value for variable, value in timed if hasattr(variable, "index")})
        for variable, value_for in self._derived:
            values[variable.index] = value_for(lambda mode: int(values[self.mode[mode].index]))
        self.cp.clear_hints()
        self.cp.proto.solution_hint.vars.extend(list(values))
        self.cp.proto.solution_hint.values.extend([int(value) for value in values.values()])

    def plan(self, values: Sequence[int]) -> Plan:
        """From the values of all variables."""
        problem = self.project.problem
        mode, start = problem.modes.first[:-1].copy(), np.zeros(self.project.nodes.count, np.int64)
        chosen = np.zeros(problem.routes.first[-1], np.uint8)
        chosen[list(self.route)] = [values[literal.index] for literal in self.route.values()]
        picked = [index for index, literal in self.mode.items() if values[literal.index]]
        mode[self.project.node_of_mode[picked]] = picked
        start[list(self.start)] = [values[variable.index] for variable in self.start.values()]
        parts = {node: interruptions.worked(parts, values) for node, parts in self.parts.items()}
        plan = plan_from_starts(self.project, mode, chosen, start)
        return plan._replace(parts={node: stretches for node, stretches in parts.items() if len(stretches) > 1})

    def _add_routes(self) -> None:
        """Eq. 12."""
        nodes, allowed = self.project.nodes, self.scope.routes
        for number, (low, high) in enumerate(zip(nodes.route_first, nodes.route_first[1:], strict=False)):
            opens = len(nodes.fixed) + 2 * number
            if nodes.route_of[opens] in self.route:
                self.route.update(self.one_of([r for r in range(low, high) if allowed[r]], self.takes_place(opens)))

    def _add_activities(self, sequencing: bool) -> None:
        """Eqs. 5, 6, 10 and 11, and the dates."""
        project, nodes, first = self.project, self.project.nodes, self.project.mode_first.tolist()
        allowed, earliest, latest = self.scope.modes.tolist(), self.scope.earliest.tolist(), self.scope.latest.tolist()
        opener = nodes.openers
        most_parts = interruptions.part_counts(self) if sequencing else {}
        for node in nodes.order:
            if (route := nodes.route_of[node]) not in self.route:
                continue
            present, low, high = self.route[route], earliest[node], latest[node]
            modes = self.modes_of[node] = [mode for mode in range(first[node], first[node + 1]) if allowed[mode]]
            self.mode.update(self.one_of(modes, present))
            spans = calendars.spans(self, node, low, high) if sequencing else self._lengths(node)
            if node in project.begun:
                low = int(project.problem.dates.release[node])
                high = low + self.durations[first[node]]
            elif not self.sure(present):
                opens = self.whole[opener[route - 1]].start
                low, high = min(low, opens.low), max(high, opens.high)
            stretchable = project.most_parts[node] > 1 or (not sequencing and project.rules >= {"calendars"})
            whole = self.whole[node] = self._stretch(node, spans, low, high, stretchable and node not in project.begun)
            if earliest[node] > low:
                self.cp.add(whole.start.at >= low + (earliest[node] - low) * present)
            if latest[node] < min(whole.end.high, self.horizon):
                self.cp.add(whole.end.at <= latest[node]).only_enforce_if(self.given(present))
            for span in spans:
                if span.starts is not None:
                    self.cp.add_linear_expression_in_domain(whole.start.at, span.starts).only_enforce_if(span.literal)
            if node in most_parts:
                self.parts[node] = interruptions.split(self, node, most_parts[node])

    def _lengths(self, node: int) -> list[calendars.Span]:
        return [calendars.Span(self.mode[mode], self.durations[mode]) for mode in self.modes_of[node]]

    def _stretch(self, node: int, spans: list[calendars.Span], low: int, high: int, stretchable: bool) -> Stretch:
        cp, present = self.cp, self.takes_place(node)
        lengths = sorted({span.length for span in spans}) or [0]
        if len(lengths) == 1 and not stretchable:
            sure = self.sure(present) or node in self.project.begun
            start = self.new_moment(low, high - lengths[0] * sure)
            return Stretch(start, lengths[0], Moment(*(each + lengths[0] for each in start)), present)
        if not self.sure(present):
            lengths = sorted({0, *lengths})
        start, finish = self.new_moment(low, high - lengths[0]), self.new_moment(low + lengths[0], high)
        length = LinearExpr.weighted_sum([span.literal for span in spans], [span.length for span in spans])
        if stretchable:
            size = cp.new_int_var(lengths[0], finish.high - low, "")
            cp.add(size >= length)
        else:
            size = cp.new_int_var_from_domain(Domain.from_values(lengths), "")
            cp.add(size == length)
        cp.add(finish.at == start.at + size)
        return Stretch(start, size, finish, present)

    def _add_precedence(self) -> None:
        """Eqs. 2-4. A route also waits for its flexible activity's predecessors, which the paper leaves out."""
        first, after, lag = (array.tolist() for array in self.project.problem.successors)
        for node, (_, size, finish, present) in self.whole.items():
            condition = self.given(present) if isinstance(size, int) and size else []
            for arc in range(first[node], first[node + 1]):
                if after[arc] in self.whole and finish.high + lag[arc] > (start := self.whole[after[arc]].start).low:
                    ready = finish.at + lag[arc] * present if lag[arc] else finish.at
                    self.cp.add(start.at >= ready).only_enforce_if(condition)
            if first[node] == first[node + 1]:
                self.cp.add(self.makespan >= finish.at)

    def _add_stocks(self) -> None:
        first, materials, amounts, limits, _ = (array.tolist() for array in self.project.problem.stocks)
        drawn: list[dict[int, int]] = [{} for _ in limits]
        for mode in self.mode if limits else ():
            for entry in range(first[mode], first[mode + 1]):
                drawn[materials[entry]][mode] = amounts[entry]
        for by_mode, limit in zip(drawn, limits, strict=True):
            self.cp.add(self.weighted(by_mode) <= limit)
