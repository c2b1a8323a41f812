"""What lanes and their driver tell each other.

A lane is a generator. Each step is a few hundredths of a second of compiled work, and ends in a `Report`.
Only the driver writes to the board, so lanes that step in lockstep are repeatable.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

from ...bounds.prices import Prices
from ...chromosome.encoding import Encoding
from ...evaluation.evaluator import Evaluator
from ...jit import Array
from ...problem.plan import Plan


class Report(NamedTuple):
    component: str
    evaluations: int = 0
    plan: Plan | None = None  # only one that may beat the board's
    bound: float = 0


Lane = Generator[Report, None, None]


@dataclass
class Board:
    encoding: Encoding
    evaluator: Evaluator
    prices: Prices
    mode_guide: Array
    """What makes a mode or a route a poor first choice: the prices' regrets, unless those are switched off."""
    route_guide: Array
    repeatable: bool
    stopping: Callable[[], object]
    best: Plan
    best_cost: float
    """In money units; above the problem's ceiling while the best is infeasible."""
    progress: float = 0.0
    quota: int = 0
    """The most evaluations that a step may take."""
    work_left: float = 0.0
    """A guess of what each lane can still do, in placements of one activity."""
