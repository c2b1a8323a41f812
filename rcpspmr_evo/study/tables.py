"""The report's tables of results, as data."""

import inspect
import math
from collections.abc import Callable
from statistics import fmean, stdev
from typing import Any

from .contenders import Contender
from .findings import Findings, Key, Outcome, mean_of
from .markup import Table
from .measures import objective_sign
from .page import budgets_of
from .parameters import functions_of, table_of
from .statistics import margin

_GAP_NOTES = {
    "cost": "The gap is to the listed best known cost, or else a listed lower bound, or else the best of any run.",
    "objective": "The gap is that of the objective, to its best value in any run.",
    "hypervolume": "The gap is how far a run's hypervolume falls short of that of all runs' fronts together.",
}


def tidy_rows(findings: Findings) -> list[list[Any]]:
    """One row for each run."""
    records = [_record(outcome, findings) for outcome in findings.outcomes()]
    header = list(records[0]) if records else ["set", "instance", "algorithm", "seed", "status"]
    return [header, *([_finite(value) for value in record.values()] for record in records)]


def _record(outcome: Outcome, findings: Findings) -> dict[str, Any]:
    run, result, standard = outcome.run, outcome.result, outcome.standard
    sign = _sign(findings, outcome)
    return {
        "set": run.case.group,
        "instance": run.case.name,
        "algorithm": run.contender.name,
        "seed": run.seed,
        "status": result.status,
        "total_cost": result.total_cost,
        "makespan": result.makespan,
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "best_known": sign * standard.best,
        "gap_percent": None if standard.infeasible else round(outcome.gap, 6),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "seconds_to_best": outcome.seconds_to_best,
        "file": f"runs/{run.key}.json",
        "gap_to": sign * standard.reference,
        "improve_decodes": outcome.improve_decodes,
        "known_infeasible": int(standard.infeasible),
    } | ({"hypervolume": -outcome.value} if findings.study.measure == "hypervolume" else {})


def summary(findings: Findings) -> Table:
    rows = [
        {"Set": group, "Algorithm": name, **_summary_row(findings, keys, name)}
        for group, keys in findings.groups.items()
        for name in findings.ranked(keys)
    ]
    columns = {"Set": "s", "Algorithm": "s", "Instances": "d", "Runs": "d", "No schedule": "d", "Hypervolume": ".4f"}
    columns |= {"Gap %": "z.2f", "±": ".2f", "Above bound %": "z.2f", "At best %": ".0f", "Feasible %": ".0f"}
    columns |= {"Proved %": ".0f", "Proved infeasible %": ".0f", "Evaluations": ",.0f", "Decoded by improve": ",.0f"}
    columns |= {"Time to best": ".2f", "Seconds": ".2f"}
    unused = ["Above bound %"] * (findings.study.measure != "cost")
    unused += [name for name in ("Hypervolume", "Proved infeasible %") if all(row[name] is None for row in rows)]
    unused += [name for name in ("No schedule", "Decoded by improve") if not any(row[name] for row in rows)]
    columns = {name: spec for name, spec in columns.items() if name not in unused}
    note = (
        f"Best first: by the share of runs with an answer, then by the mean gap of those with a schedule. "
        f"{_GAP_NOTES[findings.study.measure]} ± gives its 95% interval over the instances. The bound is the highest "
        "that is listed or that any run proved; instances with 0 between it and a cost are left out of that column. "
        "On an infeasible instance the answer is a proof: it counts as proved and at best, and not in Feasible."
    )
    if any(standard.reference == 0 for standard in findings.standards.values()):
        note += " Where a gap is to 0, it is in percent of the value farthest from 0 on that instance."
    return Table("summary", "Summary", note, columns, [[row[name] for name in columns] for row in rows])


def _summary_row(findings: Findings, keys: list[Key], name: str) -> dict[str, Any]:
    outcomes, gaps = findings.outcomes(keys, name), findings.gap_sample(keys, name)
    solvable = [outcome for outcome in outcomes if not outcome.standard.infeasible]
    infeasible = [outcome for outcome in outcomes if outcome.standard.infeasible]
    return {
        "Instances": len(findings.shared(keys, [name])),
        "Runs": len(outcomes),
        "No schedule": sum(not outcome.result.feasible for outcome in solvable),
        "Hypervolume": mean_of(-each.value for each in outcomes if findings.study.measure == "hypervolume"),
        "Gap %": mean_of(gaps),
        "±": margin(gaps),
        "Above bound %": mean_of(outcome.above_bound for outcome in solvable),
        "At best %": _share(outcomes, lambda outcome: outcome.at_best),
        "Feasible %": _share(solvable, lambda outcome: outcome.result.feasible),
        "Proved %": _share(outcomes, lambda outcome: outcome.proved),
        "Proved infeasible %": _share(infeasible, lambda outcome: outcome.proved),
        "Evaluations": mean_of(outcome.result.evaluations for outcome in outcomes),
        "Decoded by improve": mean_of(outcome.improve_decodes for outcome in outcomes),
        "Time to best": mean_of(outcome.seconds_to_best for outcome in outcomes),
        "Seconds": mean_of(outcome.result.seconds for outcome in outcomes),
    }


def by_instance(findings: Findings) -> Table:
    measure = findings.study.measure
    own_objective = measure == "cost" and any(outcome.result.objective is not None for outcome in findings.outcomes())
    rows = [
        [*key, name, *_instance_row(findings, runs), *[mean_of(each.result.objective for each in runs)] * own_objective]
        for key, cell in findings.cells.items()
        for name, runs in cell.items()
    ]
    best, mean = (".10g", "z.1f") if measure == "cost" else (".6g", ".6g")
    columns = {"Set": "s", "Instance": "s", "Algorithm": "s", "Found": "s", "Best": best, "Mean": mean, "SD": mean}
    columns |= {"Gap %": "z.2f", "Time to best": ".2f", "Bound" if measure == "cost" else "Cost bound": ".10g"}
    columns |= {"Objective": ".1f"} if own_objective else {}
    what = "Total cost" if measure == "cost" else f"The {measure}"
    note = f"{what} over the seeds that found a schedule. Times are in seconds."
    return Table("instances", "By instance", note, columns, rows)


def _instance_row(findings: Findings, runs: list[Outcome]) -> list[Any]:
    standard, sign = runs[0].standard, _sign(findings, runs[0])
    values = sorted(outcome.value for outcome in runs if math.isfinite(outcome.value))
    shown = [sign * value for value in values]
    return [
        f"{sum(outcome.answered for outcome in runs)}/{len(runs)}{' proved infeasible' * standard.infeasible}",
        shown[0] if shown else None,
        mean_of(shown),
        stdev(shown) if len(shown) > 1 else None,
        mean_of(map(standard.gap, values)),
        mean_of(outcome.seconds_to_best for outcome in runs),
        None if standard.infeasible else standard.bound,
    ]


def contenders(findings: Findings) -> Table:
    rows = [
        [
            name + " (baseline)" * (name == findings.study.baseline),
            _what(contender),
            _listing(contender.identity["settings"]) or None,
            _own_parts(contender) or None,
            budgets_of(run for run in findings.study.runs if run.contender is contender),
        ]
        for name, contender in findings.contenders.items()
    ]
    columns = dict.fromkeys(("Name", "Algorithm", "Settings", "Operators and objective", "Budget"), "s")
    return Table("contenders", "The contenders", "Operators that are not named are the built-in ones.", columns, rows)


def _what(contender: Contender) -> str:
    described = (inspect.getdoc(contender.function) or "").partition("\n")[0]
    return contender.identity["algorithm"] + f": {described}" * bool(described)


def _own_parts(contender: Contender) -> str:
    parts = []
    for slot, given in functions_of(contender.entry).items():
        keywords = table_of(given)
        parts.append(f"{slot}: {keywords.pop('function')}" + f" ({_listing(keywords)})" * bool(keywords))
    return "; ".join([*parts, *[f"weights: {contender.entry.weights}"] * bool(contender.entry.weights)])


def _listing(values: dict[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in values.items() if value is not None)


def _sign(findings: Findings, outcome: Outcome) -> int:
    """-1 where the measure negates something that is to be maximised."""
    measure = findings.study.measure
    return {"cost": 1, "hypervolume": -1, "objective": objective_sign(outcome.run.contender.entry.weights)}[measure]


def _share(outcomes: list[Outcome], counts: Callable[[Outcome], bool]) -> float | None:
    return 100 * fmean(map(counts, outcomes)) if outcomes else None


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
