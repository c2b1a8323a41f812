"""Running all contenders' races side by side, on one pool of workers."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import optuna

from ...files import StrPath, ensure_writable, refuse_overwriting
from ...parallel.pool import Failure
from ..execution import Executor, Workers
from ..plan import Run
from ..runner import StudyProgress
from ..store import Store
from .journal import Journal
from .plan import plan_tuning
from .race import Answers, Race
from .report import TUNED, write_tuning


@dataclass(frozen=True)
class TuningOutcome:
    ran: int
    reused: int
    failures: dict[str, str]
    summary: str
    study: Path
    report: Path


def tune(
    spec: StrPath,
    output: StrPath,
    *,
    instances: StrPath | None = None,
    workers: int | None = None,
    backend: str | None = None,
    hostfile: StrPath | None = None,
    callback: Callable[[StudyProgress], object] | None = None,
) -> TuningOutcome:
    """Tune each contender that has ranges, and write the study with the tuned values into `output`."""
    folder = Path(output)
    with _optuna_quiet():
        plan = plan_tuning(Path(spec), None if instances is None else Path(instances))
        refuse_overwriting([spec], [folder / TUNED])
        store, journal = Store(folder), Journal(folder)
        ensure_writable(folder / TUNED)
        races = [Race(candidate, plan, journal) for candidate in plan.candidates]
        at_once = [run for candidate in plan.candidates for run in candidate.training] * plan.tuning.batch
        with Executor(store, at_once, plan.code.sources, Workers(workers, backend, hostfile)) as executor:
            meeting = _Meeting(races, len(races) * plan.tuning.runs, store, executor, callback or (lambda news: None))
            meeting.hold()
        summary = write_tuning(plan, races, meeting.failures, folder)
    return TuningOutcome(meeting.ran, meeting.reused, meeting.failures, summary, folder / TUNED, folder / "report.html")


class _Meeting:
    """Gathers what the races need next, and answers it from the store or else from the workers."""

    def __init__(
        self, races: list[Race], total: int, store: Store, executor: Executor, tell: Callable[[StudyProgress], object]
    ) -> None:
        self.ran = self.reused = 0
        self.failures: dict[str, str] = {}
        self._races, self._total, self._store, self._executor, self._tell = races, total, store, executor, tell
        self._answers: Answers = {}
        self._began = time.monotonic()

    def hold(self) -> None:
        wanted = {steps: next(steps) for steps in (race.steps() for race in self._races)}
        while wanted:
            self._answer([run for runs in wanted.values() for run in runs])
            for steps in list(wanted):
                del wanted[steps]
                with suppress(StopIteration):
                    wanted[steps] = steps.send(self._answers)
        self._tell(StudyProgress(self._total, self._total, None))

    def _answer(self, runs: list[Run]) -> None:
        new = {run.key: run for run in runs if run.key not in self._answers}
        stored = {key: found.result for key, run in new.items() if (found := self._store.load(run))}
        self._answers |= stored
        self.reused += len(stored)
        missing = [run for key, run in new.items() if key not in stored]
        spent = sum(race.spent for race in self._races) + len(runs) - len(missing)
        for done, (run, answer) in enumerate(self._executor.perform(missing), spent + 1):
            if isinstance(answer, Failure):
                self._answers[run.key], self.failures[f"{run} (run {run.key})"] = answer, answer.text
            else:
                self._answers[run.key], self.ran = answer.result, self.ran + 1
            each = (time.monotonic() - self._began) / (self.ran + len(self.failures))
            self._tell(StudyProgress(done, self._total, each * (self._total - done)))


@contextmanager
def _optuna_quiet() -> Iterator[None]:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
