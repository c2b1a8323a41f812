"""The commands for studies."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..errors import InputError
from .guard import guarded
from .options import FAILED, Backend, Hostfile

app = typer.Typer()

_Spec = Annotated[Path, Argument(metavar="SPEC", help="The study, in TOML.", readable=False)]
_Output = Annotated[Path, Option(metavar="FOLDER", help="Where runs and the report are kept.", readable=False)]
_Instances = Annotated[
    Path | None, Option(metavar="FOLDER", help="Where the spec's instance paths start, if not beside it.")
]
_Workers = Annotated[int | None, Option(metavar="N", min=1, help="Runs at a time. [default: as many as fit the cores]")]


@app.command()
@guarded
def experiment(
    spec: _Spec,
    output: _Output,
    instances: _Instances = None,
    workers: _Workers = None,
    backend: Backend = None,
    hostfile: Hostfile = None,
    share: Annotated[
        str | None,
        Option(metavar="K/N", help="Do only the K-th of N shares. [default: this task's in a SLURM job array, or all]"),
    ] = None,
) -> None:
    """Run a study, or what is missing of it, and write its report."""
    from ..study.runner import run_study
    from ..study.shares import share_in_job_array
    from .progress import compile_notice, study_progress

    if share is None and (share := share_in_job_array(os.environ)):
        print(f"This task of the job array does share {share} of the study. With --share 1/1 it would do all.")
    with compile_notice(), study_progress() as show:
        outcome = run_study(
            spec,
            output,
            instances=instances,
            workers=workers,
            backend=backend,
            hostfile=hostfile,
            callback=show,
            share=share,
        )
    if not outcome.waiting:
        print(outcome.verdict, outcome.summary, sep="\n\n", end="\n\n")
    print(f"{outcome.ran} runs done now, {outcome.reused} kept from before, {len(outcome.failures)} failed.")
    if outcome.waiting:
        print(f"{outcome.waiting} runs of other shares are missing. The share that ends last writes the report.")
    else:
        print(f"Report: {outcome.report}")
    if outcome.failures:
        raise typer.Exit(FAILED)


@app.command()
@guarded
def tune(
    spec: _Spec,
    output: _Output,
    instances: _Instances = None,
    workers: _Workers = None,
    backend: Backend = None,
    hostfile: Hostfile = None,
) -> None:
    """Tune a study's algorithms, and write the study with the tuned values."""
    try:
        import optuna  # noqa: F401
        import tomlkit  # noqa: F401
    except ImportError:
        raise InputError(
            "tune needs Optuna and tomlkit; install them with: pip install 'rcpspmr-evo[tuning]'"
        ) from None
    from ..study.tuning import runner
    from .progress import compile_notice, study_progress

    with compile_notice(), study_progress() as show:
        outcome = runner.tune(
            spec, output, instances=instances, workers=workers, backend=backend, hostfile=hostfile, callback=show
        )
    print(outcome.summary)
    print(f"\n{outcome.ran} runs done now, {outcome.reused} kept from before, {len(outcome.failures)} failed.")
    print(f"Report: {outcome.report}")
    print(f"Test the tuned values with: rcpspmr experiment {shlex.quote(str(outcome.study))} --output FOLDER")
