"""Running what is missing of a study, or of one share of it."""

import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..files import StrPath
from ..parallel.pool import Failure
from .execution import Executor, Workers
from .parameters import SETTINGS, parameters_of
from .plan import Run, Study, plan_study
from .shares import Share, parse_share
from .spec import AlgorithmEntry, read_spec
from .store import SOURCE, Finished, Store


@dataclass(frozen=True)
class StudyProgress:
    done: int
    total: int
    seconds_left: float | None
    failure: str = ""


@dataclass(frozen=True)
class StudyOutcome:
    ran: int
    reused: int
    failures: dict[str, str]
    """By run: its traceback."""
    summary: str
    """The main table, in Markdown."""
    report: Path
    verdict: str = ""
    """The report's opening sentences and its notices, one on each line."""
    waiting: int = 0
    """How many runs of other shares are missing. The report is written only when none is."""


def run_study(
    spec: StrPath,
    output: StrPath,
    *,
    instances: StrPath | None = None,
    workers: int | None = None,
    backend: str | None = None,
    hostfile: StrPath | None = None,
    callback: Callable[[StudyProgress], object] | None = None,
    share: str | None = None,
) -> StudyOutcome:
    """Do the runs of a study file that `output` does not hold yet, and write the report there.

    The spec's instance paths start from `instances`, or else from its own folder. With `share="K/N"`, only the
    K-th of N parts is done, and whichever part ends last writes the report.
    """
    part = Share(1, 1) if share is None else parse_share(share)
    source, folder = Path(spec), None if instances is None else Path(instances)
    study = plan_study(source, folder)
    store, tell = Store(Path(output)), callback or (lambda progress: None)
    study = _as_first_run(source, folder, study, store)
    distinct = list({run.key: run for run in study.runs}.values())
    ours = part.of(distinct)
    finished = {run.key: stored for run in ours if (stored := store.load(run)) is not None}
    missing, reused, failures = [run for run in ours if run.key not in finished], len(finished), {}
    if ours:
        tell(StudyProgress(reused, len(ours), None))
    with Executor(store, missing, study.sources, Workers(workers, backend, hostfile)) as executor:
        forecast = _Forecast(missing)
        for done, (run, answer) in enumerate(executor.perform(missing), reused + 1):
            complaint = ""
            if isinstance(answer, Failure):
                failures[str(run)], complaint = answer.text, f"{run} failed:\n{answer.text}"
            else:
                finished[run.key] = answer
            tell(StudyProgress(done, len(ours), forecast.after(run), complaint))
    summary, verdict, waiting = _report_if_complete(study, distinct, finished, store, Path(output))
    report = Path(output) / "report.html"
    return StudyOutcome(len(missing) - len(failures), reused, failures, summary, report, verdict, waiting)


def _report_if_complete(
    study: Study, runs: list[Run], finished: dict[str, Finished], store: Store, folder: Path
) -> tuple[str, str, int]:
    """Each share looks after storing its last run, so the last to end sees them all."""
    while True:
        stored, failed = store.listing()
        if waiting := sum(run.key not in stored and run.key not in failed for run in runs):
            return "", "", waiting
        finished |= {run.key: found for run in runs if run.key not in finished and (found := store.load(run))}
        rest = [run for run in runs if run.key not in finished]
        failures = {str(run): text for run in rest if (text := store.load_failure(run)) is not None}
        if len(failures) < len(rest):  # a damaged file, which its own share will replace
            return "", "", len(rest) - len(failures)

        from .report import write_report

        summary, verdict = write_report(study, finished, failures, folder)
        # Another share may have repeated a failed run meanwhile, and ours must not be the last word then.
        if (store.listing()[0] - stored).isdisjoint(run.key for run in rest):
            return summary, verdict, 0


def _as_first_run(spec: Path, instances: Path | None, study: Study, store: Store) -> Study:
    """The first release passed a keyword's list whole. A folder with such runs keeps that meaning."""
    entries = [entry for entry in read_spec(spec).algorithms if isinstance(entry, AlgorithmEntry)]
    keywords = [value for entry in entries for key, value in parameters_of(entry).items() if key.owner != SETTINGS]
    if not any(isinstance(value, list) for value in keywords) or not store.listing()[0]:
        return study
    try:
        with warnings.catch_warnings(action="ignore"):  # the files' notes have been given once
            whole = plan_study(spec, instances, keyword_grids=False)
    except InputError:
        return study
    planned = {run.key for run in study.runs}
    stored = (store.load(run) for run in whole.runs if run.key not in planned)
    if not any(each is not None and SOURCE not in each.versions for each in stored):
        return study
    warnings.warn("this folder's runs were given a keyword's list whole, so it makes no grid here", stacklevel=3)
    return whole


class _Forecast:
    """The time left, with runs weighed by their budgets."""

    def __init__(self, runs: list[Run]) -> None:
        self._began, self._done, self._left = time.monotonic(), 0.0, sum(run.weight for run in runs)

    def after(self, run: Run) -> float:
        self._done += run.weight
        self._left -= run.weight
        return max(self._left, 0) * (time.monotonic() - self._began) / self._done
