import dataclasses
import math

import pytest
from brute_force import least_cost
from hypothesis import given, settings
from strategies import instances
from support import INSTANCES, project, task

import rcpspmr_evo as mr


@given(instances(size=6))
def test_solvers_and_bounds_agree_with_brute_force(instance):
    optimum = least_cost(instance)
    exact, auto = mr.solve(instance, "exact"), mr.solve(instance, seed=1)
    heuristic = mr.solve(instance, "ga-mr", evaluations=200, seed=1)
    if optimum is None:
        assert (exact.status, auto.status, heuristic.feasible) == ("infeasible", "infeasible", False)
        return
    for result in (exact, auto):
        assert (result.status, result.total_cost, result.lower_bound) == ("optimal", float(optimum), float(optimum))
    assert heuristic.lower_bound <= mr.lower_bound(instance) <= float(optimum)
    assert not heuristic.feasible or heuristic.total_cost >= float(optimum)


@settings(max_examples=40)
@given(instances(size=14, most_modes=3))
def test_a_start_and_what_it_rules_out_do_not_change_the_optimum(instance):
    plain = mr.solve(instance, "exact", settings={"model": mr.ExactModel(instance)}, time_limit=60)
    started = mr.solve(instance, "exact", start=mr.solve(instance, "sa", evaluations=300, seed=1), time_limit=60)
    assert (started.status, started.total_cost) == (plain.status, plain.total_cost)


@pytest.mark.parametrize(("name", "optimum"), [("003", 1069), ("014", 1690), ("022", 2473), ("028", 2731)])
@pytest.mark.parametrize("algorithm", ["exact", "auto"])
def test_small_shapes_are_proved(name, optimum, algorithm):
    result = mr.solve(mr.read(INSTANCES / f"shape-{name}.json"), algorithm, time_limit=60)
    assert (result.status, result.total_cost, result.stopped_by) == ("optimal", optimum, "proof")


def test_a_case_on_which_cp_sat_errs_if_modes_share_their_start():
    instance = mr.generate("7.1.2.2.2", 3, family="tight", durations=(3, 9), overhead=0.001)
    dated = dataclasses.replace(instance, activities=[dataclasses.replace(a, deadline=25) for a in instance.activities])
    assert {mr.solve(dated, "exact", seed=seed, time_limit=60).total_cost for seed in range(30)} == {603.025}


def test_optimal_needs_a_proof():
    instance = mr.read(INSTANCES / "tight-100.json")
    result = mr.solve(instance, "exact", start=mr.solve(instance, evaluations=100), time_limit=0.5)
    assert result.status == "feasible"
    assert 74_000 < result.lower_bound < result.total_cost


def test_the_bound_is_close_on_a_large_shape():
    assert 10_690 < mr.lower_bound(mr.read(INSTANCES / "shape-046.json"), time_limit=1) <= 10_820


def test_an_impossible_project_has_an_infinite_bound():
    assert mr.lower_bound(project(task("a", 2, deadline=1))) == math.inf


def test_a_users_constraints_hold_in_the_result(footbridge):
    model = mr.ExactModel(footbridge, horizon=100, time_step=0.5)
    model.cp.add(model.start("survey") >= model.ticks(50.5))
    model.cp.add(model.mode("lift", "crew", "rush") == 0)
    result = mr.solve(footbridge, "exact", settings={"model": model})
    assert [(row.level, row.start) for row in result.schedule] == [("1", 50.5), ("normal", 53.5)]
    assert (result.status, result.total_cost) == ("optimal", 575 + 18 + 28 + 40)
    model.cp.add(model.route("deck", "in situ") + model.takes_place("lift") == 2)
    assert mr.solve(footbridge, "exact", settings={"model": model}).status == "infeasible"


def test_prices_too_fine_for_whole_numbers_are_proved_within_the_tolerance():
    instance = project(task("a", 10**6, rate=10**9), task("b", 1, rate=0.000000007), overhead=0.123456789)
    result = mr.solve(instance, "exact", time_limit=5)
    assert result.status == "optimal"
    assert result.lower_bound == pytest.approx(result.total_cost, rel=1e-6)
