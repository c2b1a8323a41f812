"""One suite for every algorithm."""

import dataclasses
import random

import numpy as np
import pytest
from deap import tools
from support import INSTANCES, project, task

import rcpspmr_evo as mr
from rcpspmr_evo.registry import algorithm_names

ALL = algorithm_names()
SEARCHES = [name for name in ALL if name != "exact"]
every_algorithm = pytest.mark.parametrize("algorithm", ALL)
every_search = pytest.mark.parametrize("algorithm", SEARCHES)


@pytest.mark.parametrize("algorithm", ["ga-mr", "pso-mr", "auto", "exact"])
def test_the_papers_example_for_twenty_seeds(paper, algorithm):
    for seed in range(20):
        result = mr.solve(paper, algorithm, evaluations=20_000, target=1654, seed=seed)
        assert (result.total_cost, list(result.routes.values()), result.makespan) == (1654, ["2"], 79)


@every_algorithm
@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv"])
def test_the_footbridge_costs_144_from_any_file(footbridge, algorithm, suffix, tmp_path):
    mr.write(footbridge, path := tmp_path / f"bridge{suffix}")
    result = mr.solve(mr.read(path), algorithm, evaluations=1000, seed=1)
    assert (result.total_cost, dataclasses.astuple(result.cost)) == (144, (50, 54, 40))
    assert (result.routes, result.algorithm, result.seed) == ({"deck": "precast"}, algorithm, 1)


@every_algorithm
def test_the_same_seed_gives_the_same_schedule_and_leaves_global_randomness_alone(medium, algorithm):
    before = random.getstate(), np.random.get_state()[1].tolist()
    instance = mr.read(INSTANCES / "shape-022.json") if algorithm == "exact" else medium
    first, second = (mr.solve(instance, algorithm, evaluations=3001, seed=5) for _ in range(2))
    assert first.schedule == second.schedule
    assert mr.check(instance, first) == []
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


@every_search
@pytest.mark.parametrize("budget", [1, 7, 1234])
def test_the_evaluation_budget_is_met_exactly(medium, algorithm, budget):
    result = mr.solve(medium, algorithm, evaluations=budget, seed=1)
    assert (result.evaluations, result.stopped_by, result.status) == (budget, "evaluations", "feasible")


@every_search
def test_history_logbook_and_counts_tell_one_story(medium, algorithm):
    result = mr.solve(
        medium, algorithm, generations=3, seed=1, settings={"interval": 300} if algorithm == "islands" else {}
    )
    costs = [step.cost for step in result.history]
    assert costs == sorted(set(costs), reverse=True)
    assert result.lower_bound <= result.total_cost == costs[-1] == result.logbook[-1]["best"]
    assert isinstance(result.logbook, tools.Logbook)
    assert result.logbook.select("gen") == [0, 1, 2, 3]
    assert (
        0 < sum(count.improved for count in result.operators.values()) <= sum(c.used for c in result.operators.values())
    )


@every_algorithm
def test_the_other_stops(medium, algorithm):
    settings = {"interval": 300} if algorithm == "islands" else {}
    assert mr.solve(medium, algorithm, time_limit=0.3).stopped_by == "time_limit"
    result = mr.solve(medium, algorithm, target=8500, time_limit=60, seed=1, settings=settings)
    assert (result.stopped_by, result.total_cost <= 8500) == ("target", True)
    assert mr.solve(medium, algorithm, stagnation=2, seed=1, settings=settings).stopped_by == "stagnation"
    seen = []
    result = mr.solve(
        medium,
        algorithm,
        time_limit=60,
        settings=settings,
        callbacks=[lambda news: seen.append(news) or len(seen) == 2],
    )
    assert (result.stopped_by, [news.generation for news in seen]) == ("callback", [0, 1])


@every_algorithm
def test_no_limit_means_a_sensible_one(footbridge, algorithm):
    assert mr.solve(footbridge, algorithm).total_cost == 144


@every_algorithm
def test_a_start_is_never_made_worse(medium, algorithm):
    good = mr.solve(medium, evaluations=3000, seed=1)
    assert mr.solve(medium, algorithm, start=good, time_limit=0.2).total_cost <= good.total_cost


@every_algorithm
def test_a_plain_impossibility_is_named(algorithm):
    result = mr.solve(project(task("a", 3), task("b", 3, after=["a"], deadline=5)), algorithm)
    assert (result.status, result.schedule, result.total_cost) == ("infeasible", [], None)
    assert result.violations == ["activity 'b': it cannot finish before 6, but its deadline is 5"]


@every_algorithm
def test_an_infeasible_schedule_is_never_presented(algorithm):
    result = mr.solve(
        project(task("a", 3, deadline=5), task("b", 3, deadline=5)),
        algorithm,
        evaluations=50_000 if algorithm == "auto" else 300,
    )
    assert (result.schedule, result.total_cost) == ([], None)
    assert result.status == ("infeasible" if algorithm in ("auto", "exact") else "unknown")
    assert "deadline" in result.violations[0]


@every_algorithm
def test_the_search_steers_toward_stocks_and_deadlines(algorithm):
    ways = [mr.Mode("crew", duration=1, materials={"gold": 1}), mr.Mode("crew", level="slow", duration=2, cost=5)]
    activities = [mr.Activity(f"a{n}", ways, deadline=2 * n + 2 if n < 3 else None) for n in range(12)]
    instance = project(*activities, materials=[mr.Material("gold", stock=2)])
    assert mr.solve(instance, algorithm, evaluations=8000, seed=1).feasible


@every_search
def test_a_users_objective_gets_the_schedule_and_steers_the_search(paper, algorithm):
    toolbox = mr.make_toolbox(paper, 1, objective=lambda result: -result.makespan)
    result = mr.solve(paper, algorithm, toolbox=toolbox, evaluations=400)
    assert result.objective == -result.makespan < -85
    assert result.status == "feasible"


@every_algorithm
def test_a_misspelt_setting_is_an_error(paper, algorithm):
    with pytest.raises(mr.InputError, match="unknown setting 'populaton'"):
        mr.solve(paper, algorithm, settings={"populaton": 3})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "ga-rm"}, "did you mean 'ga-mr'"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"evaluations": 0}, "evaluations"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"backend": "mpi"}, "unknown backend"),
        ({"algorithm": "ga-mr", "settings": {"population": 0}}, ">= 1"),
        ({"algorithm": "pso-mr", "settings": {"c1": 1.9}}, "at least 4"),
    ],
)
def test_bad_arguments_are_refused(paper, arguments, message):
    with pytest.raises(mr.InputError, match=message):
        mr.solve(paper, **arguments)


def test_stock_operators_are_seeded_too(medium):
    def once():
        toolbox = mr.make_toolbox(medium, seed=3)
        toolbox.register("select", tools.selTournament, tournsize=3)
        return mr.solve(medium, "ga-mr", toolbox=toolbox, evaluations=2000).schedule

    assert once() == once()


def test_auto_does_not_depend_on_its_workers_under_an_evaluation_budget(medium):
    one, three = (mr.solve(medium, evaluations=40_000, seed=1, workers=workers) for workers in (1, 3))
    assert one.schedule == three.schedule
    assert one.total_cost < 1.005 * 5784  # what CP-SAT reaches in 50 s


@pytest.mark.parametrize("part", ["anneal", "race", "prices", "justify", "prove"])
def test_auto_works_without_each_component(medium, part):
    settings = {part: False, **({"anneal": False} if part == "justify" else {})}
    assert mr.solve(medium, evaluations=5000, seed=1, settings=settings).total_cost < 1.1 * 5784


def test_the_front_equals_the_exact_one_under_each_deadline():
    instance = mr.generate("7.1.2.2.2", 3, family="tight", durations=(3, 9))
    result = mr.solve(instance, "nsga2", evaluations=15_000, seed=1)
    expected, deadline = [], 10_000
    while True:
        dated = [dataclasses.replace(activity, deadline=deadline) for activity in instance.activities]
        # So small an overhead only breaks ties in direct cost, toward the shorter schedule.
        best = mr.solve(dataclasses.replace(instance, activities=dated, overhead=0.001), "exact")
        if not best.feasible:
            break
        expected.insert(0, (best.makespan, best.direct_cost))
        deadline = best.makespan - 1
    assert len(expected) > 3
    assert [(point.makespan, point.direct_cost) for point in result.front] == expected
    assert result.total_cost == min(point.total_cost for point in result.front)
    assert mr.check(instance, result) == []
