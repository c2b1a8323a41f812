"""Comparing algorithms over instances, after Demšar, "Statistical comparisons of classifiers" (2006)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from ..jit import Array

LEVEL = 0.05


class Paired(NamedTuple):
    wins: int
    ties: int
    losses: int
    p: float
    effect: float
    """Matched-pairs rank-biserial correlation: 1 if the first is always lower, -1 if always higher."""


def wilcoxon(first: Sequence[float] | Array, second: Sequence[float] | Array) -> Paired:
    """The two-sided signed-rank test. Ties are dropped; an infinite value loses by more than any other."""
    ours, theirs = np.asarray(first, float), np.asarray(second, float)
    with np.errstate(invalid="ignore"):
        differences = np.round(np.nan_to_num(theirs - ours, nan=0, posinf=1e100, neginf=-1e100), 9)
    differences = differences[differences != 0]
    wins = int((differences > 0).sum())
    if not len(differences):
        return Paired(0, len(ours), 0, 1.0, 0.0)
    ranks = stats.rankdata(abs(differences))
    effect = float((ranks * np.sign(differences)).sum() / ranks.sum())
    p = 1.0 if len(differences) == 1 else float(stats.wilcoxon(differences).pvalue)
    return Paired(wins, len(ours) - len(differences), len(differences) - wins, p, effect)


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, floor = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(np.argsort(p_values, kind="stable")):
        adjusted[index] = floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[index]))
    return adjusted


def friedman(values: Array) -> tuple[Array, float | None]:
    """Each column's mean rank over the rows, 1 being lowest; and p, which needs three columns and two rows."""
    ranks = stats.rankdata(np.round(values, 9), axis=1)
    if values.shape[1] < 3 or len(values) < 2:
        return ranks.mean(axis=0), None
    all_tied = (ranks == ranks[:, :1]).all()
    return ranks.mean(axis=0), 1.0 if all_tied else float(stats.friedmanchisquare(*ranks.T).pvalue)


def margin(values: Sequence[float]) -> float | None:
    """Half the width of Student's 95% interval for their mean."""
    if len(values) < 2:
        return None
    return float(stats.t.ppf(1 - LEVEL / 2, len(values) - 1) * np.std(values, ddof=1) / math.sqrt(len(values)))


def critical_difference(contenders: int, instances: int, *, against_one: bool = False) -> float:
    """How far two mean ranks must lie apart: Nemenyi's for all pairs, or Bonferroni and Dunn's against one."""
    if against_one:
        quantile = stats.norm.ppf(1 - LEVEL / 2 / (contenders - 1))
    else:
        quantile = stats.studentized_range.ppf(1 - LEVEL, contenders, math.inf) / math.sqrt(2)
    return float(quantile * math.sqrt(contenders * (contenders + 1) / (6 * instances)))


def fewest_pairs(tests: int) -> int:
    """Below this, the signed-rank test cannot pass Holm's correction, however large the differences."""
    return math.floor(math.log2(2 * tests / LEVEL)) + 1
