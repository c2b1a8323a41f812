"""Running what is missing of a study."""

import dataclasses
import pickle
import time
import traceback
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cloudpickle

from ..files import StrPath
from ..model.result import Result
from ..parallel import available_cores, open_pool
from ..parallel.pool import Failure
from ..registry import find_algorithm, uses_threads
from ..solver import solve
from .contenders import Contender
from .plan import Run, plan_study
from .store import Store, versions
from .user_code import module_from

_Task = tuple[str, str, int, dict[str, Any], int]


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


def run_study(
    spec: StrPath,
    output: StrPath,
    *,
    instances: StrPath | None = None,
    workers: int | None = None,
    backend: str | None = None,
    hostfile: StrPath | None = None,
    callback: Callable[[StudyProgress], object] | None = None,
) -> StudyOutcome:
    """Do the runs of a study file that `output` does not hold yet, and write the report there.

    The spec's instance paths start from `instances`, or else from its own folder.
    """
    study = plan_study(Path(spec), None if instances is None else Path(instances))
    store, tell = Store(Path(output)), callback or (lambda progress: None)
    results = {run.key: _slim(result) for run in study.runs if (result := store.load(run)) is not None}
    missing = list({run.key: run for run in study.runs if run.key not in results}.values())
    reused, total, failures = len(results), len(results) + len(missing), {}
    tell(StudyProgress(reused, total, None))
    if missing:
        if workers is None and backend is None:
            workers = max(1, min(available_cores() // study.threads, len(missing)))
        with open_pool(workers, backend, hostfile) as pool:
            forecast = _Forecast(missing)
            for done, (index, answer) in enumerate(pool.run(*_job_and_tasks(missing, study.sources)), reused + 1):
                run, complaint = missing[index], ""
                if isinstance(answer, Failure):
                    failures[str(run)], complaint = answer.text, f"{run} failed:\n{answer.text}"
                    store.save_failure(run, answer.text)
                else:
                    store.save(run, *answer)
                    results[run.key] = _slim(answer[0])
                tell(StudyProgress(done, total, forecast.after(run), complaint))

    from .report import write_report

    summary = write_report(study, results, failures, Path(output))
    return StudyOutcome(len(missing) - len(failures), reused, failures, summary, Path(output) / "report.html")


def _slim(result: Result) -> Result:
    return dataclasses.replace(result, schedule=[], routes={}, front=[])


def _job_and_tasks(runs: list[Run], sources: dict[str, bytes]) -> tuple[Callable[[_Task], Any], list[_Task]]:
    """The instances go to each worker once, packed, and a worker unpacks only those that it gets."""
    cases = {run.case.fingerprint: run.case for run in runs}
    packed = {key: zlib.compress(pickle.dumps(case.instance), 1) for key, case in cases.items()}
    contenders = cloudpickle.dumps({run.contender.name: run.contender for run in runs})
    job = partial(_perform, packed, sources, contenders)
    return job, [(run.case.fingerprint, run.contender.name, run.seed, run.limits, run.threads) for run in runs]


def _perform(packed: dict[str, bytes], sources: dict[str, bytes], contenders: bytes, task: _Task) -> Any:
    fingerprint, name, seed, limits, threads = task
    for path, source in sources.items():
        module_from(path, source)
    instance, contender = pickle.loads(zlib.decompress(packed[fingerprint])), pickle.loads(contenders)[name]
    try:
        toolbox = contender.toolbox(instance)
        result = solve(
            instance,
            contender.algorithm,
            seed=seed,
            settings=contender.settings,
            toolbox=toolbox,
            workers=_workers(contender, toolbox, threads),
            **limits,
        )
    except (Exception, SystemExit):
        return Failure(traceback.format_exc().rstrip())
    if result.stopped_by in ("interrupt", "terminate"):
        raise KeyboardInterrupt  # a run that was cut short must not be stored as finished
    return dataclasses.replace(result, logbook=None), versions()


def _workers(contender: Contender, toolbox: Any, threads: int) -> int:
    """A run may use threads, but starts no processes of its own."""
    function = find_algorithm(contender.algorithm) if isinstance(contender.algorithm, str) else contender.algorithm
    return threads if uses_threads(function, toolbox) else 1


class _Forecast:
    """The time left, with runs weighed by their budgets."""

    def __init__(self, runs: list[Run]) -> None:
        self._began, self._done, self._left = time.monotonic(), 0.0, sum(map(self._weight, runs))

    def after(self, run: Run) -> float:
        self._done += self._weight(run)
        self._left -= self._weight(run)
        return max(self._left, 0) * (time.monotonic() - self._began) / self._done

    @staticmethod
    def _weight(run: Run) -> float:
        return run.limits.get("time_limit") or run.limits.get("evaluations", 30_000) / 30_000
