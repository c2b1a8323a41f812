"""The CP model and the bounds under the wider rules, against the brute force and against proved optima."""

import csv
import dataclasses
import math
from pathlib import Path

import pytest
from brute_force import least_cost
from strategies import random_project
from support import project, task

import rcpspmr_evo as mr
from rcpspmr_evo.bounds.quick_bound import quick_bound
from rcpspmr_evo.cp import interruptions, orders
from rcpspmr_evo.cp.narrowing import narrowed_scope
from rcpspmr_evo.cp.size import worth_building
from rcpspmr_evo.problem.project import FlatProject

RULES = Path(__file__).parent / "data" / "rules"
OPTIMA = {row["instance"]: float(row["upper"]) for row in csv.DictReader((RULES / "bounds.csv").read_text().split())}


@pytest.mark.parametrize("name", OPTIMA)
def test_known_optima_are_proved(name):
    result = mr.solve(mr.read(RULES / name), "exact", time_limit=120)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(OPTIMA[name], abs=1e-6))


@pytest.mark.parametrize("seed", range(60))
def test_mixed_rules_agree_with_brute_force(seed):
    instance = random_project(seed, size=3)
    optimum, bound = least_cost(instance), mr.lower_bound(instance)
    narrowed = mr.solve(instance, "exact", time_limit=60)
    whole = mr.solve(instance, "exact", settings={"model": mr.ExactModel(instance)}, time_limit=60)
    if optimum is None:
        assert (narrowed.status, whole.status) == ("infeasible", "infeasible")
        return
    started = mr.solve(instance, "exact", start=narrowed, time_limit=60)
    for result in (narrowed, whole, started):
        assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum, abs=1e-6))
        assert max(bound, result.lower_bound) <= optimum + 1e-9


@pytest.mark.parametrize("name", ["split-1.json", "split-2.json", "orders-1.json", "orders-2.json"])
def test_a_capped_model_proves_nothing(name, monkeypatch):
    for module, cap in ((interruptions, "_MOST_PARTS"), (interruptions, "_SPARE_PARTS"), (orders, "MOST_PAIRS")):
        monkeypatch.setattr(module, cap, 0)
    monkeypatch.setattr(orders, "_NEAREST", 0)
    result = mr.solve(mr.read(RULES / name), "exact", time_limit=60)
    assert result.status == "feasible"
    assert result.lower_bound < OPTIMA[name] <= result.total_cost


def test_a_model_of_calendars_does_not_grow_with_the_fineness_of_time():
    instance = mr.read(RULES / "dates-1.json")
    coarse, fine = (mr.ExactModel(instance, time_step=step).cp.proto for step in (0.5, 0.0001))
    assert len(fine.variables) < 1.3 * len(coarse.variables)


def test_a_model_too_large_for_the_time_left_is_not_built():
    flat = FlatProject(mr.generate("tight-250", 1, rules="time"))
    scope = narrowed_scope(flat, quick_bound(flat, lambda: True)[1], math.inf)
    assert not worth_building(flat, scope, 0.1)


def _linked(name, duration, *links, **more):
    return dataclasses.replace(task(name, duration), after=links, **more)


def test_a_cycle_of_lags_that_cannot_hold_is_named():
    instance = project(
        task("dig", 3),
        _linked("pour", 4, "dig"),
        _linked("strip", 1, "pour", mr.Predecessor("dig", max_lag=3)),
        _linked("paint", 1, "strip"),
    )
    result = mr.solve(instance, "exact")
    assert result.status == "infeasible"
    assert [name in result.violations[0] for name in ("dig", "pour", "strip", "paint")] == [True, True, True, False]


def test_a_cycle_through_every_route_is_named():
    routes = [mr.Route("short", [task("a", 4)]), mr.Route("long", [task("b", 5)])]
    roof = mr.Activity("roof", routes=routes, after=["walls"])
    instance = project(task("walls", 1), roof, _linked("seal", 1, "roof", mr.Predecessor("walls", max_lag=3)))
    assert all(name in mr.solve(instance, "exact").violations[0] for name in ("walls", "roof", "seal", "cycle"))


def test_requirements_that_contradict_each_other_are_named():
    left = mr.Activity("left", routes=[mr.Route("only", requires={"middle": ["x"]})])
    right = mr.Activity("right", routes=[mr.Route("only", requires={"middle": ["y"]})])
    result = mr.solve(project(left, mr.Activity("middle", routes=[mr.Route("x"), mr.Route("y")]), right), "exact")
    assert result.status == "infeasible"
    assert all(name in result.violations[0] for name in ("left", "middle", "right"))


def test_work_that_no_open_stretch_can_hold_is_named():
    kiln = mr.Resource("kiln", availability=[mr.Availability(3, 4), mr.Availability(7)])
    firing = mr.Activity("firing", [mr.Mode("kiln", duration=4)], interrupt="never")
    result = mr.solve(mr.Instance(overhead=1, resources=[kiln], activities=[firing]), "exact")
    assert result.violations == ["activity 'firing': its resources are never open for long enough at a stretch"]


@pytest.mark.filterwarnings("ignore:.*too many digits")
@pytest.mark.parametrize(("name", "optimum"), [("eight_decimals", 376212.3439287), ("formula_durations", 32637.71)])
def test_fine_times_are_proved(name, optimum):
    result = mr.solve(mr.read(RULES.parent / "faults" / f"{name}.json"), "exact", time_limit=60)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum, rel=1e-6))


def test_the_mode_of_begun_work_is_true_in_a_users_model():
    begun = mr.Activity(
        "dig", [mr.Mode(duration=2), mr.Mode(level="rush", duration=1)], actual=mr.Actual(0, 3, level="rush")
    )
    instance = mr.Instance(overhead=1, activities=[begun])
    model = mr.ExactModel(instance)
    model.cp.add(model.mode("dig", None, "rush") == 1)
    assert mr.solve(instance, "exact", settings={"model": model}).total_cost == 3


@pytest.mark.parametrize("algorithm", ["exact", "auto"])
def test_lags_that_force_an_overload_are_refuted(algorithm):
    lift = mr.Activity("lift", [mr.Mode("crane", duration=3)])
    hold = mr.Activity("hold", [mr.Mode("crane", duration=3)], after=[mr.Predecessor("lift", type="SS", max_lag=2)])
    instance = mr.Instance(overhead=1, resources=[mr.Resource("crane")], activities=[lift, hold])
    result = mr.solve(instance, algorithm, evaluations=100_000)
    assert result.status == "infeasible"
    assert "'lift', 'hold'" in result.violations[0]


@pytest.mark.filterwarnings("ignore:.*too many digits")
@pytest.mark.parametrize("seed", range(15))
def test_awkward_numbers_under_the_rules_keep_every_bound_valid(seed):
    instance = random_project(seed, size=3, awkward=True)
    result, bound = mr.solve(instance, "exact", time_limit=2), mr.lower_bound(instance, time_limit=0.5)
    if result.feasible:
        assert bound <= result.total_cost + 1e-6 * max(1, abs(result.total_cost))
        assert mr.check(instance, result) == []
    else:
        assert not mr.solve(instance, "sa", evaluations=300, seed=1).feasible


@pytest.mark.parametrize("name", [name for name in OPTIMA if name.endswith("-1.json") and "money" not in name])
def test_auto_proves_known_optima(name):
    result = mr.solve(mr.read(RULES / name), time_limit=120, seed=1, settings={"prove": True})
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(OPTIMA[name], abs=1e-6))


@pytest.mark.parametrize("capacity", [1, 3])
def test_work_that_must_end_last_may_begin_before_optional_work_could(capacity):
    def mode(resource, **fields):
        return mr.Mode(level=str(fields), uses={resource: capacity}, **fields)

    slow_or_fast = [mode("p", duration=15), mode("p", duration=2, cost=5)]
    here_or_there = [mr.Mode("p", duration=3), mr.Mode("q", duration=3, cost=1)]
    instance = project(
        task("wait", 20, None),
        mr.Activity("last", slow_or_fast, after=[mr.Predecessor("wait", type="FF")], deadline=20),
        mr.Activity("other", here_or_there, release=10, deadline=16),
        task("early", 1, "p", deadline=2),
        resources=[mr.Resource("p", capacity), mr.Resource("q")],
    )
    result = mr.solve(instance, "exact", time_limit=60)
    assert (result.status, result.total_cost) == ("optimal", 21)
