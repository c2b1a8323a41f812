"""The plain sentences that open a report. They say no more than the tests allow."""

from collections.abc import Sequence
from statistics import fmean

from .comparisons import Comparison
from .findings import ALL_SETS, Findings, Key, mean_of
from .statistics import fewest_pairs

_MEASURES = {"cost": "total cost", "objective": "their own objective", "hypervolume": "the hypervolume of their fronts"}
_MOST_SETS = 5


def verdict_of(findings: Findings, families: list[tuple[str, list[Comparison]]]) -> list[str]:
    """`families` has the tests of each of the findings' scopes."""
    if not findings.cells:
        return ["No run has finished, so there is nothing to compare."]
    scopes = [(scope, keys, family) for (scope, keys), (_, family) in zip(findings.scopes(), families, strict=True)]
    names, instances = findings.ranked(scopes[-1][1]), {each.run.case.fingerprint for each in findings.outcomes()}
    runs = counted(len({outcome.run.key for outcome in findings.outcomes()}), "run")
    opening = f"{counted(len(names), 'contender')} ran on {counted(len(instances), 'instance')}, in {runs}."
    if len(names) > 1:
        opening += f" They are compared by {_MEASURES[findings.study.measure]}; significant means p < 0.05, corrected."
    told = scopes[-1:] + (scopes[:-1] if len(findings.groups) <= _MOST_SETS else [])
    sentences = [opening]
    for scope, keys, family in told:
        place = "" if len(scopes) == 1 else "Over all sets: " if scope == ALL_SETS else f"On {scope}: "
        if said := _of_scope(findings, keys, family):
            sentences.append(place + said)
    if len(told) < len(scopes) and len(names) > 1:
        sentences.append(_leaders_of_sets(findings))
    return sentences


def _of_scope(findings: Findings, keys: list[Key], family: list[Comparison]) -> str:
    # Mean gaps over different sets do not compare.
    sets = {key[0] for key in keys}
    names = [name for name in findings.ranked(keys) if {key[0] for key in findings.shared(keys, [name])} == sets]
    if not names:
        return ""
    if not any(outcome.answered for outcome in findings.outcomes(keys)):
        return "No run found a schedule, or proved that there is none."
    level = _level_with_first(findings, keys, names)
    among = " of those that ran on every set" * (len(names) < len(findings.ranked(keys)))
    if len(names) == 1:
        lead = f"{names[0]} has"
    else:
        lead = f"{listed(level)} {'is first' if len(level) == 1 else 'are level in first place'}{among}, with"
    record = _record(findings, keys, names[0], alone=len(level) == 1)
    return f"{lead} {record}. {_tested(findings, names[0], family)}".strip()


def _level_with_first(findings: Findings, keys: list[Key], names: list[str]) -> list[str]:
    return [name for name in names if findings.standing(keys, name) == findings.standing(keys, names[0])]


def _record(findings: Findings, keys: list[Key], name: str, alone: bool) -> str:
    outcomes, gap = findings.outcomes(keys, name), mean_of(findings.gap_sample(keys, name))
    facts = [] if gap is None else [f"a mean gap of {gap:z.2f}%"]
    if (answered := findings.answered_share(keys, name)) < 1 or gap is None:
        facts.append(f"an answer in {answered:.0%} of the runs")
    if alone and (proved := fmean(outcome.proved for outcome in outcomes)):
        facts.append(f"a proof in {proved:.0%} of the runs")
    return listed(facts)


def _tested(findings: Findings, leader: str, family: list[Comparison]) -> str:
    if not family:
        return ""
    most, needed = max(family, key=lambda each: each.pairs), fewest_pairs(len(family))
    against_baseline = all(each.first == findings.study.baseline for each in family)
    if most.pairs < needed and not any(each.winner for each in family):
        cure = ", or name a baseline" * (len(family) > 1 and not against_baseline)
        return (
            f"No difference can be significant with {counted(most.pairs, most.unit[:-1])}: "
            f"use {needed} or more for {counted(len(family), 'test')}{cure}."
        )
    subject = family[0].first if against_baseline else leader
    others = {
        each.second if each.first == subject else each.first: each.winner
        for each in family
        if subject in (each.first, each.second)
    }
    clauses = {
        "is significantly worse than": [name for name, winner in others.items() if winner == name],
        "is significantly better than": [name for name, winner in others.items() if winner == subject],
        "shows no clear difference from": [name for name, winner in others.items() if winner is None],
    }
    said = "; it ".join(f"{clause} {listed(names)}" for clause, names in clauses.items() if names)
    return f"{f'The baseline, {subject},' if against_baseline else subject} {said}." if said else ""


def _leaders_of_sets(findings: Findings) -> str:
    led = [
        name for keys in findings.groups.values() for name in _level_with_first(findings, keys, findings.ranked(keys))
    ]
    counts = [f"{name} on {led.count(name)}" for name in sorted(dict.fromkeys(led), key=led.count, reverse=True)]
    return f"Of the {len(findings.groups)} sets, first or level with the first is {listed(counts)}."


def listed(names: Sequence[str], most: int = 4) -> str:
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
