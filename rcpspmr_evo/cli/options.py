"""Options that several commands share, and the exit statuses."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

FAILED, BAD_INPUT, INTERRUPTED, TERMINATED = 1, 2, 130, 143

InstanceFile = Annotated[
    Path,
    Argument(
        metavar="FILE",
        help="A project: xlsx, CSV, JSON, MS Project, Primavera, GanttProject or a benchmark.",
        readable=False,
    ),
]
Overhead = Annotated[float | None, Option(metavar="X", help="Cost of each time unit, in place of the file's.")]
Project = Annotated[str | None, Option(metavar="ID", help="Which one, in a Primavera file with several projects.")]
Routes = Annotated[
    list[str] | None, Option("--route", metavar="ACTIVITY=ROUTE", help="Decide a route. May be repeated.")
]
Keep = Annotated[
    Path | None,
    Option(metavar="RESULT", help="An earlier plan: what it starts before now has happened so.", readable=False),
]
Now = Annotated[
    str | None, Option(metavar="TIME_OR_DATE", help="Nothing new starts before it: 12, 2027-03-15 or today.")
]
Backend = Annotated[
    str | None,
    Option(
        metavar="scoop",
        help="Start the workers through SCOOP: here, on --hostfile's hosts, or in a SLURM or PBS job.",
    ),
]
Hostfile = Annotated[
    Path | None, Option(metavar="FILE", help="For SCOOP: a host and its number of workers on each line.")
]


def exit_status(stopped_by: str, otherwise: int) -> int:
    return {"interrupt": INTERRUPTED, "terminate": TERMINATED}.get(stopped_by, otherwise)
