"""The tests between contenders, and their tables."""

import math
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

import numpy as np

from .findings import Findings, Key, Outcome, mean_of
from .markup import Table
from .statistics import LEVEL, Paired, friedman, holm, margin, wilcoxon


class Comparison(NamedTuple):
    first: str
    second: str
    pairs: int
    unit: str
    excess: list[float]
    """By pair in which both have schedules: how much worse the second is, in percent of the first."""
    test: Paired
    adjusted: float = 1.0

    @property
    def winner(self) -> str | None:
        if self.adjusted >= LEVEL:
            return None
        return self.first if self.test.effect > 0 else self.second


class Ranking(NamedTuple):
    ranks: dict[str, float]  # best first
    instances: int
    p: float | None


def comparisons_of(findings: Findings, keys: list[Key]) -> list[Comparison]:
    """The baseline against each other contender; or all pairs, the better first, where no baseline ran."""
    names, baseline = findings.ranked(keys), findings.study.baseline
    pairs = list(combinations(names, 2))
    if baseline is not None and baseline in names:
        pairs = [(baseline, name) for name in names if name != baseline]
    family = [_compare(findings, shared, *pair) for pair in pairs if (shared := findings.shared(keys, pair))]
    corrected = holm([each.test.p for each in family])
    return [each._replace(adjusted=p) for each, p in zip(family, corrected, strict=True)]


def _compare(findings: Findings, keys: list[Key], first: str, second: str) -> Comparison:
    """Runs on one instance are not independent evidence about others, so seeds are averaged first."""
    pairs = [(findings.cells[key][first], findings.cells[key][second]) for key in keys]
    if len(keys) == 1:
        pairs = [
            ([ours], [theirs]) for ours in pairs[0][0] for theirs in pairs[0][1] if ours.run.seed == theirs.run.seed
        ]
    gaps = [[fmean(outcome.gap for outcome in pair[side]) for pair in pairs] for side in (0, 1)]
    excess = [each for pair in pairs if math.isfinite(each := _excess(*pair))]
    return Comparison(first, second, len(pairs), "seeds" if len(keys) == 1 else "instances", excess, wilcoxon(*gaps))


def _excess(ours: list[Outcome], theirs: list[Outcome]) -> float:
    first, second = (fmean(outcome.value for outcome in side) for side in (ours, theirs))
    return 100 * (second - first) / (abs(first) or ours[0].standard.scale)


def ranking_of(findings: Findings, keys: list[Key]) -> Ranking | None:
    names = findings.ranked(keys)
    if len(names) < 2 or not (shared := findings.shared(keys, names)):
        return None
    means, p = friedman(np.array([[findings.mean_gap(key, name) for name in names] for key in shared]))
    return Ranking(dict(sorted(zip(names, means.tolist(), strict=True), key=lambda item: item[1])), len(shared), p)


def tests_table(families: list[tuple[str, list[Comparison]]]) -> Table:
    rows = [
        [
            *(scope, each.first, each.second, f"{each.pairs} {each.unit}", mean_of(each.excess), margin(each.excess)),
            f"{each.test.wins}/{each.test.ties}/{each.test.losses}",
            *(each.test.effect, each.test.p, each.adjusted, each.winner),
        ]
        for scope, family in families
        for each in family
    ]
    columns = {"Set": "s", "A": "s", "B": "s", "Pairs": "s", "B above A %": "z.2f", "±": ".2f"}
    columns |= {"A wins/ties/loses": "s", "Effect": "z.2f", "p": ".2g", "p, Holm": ".2g", "Better": "s"}
    note = (
        "Two-sided signed-rank tests on each instance's mean gap, or on the seeds where a set has one instance. "
        "B above A is positive where B is worse, and ± gives its 95% interval, uncorrected. Holm's correction covers "
        "the tests of one set. The effect is the rank-biserial correlation: 1 if A is always better."
    )
    return Table("wilcoxon", "Wilcoxon tests", note, columns, rows)


def ranks_table(findings: Findings) -> Table:
    rows = [
        [scope, name, ranking.instances, rank, ranking.p]
        for scope, keys in findings.scopes()
        if (ranking := ranking_of(findings, keys))
        for name, rank in ranking.ranks.items()
    ]
    note = "Mean rank on the instances that all of them ran on; 1 is best. The test needs three algorithms."
    columns = {"Set": "s", "Algorithm": "s", "Instances": "d", "Mean rank": ".2f", "p": ".2g"}
    return Table("friedman", "Friedman ranks", note, columns, rows)
