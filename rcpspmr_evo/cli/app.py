"""The commands."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .. import __version__
from ..errors import InputError
from . import study
from .explain import explain
from .generate import generate
from .guard import guarded
from .options import FAILED, InstanceFile, Keep, Now, Overhead, Project, Routes
from .solve import solve
from .source import Source

app = typer.Typer(
    help="Least-cost project scheduling with alternative routes (RCPSP-MR).",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(guarded(solve))
app.command()(guarded(explain))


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
    result: Annotated[Path, Argument(metavar="RESULT", help="A result: .json, .xlsx or .csv.", readable=False)],
    overhead: Overhead = None,
    route: Routes = None,
    keep: Keep = None,
    now: Now = None,
    project: Project = None,
) -> None:
    """Check a result against its project. Give the options that it was solved with."""
    from ..checker import check
    from ..formats import read_result

    source = Source(file, overhead, project, route, keep, now)
    instance, stored = source.load().instance, read_result(result)
    faults = check(instance, stored)
    if not faults:
        print(f"correct: total cost {stored.total_cost}, makespan {stored.makespan}")
        return
    print(f"{result} is not a correct schedule for {file}:", *faults, sep="\n  ")
    if advice := source.advice_on(stored, instance):
        print(advice)
    raise typer.Exit(FAILED)


@app.command()
@guarded
def convert(
    file: InstanceFile,
    output: Annotated[Path, Argument(metavar="OUTPUT", help="A .json, .xlsx or .csv file.", readable=False)],
    overhead: Overhead = None,
    route: Routes = None,
    keep: Keep = None,
    now: Now = None,
    project: Project = None,
) -> None:
    """Write a project in another format. With --keep, the work that has begun is filled in."""
    from ..files import refuse_overwriting
    from ..formats import check_output, write

    check_output(output)
    refuse_overwriting(filter(None, [file, keep]), [output])
    write(Source(file, overhead, project, route, keep, now).load().instance, output)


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


app.command()(guarded(generate))
app.add_typer(study.app)


@app.command()
@guarded
def algorithms(name: Annotated[str | None, Argument(metavar="[NAME]")] = None) -> None:
    """List the algorithms and their settings."""
    from ..registry import algorithm_names
    from .display import show_algorithm

    for each in [name] if name else algorithm_names():
        show_algorithm(each, forgiving=name is None)
