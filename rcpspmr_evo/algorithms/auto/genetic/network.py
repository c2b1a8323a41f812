"""What the genetic algorithm schedules: a whole project, or the part of a schedule that lies in a window of time."""

from typing import NamedTuple

import numpy as np

from ....jit import Array
from ....problem.arrays import Arcs, Dates, Routes, Stocks, indices, owner_of_entry
from ....problem.project import FlatProject
from ....problem.requires import Requirements
from ....problem.waits import waits_of


class Direction(NamedTuple):
    """Precedence, as a pass one way in time sees it."""

    arcs: Arcs  # into each node
    waits: Array
    closing: Array  # by node: what must pass after its finish


class Choices(NamedTuple):
    """The modes worth trying, by node."""

    first: Array
    mode: Array
    nodes: Array  # those with more than one


class Network(NamedTuple):
    """Nodes have numbers of its own; modes have the project's."""

    forward: Direction
    backward: Direction
    choices: Choices
    duration: Array
    cost: Array
    work: Array  # by mode: for how long it would fill the scarce resources
    draw: Array  # by mode: its share of the stocks, in the same measure
    stocks: Stocks
    dates: Dates
    routes: Routes
    requirements: Requirements
    overhead: int
    ceiling: float


def whole_network(project: FlatProject) -> Network:
    problem, (into, out) = project.problem, project.finish_to_start
    modes, work = np.flatnonzero(project.efficient), _work(project)
    return Network(
        *directions_of(into, out, np.maximum(problem.dates.release, 0), 0 * problem.dates.release),
        choices_of(np.searchsorted(modes, problem.modes.first), modes),
        problem.modes.duration,
        problem.modes.cost,
        work,
        _draw(problem.stocks, work),
        problem.stocks,
        problem.dates,
        problem.routes,
        project.requirements,
        problem.overhead,
        problem.ceiling,
    )


def directions_of(into: Arcs, out: Arcs, release: Array, tail: Array) -> tuple[Direction, Direction]:
    return Direction(into, waits_of(into, release), tail), Direction(out, waits_of(out, tail), release)


def choices_of(first: Array, modes: Array) -> Choices:
    return Choices(indices(first), indices(modes), indices(np.flatnonzero(np.diff(first) > 1)))


def _work(project: FlatProject) -> Array:
    demands, duration = project.demands, project.problem.modes.duration
    mode = owner_of_entry(demands.first)
    filled = duration[mode] * (demands.units / demands.capacity[demands.resource])
    load = np.bincount(demands.resource, filled / np.diff(project.mode_first)[project.node_of_mode[mode]])
    scarcity = (load / max(load.max(initial=0), 1e-9)) ** 4
    return np.bincount(mode, filled * scarcity[demands.resource], len(duration)) / max(scarcity.sum(), 1)


def _draw(stocks: Stocks, work: Array) -> Array:
    mode = owner_of_entry(stocks.first)
    draw = np.bincount(mode, stocks.amount * stocks.weight[stocks.material], len(work))
    return draw * (work.sum() + 1) / (draw.sum() + 1)
