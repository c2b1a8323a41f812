"""The commands."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .. import __version__
from ..errors import InputError
from .guard import guarded
from .options import FAILED, Backend, Hostfile, InstanceFile, Overhead
from .solve import solve

app = typer.Typer(
    help="Least-cost project scheduling with alternative routes (RCPSP-MR).",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(guarded(solve))

Span = Annotated[tuple[int, int] | None, Option(metavar="LOW HIGH", help="The range to draw from.")]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"rcpspmr-evo {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
@guarded
def check(
    file: InstanceFile,
    result: Annotated[Path, Argument(metavar="RESULT", help="A result in JSON.", readable=False)],
    overhead: Overhead = None,
) -> None:
    """Check a result against its project."""
    from ..formats import read, read_result
    from ..model.checker import check

    instance, stored = read(file, overhead=overhead), read_result(result)
    faults = check(instance, stored)
    if not faults:
        print(f"correct: total cost {stored.total_cost}, makespan {stored.makespan}")
        return
    print(f"{result} is not a correct schedule for {file}:", *faults, sep="\n  ")
    if stored.overhead is not None and stored.overhead != instance.overhead:
        print(f"It was solved with --overhead {stored.overhead}; give that option here too.")
    raise typer.Exit(FAILED)


@app.command()
@guarded
def convert(
    file: InstanceFile,
    output: Annotated[Path, Argument(metavar="OUTPUT", help="A .json, .xlsx or .csv file.", readable=False)],
    overhead: Overhead = None,
) -> None:
    """Write a project in another format."""
    from ..files import refuse_overwriting
    from ..formats import check_output, read, write

    check_output(output)
    refuse_overwriting([file], [output])
    write(read(file, overhead=overhead), output)


@app.command()
@guarded
def template(
    output: Annotated[Path, Argument(metavar="OUTPUT", help="A new .xlsx, .csv or .json file.")],
) -> None:
    """Write a small project to type over."""
    from ..formats import write_template

    if output.exists():
        raise InputError(f"{output}: the file exists already; give another name")
    write_template(output)
    print(f"Wrote {output}. Type your project over it, then run: rcpspmr solve {output}")


@app.command()
@guarded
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
) -> None:
    """Make a random project of a given shape."""
    from ..formats import check_output, write
    from ..generator import generate

    check_output(output)
    ranges = {"durations": durations, "rates": rates, "amounts": amounts or (0, 5)}
    write(generate(label, seed, family=family, overhead=overhead, density=density, **ranges), output)  # type: ignore[arg-type]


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


@app.command()
@guarded
def algorithms(name: Annotated[str | None, Argument(metavar="[NAME]")] = None) -> None:
    """List the algorithms and their settings."""
    from ..registry import algorithm_names
    from .display import show_algorithm

    for each in [name] if name else algorithm_names():
        show_algorithm(each, forgiving=name is None)
