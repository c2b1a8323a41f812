"""The report's tables, as data."""

import math
from collections.abc import Iterable
from itertools import combinations
from statistics import fmean, stdev
from typing import Any

import numpy as np

from .findings import Findings, Key, Outcome, percent_above
from .markup import Table
from .statistics import friedman, holm, wilcoxon


def tidy_rows(findings: Findings) -> list[list[Any]]:
    """One row for each run."""
    header = "set instance algorithm seed status total_cost makespan objective lower_bound best_known gap_percent"
    rows: list[list[Any]] = [[*header.split(), "evaluations", "seconds", "seconds_to_best", "file"]]
    for key, cell in findings.cells.items():
        for outcome in (outcome for runs in cell.values() for outcome in runs):
            run, result, reference = outcome.run, outcome.result, findings.reference[key]
            row = [
                *key,
                run.contender.name,
                run.seed,
                result.status,
                result.total_cost,
                result.makespan,
                result.objective,
            ]
            row += [
                result.lower_bound,
                reference,
                round(percent_above(outcome.cost, reference), 6),
                result.evaluations,
            ]
            row += [result.seconds, outcome.seconds_to_best, f"runs/{run.key}.json"]
            rows.append([None if isinstance(value, float) and not math.isfinite(value) else value for value in row])
    return rows


def summary(findings: Findings) -> Table:
    rows = []
    for group, keys in findings.groups.items():
        for name in findings.contenders_in(keys):
            ran = findings.shared(keys, [name])
            pairs = [(key, outcome) for key in ran for outcome in findings.cells[key][name]]
            found = [(key, outcome) for key, outcome in pairs if outcome.result.feasible]
            rows.append(
                [
                    *(group, name, len(ran), len(pairs), len(pairs) - len(found)),
                    _mean(percent_above(outcome.cost, findings.reference[key]) for key, outcome in found),
                    _mean(percent_above(outcome.cost, findings.bound[key]) for key, outcome in found),
                    100 * fmean(outcome.cost <= findings.reference[key] < math.inf for key, outcome in pairs),
                    100 * fmean(outcome.result.status == "optimal" for _, outcome in pairs),
                    _mean(outcome.seconds_to_best for _, outcome in found),
                    _mean(outcome.result.seconds for _, outcome in pairs),
                ]
            )
    columns = {
        "Set": "s",
        "Algorithm": "s",
        "Instances": "d",
        "Runs": "d",
        "No schedule": "d",
        "Gap %": "z.2f",
        "Above bound %": "z.2f",
    }
    columns |= {"At best %": ".0f", "Proved %": ".0f", "Time to best": ".2f", "Seconds": ".2f"}
    note = (
        "Means over the runs that found a schedule. The gap is to the listed best known cost or, where none is "
        "listed, to the best of any run. The bound is the highest that is listed or that any run proved."
    )
    return Table("summary", "Summary", note, columns, rows)


def by_instance(findings: Findings) -> Table:
    own_objective = any(
        o.result.objective is not None for cell in findings.cells.values() for runs in cell.values() for o in runs
    )
    rows = [
        [
            *key,
            name,
            *_figures(runs, findings.reference[key]),
            findings.bound[key],
            *[_mean(o.result.objective for o in runs)] * own_objective,
        ]
        for key, cell in findings.cells.items()
        for name, runs in cell.items()
    ]
    columns = {
        "Set": "s",
        "Instance": "s",
        "Algorithm": "s",
        "Found": "s",
        "Best": ".10g",
        "Mean": ".1f",
        "SD": ".1f",
        "Gap %": "z.2f",
    }
    columns |= {"Time to best": ".2f", "Bound": ".10g"} | ({"Objective": ".1f"} if own_objective else {})
    return Table(
        "instances",
        "By instance",
        "Total cost over the seeds that found a schedule. Times are in seconds.",
        columns,
        rows,
    )


def _figures(runs: list[Outcome], reference: float) -> list[Any]:
    costs = [outcome.cost for outcome in runs if outcome.result.feasible]
    spread = stdev(costs) if len(costs) > 1 else None
    gap = _mean(percent_above(cost, reference) for cost in costs)
    return [
        f"{len(costs)}/{len(runs)}",
        min(costs, default=None),
        _mean(costs),
        spread,
        gap,
        _mean(o.seconds_to_best for o in runs),
    ]


def pairwise_tests(findings: Findings) -> Table:
    rows = []
    for scope, keys in _scopes(findings):
        family = []
        for first, second in combinations(findings.contenders_in(keys), 2):
            if shared := findings.shared(keys, [first, second]):
                unit, samples = _samples(findings, shared, (first, second))
                means = [
                    [fmean(o.cost for o in findings.cells[key][name]) for name in (first, second)] for key in shared
                ]
                above = _mean(percent_above(theirs, ours) for ours, theirs in means if ours < math.inf)
                family.append(([scope, first, second, f"{len(samples[0])} {unit}", above], wilcoxon(*samples)))
        for (row, test), adjusted in zip(family, holm([test.p for _, test in family]), strict=True):
            rows.append([*row, f"{test.wins}/{test.ties}/{test.losses}", test.effect, test.p, adjusted])
    columns = {
        "Set": "s",
        "A": "s",
        "B": "s",
        "Pairs": "s",
        "B above A %": "z.2f",
        "A wins/ties/loses": "s",
        "Effect": "z.2f",
        "p": ".2g",
        "p, Holm": ".2g",
    }
    note = (
        "Two-sided signed-rank tests on each instance's mean gap, or on the seeds where a set has one instance. "
        "Holm's correction covers the pairs of one set. The effect is the rank-biserial correlation: "
        "1 if A is always cheaper. Fewer than six untied pairs can never reach p < 0.05."
    )
    return Table("wilcoxon", "Wilcoxon tests", note, columns, rows)


def ranks(findings: Findings) -> Table:
    rows = []
    for scope, keys in _scopes(findings):
        names = findings.contenders_in(keys)
        if len(names) > 1 and (shared := findings.shared(keys, names)):
            means, p = friedman(np.array([[findings.mean_gap(key, name) for name in names] for key in shared]))
            rows += [
                [scope, name, len(shared), rank, p] for rank, name in sorted(zip(means.tolist(), names, strict=True))
            ]
    note = "Mean rank on the instances that all of them ran on; 1 is cheapest. The test needs three algorithms."
    return Table(
        "friedman",
        "Friedman ranks",
        note,
        {"Set": "s", "Algorithm": "s", "Instances": "d", "Mean rank": ".2f", "p": ".2g"},
        rows,
    )


def _scopes(findings: Findings) -> list[tuple[str, list[Key]]]:
    return [*findings.groups.items(), *[("all sets", list(findings.cells))] * (len(findings.groups) > 1)]


def _samples(findings: Findings, keys: list[Key], names: tuple[str, str]) -> tuple[str, list[list[float]]]:
    """Runs on one instance are not independent evidence about others, so seeds are averaged first."""
    if len(keys) > 1:
        return "instances", [[findings.mean_gap(key, name) for key in keys] for name in names]
    first, second = ({o.run.seed: o.cost for o in findings.cells[keys[0]][name]} for name in names)
    return "seeds", [[costs[seed] for seed in first if seed in second] for costs in (first, second)]


def _mean(values: Iterable[float | None]) -> float | None:
    finite = [value for value in values if value is not None and math.isfinite(value)]
    return fmean(finite) if finite else None
