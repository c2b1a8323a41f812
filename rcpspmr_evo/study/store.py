"""A study's folder: one result file for each finished run, named after everything that shaped it.

Such a file is an ordinary result, which `rcpspmr check` reads, with a field `run` of format
`rcpsp-mr-run/1`. Nothing is ever deleted, so going back to an earlier spec finds its runs again.
Every file is written in one step and by one run, so several processes may share a folder.
"""

import dataclasses
import hashlib
import json
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files import ensure_writable, read_text, write_atomically
from ..formats import json_text, result_json
from ..model.result import Result
from .plan import Run

FORMAT = "rcpsp-mr-run/1"
SOURCE = "rcpspmr-evo source"
_PACKAGES = ("rcpspmr-evo", "deap", "numba", "numpy", "ortools", "pyswarms", "scoop")


@cache
def versions() -> dict[str, str]:
    """With a digest of our own source, since a checkout changes while its version number stays."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    source = hashlib.sha256(b"\0".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)).hexdigest()
    packages = {package: version(package) for package in _PACKAGES}
    return {"python": platform.python_version(), **packages, SOURCE: source[:8]}


class Finished(NamedTuple):
    result: Result
    versions: dict[str, str]

    def slim(self) -> "Finished":
        """Without the schedules, which no report needs and which would fill the memory."""
        front = [dataclasses.replace(point, schedule=[], routes={}, orders=[]) for point in self.result.front]
        return self._replace(result=dataclasses.replace(self.result, schedule=[], routes={}, orders=[], front=front))


class Store:
    def __init__(self, folder: Path) -> None:
        self._runs, self._failures = folder / "runs", folder / "failures"
        try:
            self._runs.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
        for probe in (folder / "report.html", self._runs / "run.json"):
            ensure_writable(probe)

    def listing(self) -> tuple[set[str], set[str]]:
        """The keys of the finished and of the failed runs. Listing makes a network file system look afresh."""
        # Failures first: a run that succeeds writes its result before its old failure goes.
        failed = {path.stem for path in self._failures.glob("*.txt")}
        return {path.stem for path in self._runs.glob("*.json")}, failed

    def load(self, run: Run) -> Finished | None:
        """None if the run is missing, or its file is damaged or out of date and the run must be done again."""
        try:
            document = json_text.parse(read_text(self._runs / f"{run.key}.json"), result_json.FORMAT)
            about = document.get("run")
            if not isinstance(about, dict) or about.get("format") != FORMAT:
                return None
            if about.get("identity") != json.loads(json.dumps(run.identity)):
                return None
            if about.get("imports", run.contender.imports) != run.contender.imports:
                return None
            stated = about["versions"] if isinstance(about.get("versions"), dict) else {}
            return Finished(result_json.from_document(document), {key: str(stated[key]) for key in stated}).slim()
        except InputError:
            return None

    def save(self, run: Run, finished: Finished) -> None:
        about = {
            "format": FORMAT,
            "contender": run.contender.name,
            "instance": run.case.name,
            "identity": run.identity,
            "versions": finished.versions,
        } | ({"imports": run.contender.imports} if run.contender.imports else {})
        document = {**result_json.to_document(finished.result), "run": about}
        write_atomically(self._runs / f"{run.key}.json", json_text.render(document))
        (self._failures / f"{run.key}.txt").unlink(missing_ok=True)

    def load_failure(self, run: Run) -> str | None:
        with suppress(InputError):
            return read_text(self._failures / f"{run.key}.txt").partition("\n\n")[2].rstrip()
        return None

    def save_failure(self, run: Run, text: str) -> None:
        self._failures.mkdir(exist_ok=True)
        write_atomically(self._failures / f"{run.key}.txt", f"{run}\n\n{text}\n")
