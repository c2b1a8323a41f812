"""Options that several commands share, and the exit statuses."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

FAILED, BAD_INPUT, INTERRUPTED, TERMINATED = 1, 2, 130, 143

InstanceFile = Annotated[
    Path, Argument(metavar="FILE", help="A project: JSON, xlsx, CSV or a benchmark format.", readable=False)
]
Overhead = Annotated[float | None, Option(metavar="X", help="Cost of each time unit, in place of the file's.")]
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
