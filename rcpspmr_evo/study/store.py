"""A study's folder: one result file for each finished run, named after everything that shaped it.

Such a file is an ordinary result, which `rcpspmr check` reads, with a field `run` of format
`rcpsp-mr-run/1`. Nothing is ever deleted, so going back to an earlier spec finds its runs again.
"""

import json
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ..errors import InputError
from ..files import ensure_writable, read_text, write_atomically
from ..formats import json_text, result_json
from ..model.result import Result
from .plan import Run

FORMAT = "rcpsp-mr-run/1"
_PACKAGES = ("rcpspmr-evo", "deap", "numba", "numpy", "ortools", "pyswarms", "scoop")


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{package: version(package) for package in _PACKAGES}}


class Store:
    def __init__(self, folder: Path) -> None:
        self._runs, self._failures = folder / "runs", folder / "failures"
        try:
            self._runs.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
        for probe in (folder / "report.html", self._runs / "run.json"):
            ensure_writable(probe)

    def load(self, run: Run) -> Result | None:
        """None if the run is missing, or its file is damaged and the run must be done again."""
        try:
            document = json_text.parse(read_text(self._runs / f"{run.key}.json"), result_json.FORMAT)
            stored = document.get("run")
            sound = isinstance(stored, dict) and stored.get("format") == FORMAT
            matches = sound and stored.get("identity") == json.loads(json.dumps(run.identity))  # type: ignore[union-attr]
            return result_json.from_document(document) if matches else None
        except InputError:
            return None

    def save(self, run: Run, result: Result, used: dict[str, str]) -> None:
        about = {
            "format": FORMAT,
            "contender": run.contender.name,
            "instance": run.case.name,
            "identity": run.identity,
            "versions": used,
        }
        write_atomically(
            self._runs / f"{run.key}.json",
            json_text.render({**result_json.to_document(result), "run": about}),
        )
        (self._failures / f"{run.key}.txt").unlink(missing_ok=True)

    def save_failure(self, run: Run, text: str) -> None:
        self._failures.mkdir(exist_ok=True)
        write_atomically(self._failures / f"{run.key}.txt", f"{run}\n\n{text}\n")
