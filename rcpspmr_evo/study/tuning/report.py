"""What a tuning leaves: the study with the tuned values, every trial, and which parameters mattered."""

import os
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import msgspec
import optuna
import tomlkit

from ...files import write_atomically
from ...formats.table import csv_file
from .. import markup, page
from ..contenders import name_of
from ..markup import Table
from .plan import TuningPlan
from .race import Race

TUNED = "tuned.toml"
_FEWEST_FOR_IMPORTANCE = 10


def write_tuning(plan: TuningPlan, races: list[Race], failures: dict[str, str], folder: Path) -> str:
    """Returns the tables in Markdown."""
    write_atomically(folder / TUNED, _tuned_study(plan, races, folder))
    write_atomically(folder / "trials.csv", csv_file.render(_trial_rows(races)))
    tables = [_outcomes(races), _parameters(races)]
    page.write_tables(tables, folder)
    training = plan.candidates[0].training
    opening = [
        f"Each contender had a budget of {plan.tuning.runs} runs. A whole trial is {len(training)} of them, on "
        f"{len({run.case.fingerprint for run in training})} training instances, with {page.budgets_of(training)}.",
        f"Gains on the training instances flatter. Run {TUNED} to see what holds on the test instances.",
    ]
    sections = [*page.failure_sections(failures), *map(page.table_section, tables)]
    write_atomically(folder / "report.html", page.render(f"Tuning: {plan.name}", opening, [], sections))
    return "\n\n".join(map(markup.markdown, tables))


def _tuned_study(plan: TuningPlan, races: list[Race], folder: Path) -> str:
    tuned = {race.candidate.name: race.candidate.entry_with(race.best.values) for race in races}
    code, instances = (_path_from(folder, start) for start in plan.folders)
    spec = msgspec.structs.replace(plan.spec, name=plan.name, tuning=None, code_folder=code, instance_folder=instances)
    fields = {"format": spec.format, **msgspec.to_builtins(spec)}
    fields["instances"] = [{"path": entry} if isinstance(entry, str) else entry for entry in fields["instances"]]
    fields["algorithms"] = [_inline(msgspec.to_builtins(tuned.get(name_of(entry), entry))) for entry in plan.entries]
    return (
        f"# Written by rcpspmr tune, with {plan.tuning.runs} training runs for each contender.\n{tomlkit.dumps(fields)}"
    )


def _path_from(folder: Path, target: Path) -> str:
    try:
        return Path(os.path.relpath(target.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return target.resolve().as_posix()


def _inline(entry: dict[str, Any]) -> dict[str, Any]:
    """One line for each field. A list that is one value goes in a list of its own, or it would make a grid."""

    def table(values: dict[str, Any]) -> Any:
        written = tomlkit.inline_table()
        for key, value in values.items():
            written[key] = (
                table(value)
                if key in entry.get("operators", ()) and isinstance(value, dict)
                else ([value] if isinstance(value, list) else value)
            )
        return written

    return {key: table(value) if isinstance(value, dict) else value for key, value in entry.items()}


def _outcomes(races: list[Race]) -> Table:
    rows = []
    for race in races:
        states = Counter(trial.state for trial in race.trials)
        counts = [len(race.trials), states["pruned"], states["refused"] + states["failed"], race.spent]
        rows.append([race.candidate.name, *counts, race.trials[0].score - race.best.score])
    columns = {"Algorithm": "s", "Trials": "d", "Dropped early": "d", "Failed": "d", "Runs": "d", "Gain %": "z.2f"}
    note = "The gain is that of the best trial over the starting values, as the mean of the training runs."
    return Table("tuning", "Trials", note, columns, rows)


def _parameters(races: list[Race]) -> Table:
    rows = []
    for race in races:
        shares = _importances(race)
        for parameter, values in sorted(race.candidate.ranges.items(), key=lambda item: -shares.get(str(item[0]), 0)):
            tuned, share = race.best.values[str(parameter)], shares.get(str(parameter))
            rows.append([race.candidate.name, str(parameter), str(values), _text(values.start), _text(tuned), share])
    columns = {"Algorithm": "s", "Parameter": "s", "Range": "s", "Start": "s", "Tuned": "s", "Importance %": ".0f"}
    note = (
        "Importance is by PED-ANOVA: how much a parameter sets the best quarter of the trials apart from the rest, "
        f"on the runs that every trial got. It is a rough guide, and needs {_FEWEST_FOR_IMPORTANCE} trials that differ."
    )
    return Table("parameters", "Which parameters mattered", note, columns, rows)


def _importances(race: Race) -> dict[str, float]:
    judged = race.first_impressions()
    if len(judged) < _FEWEST_FOR_IMPORTANCE or len({score for _, score in judged}) == 1:
        return {}
    study = optuna.create_study()
    for values, score in judged:
        study.add_trial(optuna.create_trial(params=values, distributions=race.distributions, value=score))
    evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=0.25)
    with warnings.catch_warnings(action="ignore"):
        shares = optuna.importance.get_param_importances(study, evaluator=evaluator)
    return {name: 100 * share for name, share in shares.items()}


def _trial_rows(races: list[Race]) -> list[list[Any]]:
    names = list(dict.fromkeys(name for race in races for name in race.distributions))
    rows: list[list[Any]] = [["algorithm", "trial", "state", "runs", "score_percent", *names, "cause"]]
    for race in races:
        for number, trial in enumerate(race.trials):
            score = round(trial.score, 6) if trial.scores else None
            values = [
                _text(trial.values[name]) if isinstance(trial.values.get(name), bool) else trial.values.get(name)
                for name in names
            ]
            cause = trial.cause.rpartition("\n")[2]
            rows.append([race.candidate.name, number, trial.state, len(trial.scores), score, *values, cause])
    return rows


def _text(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
