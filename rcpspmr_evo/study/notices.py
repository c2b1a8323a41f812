"""What a reader must know before trusting a report's comparison."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from statistics import fmean

from ..toolbox import accepts
from .findings import Findings, Outcome, is_below, mean_of
from .verdict import counted, listed

_MOST_GROUPS = 3
_SLOWER = 3  # times the quickest, under one budget of evaluations
# The runs of the first release do not say which operators were left alone.
_FIRST_RELEASE_IGNORED = {
    **dict.fromkeys(("sa", "tabu", "aco", "exact"), ("mate", "mutate", "select", "survive")),
    **dict.fromkeys(("ga-mr", "islands"), ("neighbour",)),
    "pso-mr": ("mate", "select", "survive", "neighbour"),
    "nsga2": ("select", "survive"),
}


def notices_of(findings: Findings, failed: int) -> list[str]:
    effect = "A failed run lowers its contender's place, and is left out of the means and the tests."
    failures = [f"{counted(failed, 'run')} failed. {effect}"] * bool(failed)
    kinds = (
        _contradictions,
        _ignored_operators,
        _same_course,
        _no_evaluations,
        _mixed_versions,
        _other_work,
        _other_measure,
    )
    return [*failures, *(notice for kind in kinds for notice in kind(findings))]


def _contradictions(findings: Findings) -> Iterator[str]:
    found: dict[str, None] = {}
    for key in findings.cells:
        outcomes = findings.outcomes([key])
        costs = [outcomes[0].run.case.upper, *(outcome.result.total_cost for outcome in outcomes)]
        least = min((cost for cost in costs if cost is not None), default=None)
        found |= {f"{each.run} {fault}": None for each in outcomes if (fault := _fault(each, least))}
    if found:
        yield f"Runs contradict what is known, so a listing, a reader or a solver is wrong: {listed(list(found))}."


def _fault(outcome: Outcome, least: float | None) -> str:
    case, cost, bound = outcome.run.case, outcome.result.total_cost, outcome.result.lower_bound
    if outcome.result.status == "infeasible":
        return "" if least is None else f"says infeasible where the cost {least:.10g} is known"
    if cost is not None and case.infeasible:
        return "has a schedule where none is said to exist"
    if cost is not None and case.lower is not None and is_below(cost, case.lower):
        return f"costs {cost:.10g} where the listed bound is {case.lower:.10g}"
    if bound is not None and least is not None and is_below(least, bound):
        return f"proves the bound {bound:.10g} where the cost {least:.10g} is known"
    return ""


def _ignored_operators(findings: Findings) -> Iterator[str]:
    owners = defaultdict(list)
    for name, contender in findings.contenders.items():
        outcomes = findings.outcomes(name=name)
        for slot in contender.entry.operators:
            if outcomes and all(slot in _ignored_in(outcome) for outcome in outcomes):
                owners[contender.identity["algorithm"], slot].append(name)
    for (algorithm, slot), names in owners.items():
        yield f"{algorithm} never called the operator {slot} of {listed(names)}, so these runs say nothing about it."


def _ignored_in(outcome: Outcome) -> tuple[str, ...]:
    if not outcome.is_from_first_release:
        return tuple(outcome.result.ignored_operators)
    contender = outcome.run.contender
    if any(accepts(function, "toolbox") for function in contender.operators.values()):
        return ()  # one operator may have called another
    return _FIRST_RELEASE_IGNORED.get(contender.identity["algorithm"], ())


def _same_course(findings: Findings) -> Iterator[str]:
    """Shows what no algorithm declares: an unused keyword, or an operator that the budget never reaches."""
    alike = defaultdict(list)
    for name, contender in findings.contenders.items():
        outcomes = findings.outcomes(name=name)
        # An early proof leaves a setting no chance to matter, and an ignored operator has its own notice.
        if any(each.result.history and not each.proved for each in outcomes) and not any(map(_ignored_in, outcomes)):
            alike[contender.identity["algorithm"], *map(_course, outcomes)].append(name)
    if groups := [listed(names) for names in alike.values() if len(names) > 1]:
        shown = "; ".join(groups[:_MOST_GROUPS]) + "; and more" * (len(groups) > _MOST_GROUPS)
        yield (
            f"Some contenders took the same course in every run ({shown}). "
            "What sets them apart may be unused, or the budget may end before its turn."
        )


def _course(outcome: Outcome) -> Hashable:
    steps = tuple((step.evaluations, step.cost) for step in outcome.result.history)
    return outcome.run.case.fingerprint, outcome.run.seed, outcome.value, steps


def _no_evaluations(findings: Findings) -> Iterator[str]:
    def is_idle(outcome: Outcome) -> bool:
        return outcome.result.stopped_by == "algorithm" and not outcome.result.evaluations and not outcome.answered

    runs = {name: findings.outcomes(name=name) for name in findings.contenders}
    if names := [name for name, outcomes in runs.items() if outcomes and all(map(is_idle, outcomes))]:
        yield f"{listed(names)} handed in nothing. A search sees only what goes through its evaluate or its offer."


def _mixed_versions(findings: Findings) -> Iterator[str]:
    runs = {outcome.run.key: outcome.versions for outcome in findings.outcomes()}.values()
    differences = []
    for package in dict.fromkeys(package for versions in runs for package in versions):
        counts = Counter(versions.get(package, "not stated") for versions in runs)
        if len(counts) > 1:
            uses = [f"{number} in {counted(count, 'run')}" for number, count in counts.most_common()]
            differences.append(f"{package}: {listed(uses)}")
    if differences:
        yield (
            f"This report mixes runs from different versions ({'; '.join(differences)}). "
            "If an algorithm changed between them, run the study into a new folder."
        )


def _other_work(findings: Findings) -> Iterator[str]:
    """A budget of evaluations does not limit what an operator does between them."""
    hybrids = []
    slower: dict[str, str] = {}
    for name in findings.contenders:
        budgeted = [outcome for outcome in findings.outcomes(name=name) if "time_limit" not in outcome.run.limits]
        if decoded := mean_of(outcome.improve_decodes for outcome in budgeted):
            evaluations = fmean(outcome.result.evaluations for outcome in budgeted)
            hybrids.append(f"{name} ({decoded:,.0f} beside {evaluations:,.0f} evaluations a run)")
    for keys in findings.groups.values():
        seconds = {
            name: fmean(spent)
            for name in findings.contenders
            if (
                spent := [
                    o.result.seconds for o in findings.outcomes(keys, name) if o.result.stopped_by == "evaluations"
                ]
            )
        }
        quickest = max(min(seconds.values(), default=0), 0.1)  # shorter times are mostly noise
        slower |= {
            name: f"{name} ({each / quickest:.0f} times)" for name, each in seconds.items() if each > _SLOWER * quickest
        }
    if hybrids:
        yield f"The budget does not count the schedules that improve decodes for {listed(hybrids)}. A time_limit would."
    if slower:
        yield f"To use up their evaluations, some took far longer than the quickest: {listed(list(slower.values()))}."


def _other_measure(findings: Findings) -> Iterator[str]:
    names = [name for name, contender in findings.contenders.items() if contender.has_own_fitness]
    if names and findings.study.measure == "cost":
        cure = " The field measure can change that." * (len(names) == len(findings.contenders))
        yield f"The comparison is by total cost, although an own objective guided {listed(names)}.{cure}"
