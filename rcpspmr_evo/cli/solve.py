"""The `solve` command."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from ..errors import InputError, quoted
from .options import FAILED, INTERRUPTED, TERMINATED, Backend, Hostfile, InstanceFile, Overhead

if TYPE_CHECKING:
    from ..model.instance import Instance
    from ..model.result import Result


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
    output: Annotated[list[Path] | None, _file("Write the result as .json, .xlsx or .csv. May be repeated.")] = None,
    plot: Annotated[Path | None, _file("Draw the Gantt chart, as .png, .svg or .pdf.")] = None,
    plot_load: Annotated[Path | None, _file("Draw each resource's load against its capacity.")] = None,
    plot_network: Annotated[Path | None, _file("Draw the activity network with the chosen routes.")] = None,
    plot_convergence: Annotated[Path | None, _file("Draw the best cost over time.")] = None,
    plot_front: Annotated[Path | None, _file("Draw nsga2's trade-off between duration and cost.")] = None,
) -> None:
    """Find a cheap schedule, check it, and print it."""
    from ..checker import check
    from ..files import check_picture_path, refuse_overwriting
    from ..formats import check_output, read, read_result, write_result

    asked = {
        "gantt": plot,
        "load": plot_load,
        "network": plot_network,
        "convergence": plot_convergence,
        "front": plot_front,
    }
    pictures = {kind: path for kind, path in asked.items() if path is not None}
    outputs, settings = output or [], _parse_settings(setting or [])
    instance, earlier = read(file, overhead=overhead), read_result(start) if start else None
    for path in outputs:
        check_output(path)
    for path in pictures.values():
        check_picture_path(path)
    refuse_overwriting([file], [*outputs, *pictures.values(), *filter(None, [checkpoint])])
    if earlier is not None and earlier.feasible and (faults := check(instance, earlier)):
        raise InputError(f"{start}: this is no correct schedule for {file}: {faults[0]}")

    from ..solver import solve
    from .display import show_result
    from .progress import compile_notice, search_progress

    with compile_notice(), search_progress(algorithm) as callbacks:
        result = solve(
            instance,
            algorithm,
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
    try:  # files first, since the reader of the screen's output may be gone; and the screen whatever happens
        for path in outputs:
            write_result(result, path, instance)
        _draw(instance, result, pictures)
    finally:
        show_result(result)
    if status := {"interrupt": INTERRUPTED, "terminate": TERMINATED}.get(
        result.stopped_by, FAILED * (not result.feasible)
    ):
        raise typer.Exit(status)


def _parse_settings(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"--set: expected NAME=VALUE, not {quoted(pair)}")
    return {name.strip(): value.strip() for name, _, value in (pair.partition("=") for pair in pairs)}


def _draw(instance: "Instance", result: "Result", pictures: dict[str, Path]) -> None:
    for kind, path in pictures.items():
        from .. import plot

        if not result.feasible or (kind == "front" and not result.front):
            print(
                f"{path} is not drawn: the result has no {'front' if result.feasible else 'schedule'}",
                file=sys.stderr,
            )
        elif kind in ("convergence", "front"):
            getattr(plot, f"plot_{kind}")(result, path)
        else:
            getattr(plot, f"plot_{kind}")(instance, result, path)
