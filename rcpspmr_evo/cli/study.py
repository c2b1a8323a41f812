"""The commands for studies."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .guard import guarded
from .options import FAILED, Backend, Hostfile

app = typer.Typer()


@app.command()
@guarded
def experiment(
    spec: Annotated[Path, Argument(metavar="SPEC", help="The study, in TOML.", readable=False)],
    output: Annotated[Path, Option(metavar="FOLDER", help="Where runs and the report are kept.", readable=False)],
    instances: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where the spec's instance paths start, if not beside it.")
    ] = None,
    workers: Annotated[
        int | None, Option(metavar="N", min=1, help="Runs at a time. [default: as many as fit the cores]")
    ] = None,
    backend: Backend = None,
    hostfile: Hostfile = None,
) -> None:
    """Run a study, or what is missing of it, and write its report."""
    from ..study.runner import run_study
    from .progress import compile_notice, study_progress

    with compile_notice(), study_progress() as show:
        outcome = run_study(
            spec,
            output,
            instances=instances,
            workers=workers,
            backend=backend,
            hostfile=hostfile,
            callback=show,
        )
    print(outcome.summary)
    print(f"\n{outcome.ran} runs done now, {outcome.reused} kept from before, {len(outcome.failures)} failed.")
    print(f"Report: {outcome.report}")
    if outcome.failures:
        raise typer.Exit(FAILED)
