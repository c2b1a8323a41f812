"""The proof by cases, against optima that the whole CP model proves."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from strategies import crowded
from support import project, task

import rcpspmr_evo as mr
from rcpspmr_evo.bounds import energy
from rcpspmr_evo.bounds.infeasibility import plain_infeasibility
from rcpspmr_evo.bounds.quick_bound import quick_bound
from rcpspmr_evo.cp.cases import Cases, case_bounds
from rcpspmr_evo.cp.energy_programme import EnergyProgramme
from rcpspmr_evo.cp.linear_programme import LinearProgramme
from rcpspmr_evo.cp.model import NodeModel
from rcpspmr_evo.cp.narrowing import narrowed_scope
from rcpspmr_evo.cp.scope import whole_scope
from rcpspmr_evo.cp.solving import CpRun
from rcpspmr_evo.problem.project import FlatProject
from rcpspmr_evo.scheduling.results import faults_of, plan_cost


def on_three_crews(seed):
    """With routes that nest or are empty, lags, releases, milestones, work without a crew, and fine or vast units."""
    rng, numbers = random.Random(seed), iter(range(999))
    time, money = rng.choice([(1, 1), (1, 1), (0.25, 0.01), (37, 1), (1, 10**6)])

    def mode(resource):
        duration = rng.choice([0, *range(1, 10)]) * time + (time > 1) * rng.randint(0, 9)
        return mr.Mode(resource, duration=duration, cost=round(rng.randint(1, 12) * money * time, 4))

    def network(count, depth):
        activities = []
        for _ in range(count):
            earlier = rng.sample(activities, min(len(activities), rng.choice([0, 1, 1, 2])))
            fields = {"after": [mr.Predecessor(a.id, lag=rng.choice([0, 0, 0, 3]) * time) for a in earlier]}
            fields["release"] = rng.randint(1, 12) * time * (rng.random() < 0.1)
            if depth and rng.random() < 0.25:
                routes = [mr.Route(name, network(rng.randint(0, 4), depth - 1)) for name in "xyz"[: rng.randint(1, 3)]]
                activities.append(mr.Activity(f"a{next(numbers)}", routes=routes, **fields))
            else:
                crews = rng.sample(["p", "q", "r"], rng.randint(1, 2)) if rng.random() < 0.9 else [None]
                activities.append(mr.Activity(f"a{next(numbers)}", list(map(mode, crews)), **fields))
        return activities

    resources = list(map(mr.Resource, "pqr"))
    return mr.Instance(overhead=rng.randint(1, 9) * money, resources=resources, activities=network(7, 2))


def optimum_of(flat):
    run = CpRun(NodeModel(flat, whole_scope(flat, flat.horizon)), workers=1, seed=1)
    run.run()
    return run.bound, run.new_plan()


@pytest.mark.parametrize("seed", [*range(40), 100823])  # the last needs `Resources._decoys`
def test_the_cases_end_at_the_optimum_and_no_bound_passes_it(seed):
    flat = FlatProject(on_three_crews(seed))
    assert energy.suits(flat)
    (optimum, best), prices = optimum_of(flat), quick_bound(flat, lambda: False)[1]
    cost = math.inf if seed % 2 else optimum + 1
    cases = Cases(flat, narrowed_scope(flat, prices, cost))
    while cases.are_waiting:
        if leaf := cases.advance(cost):
            run = cases.run_of(leaf, seed)
            run.run()
            if (plan := run.new_plan()) is not None:
                assert faults_of(flat, plan) == []
                cost = min(cost, plan_cost(flat, plan))
            cases.give_back(leaf, run)
        assert cases.bound <= optimum
    assert cost == cases.bound == optimum

    # Cuts that were made for other routes still hold for the best ones.
    programme, rng = EnergyProgramme(flat, whole_scope(flat, flat.horizon)), np.random.default_rng(seed)
    for _ in range(5):
        allowed = (best.chosen > 0) | (rng.random(len(best.chosen)) < 0.5)
        allowed[flat.problem.routes.first[:-1]] = True
        assert programme.solve(allowed, range(flat.horizon + 1), math.inf).bound <= optimum


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_holds_with_shared_resources_and_stocks(seed):
    flat = FlatProject(with_a_stock(crowded(seed), random.Random(seed)))
    if not plain_infeasibility(flat):
        scope = narrowed_scope(flat, quick_bound(flat, lambda: False)[1], math.inf)
        assert max(case_bounds(flat, scope)) <= optimum_of(flat)[0]


def with_a_stock(instance, rng):
    def using(activity):
        modes = [replace(mode, materials={"steel": rng.randint(0, 9) / 2}) for mode in activity.modes]
        routes = [replace(route, activities=list(map(using, route.activities))) for route in activity.routes]
        return replace(activity, modes=modes, routes=routes)

    materials = [mr.Material("steel", price=1, stock=rng.randint(8, 20))]
    return replace(instance, materials=materials, activities=list(map(using, instance.activities)))


def test_a_scarce_stock_raises_the_bound():
    modes = [mr.Mode("crew", level="by hand", duration=9), mr.Mode("crew", duration=1, materials={"fuel": 1})]
    activities = [mr.Activity(str(number), modes) for number in range(10)]
    flat = FlatProject(project(*activities, materials=[mr.Material("fuel", stock=4)]))
    quick, prices = quick_bound(flat, lambda: False)
    assert (quick, max(case_bounds(flat, narrowed_scope(flat, prices, math.inf)))) == (10, 4 * 1 + 6 * 9)


def test_work_between_two_activities_raises_the_bound_while_there_is_time(monkeypatch):
    def phase(name, crew, after):
        return [task(f"{name}{number}", 3, crew, rate=1, after=after) for number in range(4)]

    first = phase("dig", "crew", [])
    gate = task("inspect", 2, None, after=[each.id for each in first])
    flat = FlatProject(project(*first, gate, *phase("pour", "other", ["inspect"])))
    quick, prices = quick_bound(flat, lambda: False)

    def bound(stopping):
        return max(case_bounds(flat, narrowed_scope(flat, prices, math.inf), stopping))

    assert (quick, bound(lambda: False)) == (24 + 17, 24 + 12 + 2 + 12)
    assert bound(lambda: True) <= quick
    monkeypatch.setattr(energy, "_MOST_STEPS", 0)
    assert bound(lambda: False) <= quick


@pytest.mark.parametrize("workers", [1, 2])
def test_auto_proves_by_cases(workers):
    instance = mr.generate("039", 5)
    result = mr.solve(instance, time_limit=600, seed=1, workers=workers)
    assert (result.status, result.total_cost) == ("optimal", 4423)
    assert 4400 < mr.lower_bound(instance, time_limit=600) <= 4423


def test_a_programme_without_a_solution_claims_nothing():
    programme = LinearProgramme()
    (column,) = programme.add_columns(np.array([3]), 1)
    programme.add_row({column: 1}, 0.5)
    assert programme.solve().bound == pytest.approx(1.5)
    programme.add_row({column: 1}, 2)
    assert programme.solve().bound <= 0
