"""The `explain` command."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..errors import InputError
from .options import FAILED, InstanceFile, Keep, Now, Overhead, Project, Routes, exit_status
from .source import Source


def explain(
    file: InstanceFile,
    result: Annotated[
        Path | None, Argument(metavar="[RESULT]", help="The plan to explain; else one is found.", readable=False)
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For all searches together.  [default: 30]")
    ] = None,
    output: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Write it as .json or .html. May be repeated.", readable=False)
    ] = None,
    seed: Annotated[int | None, Option(metavar="N")] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Threads.")] = None,
    overhead: Overhead = None,
    route: Routes = None,
    keep: Keep = None,
    now: Now = None,
    project: Project = None,
) -> None:
    """Say what each route costs and what drives the plan, or which limits make it impossible."""
    from ..checker import check
    from ..files import refuse_overwriting
    from ..formats import check_output, read_result
    from .outputs import PAGE, write_each, write_explanation

    source, outputs = Source(file, overhead, project, route, keep, now), output or []
    instance, plan = source.load().instance, read_result(result) if result else None
    refuse_overwriting(filter(None, [file, result, keep]), outputs)
    for path in outputs:
        check_output(path, (".json", PAGE))
    if plan is not None and plan.feasible and (faults := check(instance, plan)):
        advice = source.advice_on(plan, instance) or ""
        raise InputError(f"{result}: this is no correct schedule for {file}: {faults[0]}. {advice}".strip())

    from ..explanation import explain
    from .explained import show_explanation
    from .progress import compile_notice

    with compile_notice():
        explanation = explain(instance, plan, time_limit=time_limit, seed=seed, workers=workers)
    failed = write_each((path, partial(write_explanation, instance, explanation, path)) for path in outputs)
    show_explanation(instance, explanation)
    if explanation.result.status == "infeasible" and (route or keep):
        held = [f"--route {pair}" for pair in route or ()] + [f"the work kept from {keep}"] * bool(keep)
        print(f"\nThis takes as given: {', '.join(held)}.")
    otherwise = max(failed.values(), default=FAILED * (not explanation.result.feasible))
    if status := exit_status(explanation.stopped_by, otherwise):
        raise typer.Exit(status)
