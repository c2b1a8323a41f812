"""The `solve` command."""

import time
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ..errors import InputError, quoted
from .options import FAILED, Backend, Hostfile, InstanceFile, Keep, Now, Overhead, Project, Routes, exit_status
from .source import Source


def _file(text: str) -> typer.models.OptionInfo:
    return Option(metavar="FILE", help=text, readable=False)


def solve(
    file: InstanceFile,
    algorithm: Annotated[str, Option(metavar="NAME", help="See `rcpspmr algorithms`.")] = "auto",
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="[default: 2 to 60, by the project's size]")
    ] = None,
    evaluations: Annotated[
        int | None, Option(metavar="N", help="Stop after N schedules; with --seed, repeatable.")
    ] = None,
    generations: Annotated[int | None, Option(metavar="N", help="Stop after N generations.")] = None,
    stagnation: Annotated[int | None, Option(metavar="N", help="Stop after N generations without improvement.")] = None,
    target: Annotated[float | None, Option(metavar="COST", help="Stop at this cost or below.")] = None,
    seed: Annotated[int | None, Option(metavar="N")] = None,
    setting: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="A setting of the algorithm.")
    ] = None,
    overhead: Overhead = None,
    start: Annotated[Path | None, _file("An earlier result to improve on.")] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Threads for auto and exact, else processes.")] = None,
    backend: Backend = None,
    hostfile: Hostfile = None,
    checkpoint: Annotated[Path | None, _file("Save the search here, and resume from it.")] = None,
    output: Annotated[
        list[Path] | None, _file(".xlsx, .csv, .json, .html, or .xml for MS Project. May be repeated.")
    ] = None,
    plot: Annotated[Path | None, _file("Draw the Gantt chart, as .png, .svg or .pdf.")] = None,
    plot_load: Annotated[Path | None, _file("Draw each resource's load against its capacity.")] = None,
    plot_network: Annotated[Path | None, _file("Draw the activity network with the chosen routes.")] = None,
    plot_convergence: Annotated[Path | None, _file("Draw the best cost over time.")] = None,
    plot_front: Annotated[Path | None, _file("Draw nsga2's trade-off between duration and cost.")] = None,
    plot_tasks: Annotated[Path | None, _file("Draw a Gantt chart with one row for each activity.")] = None,
    plot_cash_flow: Annotated[Path | None, _file("Draw what is paid and received over time.")] = None,
    plot_stock: Annotated[Path | None, _file("Draw the stock of each ordered material.")] = None,
    route: Routes = None,
    keep: Keep = None,
    now: Now = None,
    project: Project = None,
) -> None:
    """Find a cheap schedule, check it, and print it."""
    from ..checker import check
    from ..formats import read_result
    from .outputs import Outputs

    pictures = {
        "gantt": plot,
        "load": plot_load,
        "network": plot_network,
        "convergence": plot_convergence,
        "front": plot_front,
        "tasks": plot_tasks,
        "cash_flow": plot_cash_flow,
        "stock": plot_stock,
    }
    settings, source = _parse_settings(setting or []), Source(file, overhead, project, route, keep, now)
    began = time.monotonic()
    (instance, kept), earlier = source.load(), read_result(start) if start else None
    reading = time.monotonic() - began
    outputs = Outputs(output or [], {kind: path for kind, path in pictures.items() if path is not None})
    outputs.check(file, checkpoint)
    if earlier is not None and earlier.feasible and (faults := check(instance, earlier)):
        advice = source.advice_on(earlier, instance) or "To plan again after a change, give it as --keep."
        raise InputError(f"{start}: this is no correct schedule for {file}: {faults[0]}. {advice}")

    from ..replanning.steadiness import solve_near
    from ..search.stopping import default_seconds
    from .display import show_result
    from .progress import compile_notice, search_progress
    from .replanned import show_changes, show_lateness

    if algorithm == "auto" and reading > 1 and {time_limit, evaluations, generations, stagnation} == {None}:
        # Whoever has waited for Java to read a plan, and may wait for it to write one, waits less for the search.
        usual = default_seconds(sum(1 for _ in instance.walk()))
        time_limit = max(usual - 2 * reading, usual / 2, 2)
    with compile_notice(), search_progress(algorithm) as callbacks:
        result = solve_near(
            instance,
            kept,
            algorithm=algorithm,
            time_limit=time_limit,
            evaluations=evaluations,
            generations=generations,
            stagnation=stagnation,
            target=target,
            seed=seed,
            settings=settings,
            start=earlier,
            callbacks=callbacks,
            checkpoint=checkpoint,
            workers=workers,
            backend=backend,
            hostfile=hostfile,
        )
    result = source.noted_in(result)
    try:  # files first, since the reader of the screen's output may be gone; and the screen whatever happens
        failed = outputs.write(instance, result, workers)
    finally:
        show_result(result, instance)
        if kept is not None and result.feasible:
            show_changes(instance, kept, result)
        show_lateness(instance, result)
    if not result.feasible:
        print(f"\nTo see which limits clash: {source.command('explain')}")
    elif keep and outputs.results:
        print(f"\nTo check this plan: {source.command('check', outputs.results[0])}")
    if status := exit_status(result.stopped_by, failed or FAILED * (not result.feasible)):
        raise typer.Exit(status)


def _parse_settings(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"--set: expected NAME=VALUE, not {quoted(pair)}")
    return {name.strip(): value.strip() for name, _, value in (pair.partition("=") for pair in pairs)}
