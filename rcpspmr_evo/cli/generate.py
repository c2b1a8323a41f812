"""The command that makes random projects."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Span = Annotated[tuple[int, int] | None, Option(metavar="LOW HIGH", help="The range to draw from.")]


def generate(
    label: Annotated[
        str, Argument(metavar="T.F.R.R.L", help="A label, a problem of the paper (001 to 050), or tight-N.")
    ],
    output: Annotated[Path, Option(metavar="FILE", help="A .json, .xlsx or .csv file.", readable=False)],
    seed: Annotated[int, Option(metavar="N")] = 0,
    family: Annotated[str, Option(metavar="paper|tight")] = "paper",
    durations: Span = None,
    rates: Span = None,
    amounts: Span = None,
    overhead: Annotated[float | None, Option(metavar="X", help="Cost of each time unit.")] = None,
    density: Annotated[float, Option(metavar="X", help="Mean number of predecessors.")] = 1.35,
    rules: Annotated[
        list[str] | None,
        Option(
            metavar="NAMES",
            help="Rules to use, with commas: links, time, money, underway or all; or requires, calendars, "
            "interruptions, setups, due_dates, payments, investment, orders, discount.",
        ),
    ] = None,
) -> None:
    """Make a random project of a given shape."""
    from ..formats import check_output, write
    from ..generator import generate

    check_output(output)
    ranges = {"durations": durations, "rates": rates, "amounts": amounts or (0, 5)}
    instance = generate(label, seed, family=family, overhead=overhead, density=density, rules=rules or (), **ranges)  # type: ignore[arg-type]
    write(instance, output)
