"""Plain-text tables on standard output."""

import inspect
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len

from ..errors import RunError
from ..model.instance import Instance
from ..model.numbers import plain
from ..model.result import Cost, Result, verdict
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


def show_result(result: Result, instance: Instance | None = None) -> None:
    stop = _STOPS.get(result.stopped_by, f"by the {result.stopped_by}")
    print(f"{result.instance}: {result.status}")
    effort = f"{result.evaluations:,} evaluation{'s' * (result.evaluations != 1)} in {result.seconds:.2f} s"
    print(f"{result.algorithm}, seed {result.seed}, {effort}, stopped {stop}")
    if result.cost is None:
        proved = result.status == "infeasible"
        print("\nNo schedule exists:" if proved else "\nNo feasible schedule was found. Still violated:")
        print(*(f"  {violation}" for violation in result.violations), sep="\n")
        return
    names = {a.id: a.name for a in (instance.walk() if instance else ()) if a.name and not a.id.startswith(a.name)}
    if result.routes:
        routes = {(a.id, r.id): r.name for a in (instance.walk() if instance else ()) for r in a.routes if r.name}
        about = [": ".join(filter(None, (names.get(pair[0]), routes.get(pair)))) for pair in result.routes.items()]
        columns = {"Flexible activity": list(result.routes), "Route": list(result.routes.values()), "Name": about}
        _show_columns(columns)
    _show_costs(result, result.cost, instance)
    _show_front(result)
    if result.peaks:
        show_table(("Capacity to buy", "Units"), list(result.peaks.items()))
    if result.orders:
        calendar = instance.calendar if instance else None
        orders = [(o.material, str(calendar.date(o.time)) if calendar else o.time, o.amount) for o in result.orders]
        show_table(("Order", "Arrives", "Amount"), orders)
    _show_schedule(result, names)


def _show_costs(result: Result, cost: Cost, instance: Instance | None) -> None:
    discounted, unit = (
        bool(instance and instance.discount),
        "working days" if instance and instance.calendar else "time units",
    )
    words = {"overhead": f"overhead ({result.makespan} {unit})", "setups": "set-ups"}
    rows = [*((words.get(kind, kind), amount) for kind, amount in cost.by_kind().items()), ("total", result.total_cost)]
    show_table(("Cost, discounted" if discounted else "Cost", ""), [(kind, _money(amount)) for kind, amount in rows])
    if discounted:
        print(f"The net present value is {_money(-(result.total_cost or 0))}.")
    print(verdict(result))


def _show_front(result: Result) -> None:
    if result.front and (first := result.front[0].objectives):
        points = [(*(point.objectives or ()), _money(point.total_cost)) for point in result.front]
        show_table((*(f"Objective {number + 1}" for number in range(len(first))), "Total cost"), points)
    elif result.front:
        rows = [
            (p.makespan, _money(p.direct_cost), _money(p.total_cost), "least" * (p.total_cost == result.total_cost))
            for p in result.front
        ]
        show_table(("Duration", "Direct cost", "Total cost", ""), rows)


def _show_schedule(result: Result, names: dict[str, str]) -> None:
    schedule = result.schedule
    columns: dict[str, list[Any]] = {
        "Activity": [row.activity for row in schedule],
        "Name": [names.get(row.activity, "") for row in schedule],
        "Resource": [row.resource or "-" for row in schedule],
        "Level": [row.level for row in schedule],
        "Start": [row.start for row in schedule],
        "Finish": [row.finish for row in schedule],
    }
    if any(row.start_date for row in schedule):
        columns["First day"] = [f"{row.start_date:%a} {row.start_date}" for row in schedule]
        columns["Last day"] = [f"{row.finish_date:%a} {row.finish_date}" for row in schedule]
    if any(row.parts for row in schedule):
        worked = ([f"{start}-{finish}" for start, finish in row.parts or ()] for row in schedule)
        columns["Worked on"] = [", ".join(parts) if len(parts) <= 4 else f"in {len(parts)} parts" for parts in worked]
    _show_columns(columns)


def _show_columns(columns: dict[str, list[Any]]) -> None:
    used = {title: cells for title, cells in columns.items() if title != "Name" or any(cells)}
    show_table(list(used), list(zip(*used.values(), strict=True)))


def _money(amount: float | None) -> float | None:
    return amount and plain(round(amount, 6))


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


def show_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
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
