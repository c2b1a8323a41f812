"""The general searches on projects with the wider rules, whose costs may be negative or fractional."""

import dataclasses

import pytest
from support import ROOT, project, task

import rcpspmr_evo as mr

RULES = ROOT / "tests" / "data" / "rules"


@pytest.mark.parametrize("algorithm", ["ga-mr", "pso-mr", "sa", "tabu", "aco", "nsga2", "islands"])
def test_a_negative_target_is_reached(algorithm):
    result = mr.solve(mr.read(RULES / "discount-1.json"), algorithm, evaluations=20_000, target=-57.5, seed=1)
    assert result.stopped_by == "target"
    assert result.lower_bound <= -58.0989 <= result.total_cost + 1e-4 <= -57.5
    assert result.history[-1].cost == pytest.approx(result.total_cost)


def test_the_front_shows_what_finishing_before_the_due_date_costs():
    instance = dataclasses.replace(project(task("a", 3, due=6, early=5, late=5)), overhead=1)
    result = mr.solve(instance, "nsga2", evaluations=300, seed=1)
    assert [(point.makespan, point.direct_cost) for point in result.front] == [(3, 15), (4, 10), (5, 5), (6, 0)]
    assert (result.total_cost, mr.check(instance, result.front[0])) == (6, [])


def test_a_start_that_waits_for_its_due_dates_is_never_made_worse():
    instance = mr.read(RULES / "money-mixed-1.json")
    best = mr.solve(instance, "tabu", evaluations=20_000, target=145.35, seed=1)
    assert mr.solve(instance, "sa", start=best, evaluations=1).total_cost <= best.total_cost + 1e-9
