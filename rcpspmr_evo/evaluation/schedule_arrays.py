"""Many chromosomes' schedules as arrays, for a user's own objective."""

import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..chromosome.encoding import Encoding
from ..jit import Array, few_rounds, inline, kernel, specialise
from ..problem.arrays import indices
from . import decoder as plain
from . import rules_decoder
from .evaluator import Evaluator

_CELLS_AT_ONCE = 40_000  # so that a batch's arrays stay in the processor's cache


class ScheduleArrays(NamedTuple):
    """A feasible schedule, with an entry for each activity of `instance.walk()`; in a batch, a row for each schedule.

    Where an activity does not take place, its times are 0, and its `mode` and `resource` are -1.
    The arrays are used again after the objective has returned, so copy what is to be kept.
    """

    start: Array
    finish: Array
    takes_place: Array
    mode: Array
    """The place among the activity's `modes` or, for a flexible activity, its `routes`."""
    resource: Array
    """The place of the mode's resource in `instance.resources`, or -1."""
    makespan: Any
    total_cost: Any


class _Columns(NamedTuple):
    of_node: Array
    mode: Array  # by the project's mode: the user's number for it
    resource: Array
    of_route: Array  # the column of its flexible activity
    route: Array  # the user's number for it
    fixed_count: int
    tick_numerator: float
    tick_denominator: float


class ArrayDecoder:
    def __init__(self, project: Encoding, evaluator: Evaluator) -> None:
        nodes, instance = project.nodes, project.instance
        column = {activity.id: number for number, activity in enumerate(instance.walk())}
        resource = {each.id: number for number, each in enumerate(instance.resources)}
        modes = []
        for node, activity in enumerate(nodes.fixed):
            number = {(mode.resource, mode.level): place for place, mode in enumerate(activity.modes)}
            workable = project.modes[project.mode_first[node] : project.mode_first[node + 1]]
            modes += [(number[mode.resource, mode.level], resource.get(mode.resource or "", -1)) for mode in workable]
        routes = [(0, 0)] + [(column[each.id], place) for each in nodes.flexible for place in range(len(each.routes))]
        self._evaluator, self._width, self._kernel = evaluator, len(column), None
        self._local = threading.local()
        self._columns = _Columns(  # type: ignore[call-arg]
            indices([column[nodes.activity(node).id] for node in range(nodes.count)]),
            *np.array(modes, np.int32).reshape(-1, 2).T.copy(),
            *np.array(routes, np.uint32).T.copy(),
            len(nodes.fixed),
            *map(float, project.tick.as_integer_ratio()),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_kernel": None, "_local": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _local=threading.local())

    def batches(self, genes: Array) -> Iterator[tuple[ScheduleArrays, Array]]:
        """A few rows of genes at a time: the feasible schedules, and each row's violation."""
        decoder, columns, size = self._evaluator.decoder, self._columns, max(1, _CELLS_AT_ONCE // self._width)
        if not hasattr(self._local, "cells"):  # fresh memory for each batch would cost as much as decoding
            self._local.cells = np.empty((size, 2, self._width)), np.empty((size, 2, self._width), np.int32)
        for low in range(0, len(genes), size):
            rows = genes[low : low + size]
            outcome, shape = np.empty((len(rows), 3)), (2, len(rows), self._width)
            times, choices = (cells[: len(rows)].reshape(shape) for cells in self._local.cells)
            times.fill(0)
            choices.fill(-1)
            arguments = decoder, columns, rows, outcome, times, choices
            if self._kernel is None:
                chosen = _decode_plainly if isinstance(decoder, plain.PlainDecoder) else _decode_by_rules
                self._kernel = specialise(chosen, *arguments)
            self._kernel(*arguments)
            cost, makespan, violation = outcome.T
            makespan = makespan * columns.tick_numerator / columns.tick_denominator
            batch = ScheduleArrays(*times, choices[0] >= 0, *choices, makespan, self._evaluator.fitness(cost, 0))  # type: ignore[call-arg]
            yield ScheduleArrays(*(field[violation == 0] for field in batch)) if violation.any() else batch, violation


@kernel
def _decode_plainly(
    decoder: plain.PlainDecoder, columns: _Columns, genes: Array, outcome: Array, times: Array, choices: Array
) -> None:
    problem, genome, lines, work = decoder
    duration = problem.modes.duration
    for row in range(len(genes)):
        count = plain.decode_batch(problem, genome, lines, work, genes[row : row + 1], outcome[row : row + 1])
        for position in range(count):
            few_rounds()
            node, mode = work.placed[position], work.mode[position]
            _write_node(columns, times, choices, row, node, mode, work.finish[node] - duration[mode], work.finish[node])
        _write_routes(columns, choices, row, work.chosen)


@kernel
def _decode_by_rules(
    decoder: rules_decoder.RulesDecoder, columns: _Columns, genes: Array, outcome: Array, times: Array, choices: Array
) -> None:
    problem, genome, scheduler, work = decoder
    moments = scheduler.schedule.moments
    for row in range(len(genes)):
        count = rules_decoder.decode_batch(problem, genome, scheduler, work, genes[row:][:1], outcome[row:][:1])
        for position in range(count):
            node, mode = work.placed[position], work.mode[position]
            _write_node(columns, times, choices, row, node, mode, moments[2 * node], moments[2 * node + 1])
        _write_routes(columns, choices, row, work.chosen)


@inline
def _write_node(
    columns: _Columns, times: Array, choices: Array, row: int, node: int, mode: int, start: int, finish: int
) -> None:
    column, milestone = columns.of_node[node], np.int64(node) - columns.fixed_count
    if milestone < 0:
        choices[0, row, column], choices[1, row, column] = columns.mode[mode], columns.resource[mode]
    if milestone < 0 or milestone % 2 == 0:
        times[0, row, column] = start * columns.tick_numerator / columns.tick_denominator
    if milestone < 0 or milestone % 2 == 1:
        times[1, row, column] = finish * columns.tick_numerator / columns.tick_denominator


@inline
def _write_routes(columns: _Columns, choices: Array, row: int, chosen: Array) -> None:
    for route in range(1, len(chosen)):
        if chosen[route]:
            choices[0, row, columns.of_route[route]] = columns.route[route]
