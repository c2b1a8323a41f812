"""The files that a command writes. One that fails costs neither the others nor the result."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..errors import InputError, RunError
from ..files import check_picture_path, refuse_overwriting
from ..formats import PROJECT_OUTPUTS, RESULT_OUTPUTS, check_output, write_result
from ..model.instance import Instance
from ..model.result import Result
from .options import BAD_INPUT, FAILED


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
            check_output(path, RESULT_OUTPUTS)
        for path in self.pictures.values():
            check_picture_path(path)

    def write(self, instance: Instance, result: Result) -> int:
        """Returns an exit status."""
        jobs: dict[Path, Callable[[], None]] = {}
        for path in sorted(self.files, key=lambda path: path not in self.results):
            if result.feasible or path in self.results:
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

    if not result.feasible or (kind == "front" and not result.front):
        print(f"{path} is not drawn: the result has no {'front' if result.feasible else 'schedule'}", file=sys.stderr)
    elif kind in ("convergence", "front"):
        getattr(plot, f"plot_{kind}")(result, path)
    else:
        getattr(plot, f"plot_{kind}")(instance, result, path)
