"""The files that a command writes. One that fails costs neither the others nor the result."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..errors import InputError, RunError
from ..files import check_picture_path, refuse_overwriting, write_atomically
from ..formats import PROJECT_OUTPUTS, RESULT_OUTPUTS, check_output, explanation_json, write_result
from ..model.explanation import Explanation
from ..model.instance import Instance
from ..model.result import Result
from .options import BAD_INPUT, FAILED

PAGE = ".html"


@dataclass
class Outputs:
    files: list[Path]
    pictures: dict[str, Path]
    """By the name of the function in `plot`, without its prefix."""

    @property
    def results(self) -> list[Path]:
        """The files that can be read as a result again."""
        return [path for path in self.files if (path.suffix.lower() or ".json") in PROJECT_OUTPUTS]

    def check(self, source: Path, checkpoint: Path | None) -> None:
        """Before the search, so that no time is spent in vain."""
        refuse_overwriting([source], [*self.files, *self.pictures.values(), *filter(None, [checkpoint])])
        for path in self.files:
            check_output(path, (*RESULT_OUTPUTS, PAGE))
        for path in self.pictures.values():
            check_picture_path(path)

    def write(self, instance: Instance, result: Result, workers: int | None) -> int:
        """Returns an exit status."""
        jobs: dict[Path, Callable[[], None]] = {}
        for path in sorted(self.files, key=lambda path: path not in self.results):
            if result.feasible and path.suffix.lower() == PAGE:
                jobs[path] = partial(_write_page, instance, result, path, workers)
            elif result.feasible or path in self.results:
                jobs[path] = partial(write_result, result, path, instance)
            else:
                print(f"{path} is not written: the result has no schedule", file=sys.stderr)
        jobs.update((path, partial(_draw, kind, instance, result, path)) for kind, path in self.pictures.items())
        failed = write_each(jobs.items())
        if failed and result.feasible and all(path in failed for path in self.results):
            _rescue(result)
        return max(failed.values(), default=0)


def write_each(jobs: Iterable[tuple[Path, Callable[[], None]]]) -> dict[Path, int]:
    """Returns an exit status for each file that failed."""
    failed = {}
    for path, job in jobs:
        try:
            job()
        except Exception as error:
            expected = isinstance(error, InputError | RunError)
            message = str(error) if expected and str(path) in str(error) else f"{path} is not written: {error}"
            print(f"error: {message}", file=sys.stderr)
            failed[path] = BAD_INPUT if isinstance(error, InputError) else FAILED
    return failed


def write_explanation(instance: Instance, explanation: Explanation, path: Path) -> None:
    if path.suffix.lower() != PAGE:
        write_atomically(path, explanation_json.render(explanation))
    elif explanation.result.feasible:
        from ..report import write_page

        write_page(instance, explanation, path)
    else:
        print(f"{path} is not written: the project has no schedule", file=sys.stderr)


def _write_page(instance: Instance, result: Result, path: Path, workers: int | None) -> None:
    """The routes are compared for about as long again as the search took."""
    from ..explanation import explain_search

    write_explanation(instance, explain_search(instance, result, min(max(result.seconds, 5), 30), workers), path)


def _rescue(result: Result) -> None:
    try:
        handle, path = tempfile.mkstemp(prefix="rcpspmr-result-", suffix=".json")
        os.close(handle)
        write_result(result, path)
    except (OSError, InputError):
        return  # it is still on the screen
    print(f"The result is saved as {path}; --start takes it up again.", file=sys.stderr)


def _draw(kind: str, instance: Instance, result: Result, path: Path) -> None:
    from .. import plot

    lacking = {"schedule": not result.feasible, "front": kind == "front" and not result.front}
    lacking["orders"] = kind == "stock" and not result.orders
    if any(lacking.values()):
        print(f"{path} is not drawn: the result has no {max(lacking, key=lacking.__getitem__)}", file=sys.stderr)
    elif kind in ("convergence", "front"):
        getattr(plot, f"plot_{kind}")(result, path)
    else:
        getattr(plot, f"plot_{kind}")(instance, result, path)
