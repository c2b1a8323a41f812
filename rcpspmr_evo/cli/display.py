"""Plain-text tables on standard output."""

import inspect
import math
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len

from ..errors import RunError
from ..model.result import Result
from ..registry import find_algorithm
from ..search.settings import settings_of

_STOPS = {
    "time_limit": "at the time limit",
    "evaluations": "at the evaluation limit",
    "generations": "at the generation limit",
    "stagnation": "by stagnation",
    "target": "at the target",
    "proof": "by a proof",
    "interrupt": "by Ctrl-C",
    "terminate": "by SIGTERM",
}


def show_result(result: Result) -> None:
    stop = _STOPS.get(result.stopped_by, f"by the {result.stopped_by}")
    print(f"{result.instance}: {result.status}")
    effort = f"{result.evaluations:,} evaluation{'s' * (result.evaluations != 1)} in {result.seconds:.2f} s"
    print(f"{result.algorithm}, seed {result.seed}, {effort}, stopped {stop}")
    if result.cost is None:
        proved = result.status == "infeasible"
        print("\nNo schedule exists:" if proved else "\nNo feasible schedule was found. Still violated:")
        print(*(f"  {violation}" for violation in result.violations), sep="\n")
        return
    if result.routes:
        _table(("Flexible activity", "Route"), list(result.routes.items()))
    _table(
        ("Cost", ""),
        [
            (f"overhead ({result.makespan} time units)", result.cost.overhead),
            ("resources", result.cost.resources),
            ("materials", result.cost.materials),
            ("total", result.total_cost),
        ],
    )
    print(_verdict(result))
    if result.front:
        points = [
            (p.makespan, p.direct_cost, p.total_cost, "least" * (p.total_cost == result.total_cost))
            for p in result.front
        ]
        _table(("Duration", "Direct cost", "Total cost", ""), points)
    rows = [(row.activity, row.resource or "-", row.level, row.start, row.finish) for row in result.schedule]
    _table(("Activity", "Resource", "Level", "Start", "Finish"), rows)


def show_algorithm(name: str, *, forgiving: bool) -> None:
    try:
        function = find_algorithm(name)
    except RunError as error:
        if not forgiving:
            raise
        print(f"{name}: {error}\n")
        return
    print(f"{name}: {(inspect.getdoc(function) or '').partition(chr(10))[0]}")
    for key, setting in settings_of(function).items():
        default = str(setting.default).lower() if isinstance(setting.default, bool) else setting.default
        print(f"  {f'{key}={default}':<20} {setting.description}".rstrip())
    print()


def _verdict(result: Result) -> str:
    if result.gap == 0:
        return "No schedule is cheaper: this is proved optimal."
    if result.gap is None:
        return f"The lower bound is {result.lower_bound}."
    return f"This is at most {math.ceil(result.gap * 1e4) / 100:.2f}% above optimal (lower bound {result.lower_bound})."


def _table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Padded by hand: rich's tables take seconds for thousands of rows, and cut long ids."""
    numeric = [not isinstance(cell, str) for cell in (rows[0] if rows else header)]
    lines = [[" ".join(str(cell).split()) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print()
    for line in lines:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        print(
            "  ".join(
                pad + cell if right else cell + pad for cell, pad, right in zip(line, pads, numeric, strict=True)
            ).rstrip()
        )
