"""The stronger bounds and the neighbourhoods, against optima that the whole CP model proves."""

import math

import numpy as np
import pytest
from strategies import crowded, random_project

import rcpspmr_evo as mr
from rcpspmr_evo.bounds.infeasibility import plain_infeasibility
from rcpspmr_evo.bounds.quick_bound import quick_bound
from rcpspmr_evo.cp import concurrent_sets
from rcpspmr_evo.cp.model import NodeModel
from rcpspmr_evo.cp.narrowing import narrowed_scope
from rcpspmr_evo.cp.neighbourhood import neighbourhood
from rcpspmr_evo.cp.scope import whole_scope
from rcpspmr_evo.cp.solving import CpRun
from rcpspmr_evo.problem.project import FlatProject
from rcpspmr_evo.scheduling.results import faults_of, plan_cost, plan_of
from rcpspmr_evo.scheduling.timetable import timetable_of


def solved(model):
    run = CpRun(model, workers=1, seed=1)
    run.run()
    return run


@pytest.mark.parametrize("most_modes", [900, 16])
def test_concurrent_sets_give_valid_and_better_bounds(most_modes, monkeypatch):
    monkeypatch.setattr(concurrent_sets, "_MOST_MODES", most_modes)
    better = 0
    for seed in range(60):
        project = FlatProject(crowded(seed))
        if plain_infeasibility(project):
            continue
        optimum = solved(NodeModel(project, whole_scope(project, project.horizon))).bound
        quick, prices = quick_bound(project, lambda: False)
        scope = narrowed_scope(project, prices, math.inf)
        bound = max(concurrent_sets.concurrent_set_bounds(project, scope), default=0)
        assert max(quick, bound) <= optimum, seed
        assert solved(NodeModel(project, scope._replace(idle_time=True))).bound == optimum, seed
        better += bound > quick
    assert better >= 8


def test_a_resource_that_must_wait_for_work_raises_the_quick_bound():
    def work(name, after=()):
        return mr.Activity(name, [mr.Mode("crew", duration=2)], after=after)

    waits = [mr.Activity("permit", [mr.Mode(duration=5)]), mr.Activity("cure", [mr.Mode(duration=5)], after=["permit"])]
    activities = [*waits, work("early"), *(work(f"late {n}", ["permit"]) for n in range(4))]
    project = FlatProject(mr.Instance(overhead=1, resources=[mr.Resource("crew")], activities=activities))
    assert quick_bound(project, lambda: False)[0] == 13


@pytest.mark.parametrize("seed", range(40))
def test_a_neighbourhood_holds_its_schedule_and_proves_nothing(seed):
    instance = random_project(seed, size=5)
    result = mr.solve(instance, "exact", time_limit=60)
    if not result.feasible:
        return
    project = FlatProject(instance)
    plan = plan_of(project, result)
    cost, free = plan_cost(project, plan), np.random.default_rng(seed).random(project.nodes.count) < 0.4
    widest = narrowed_scope(project, quick_bound(project, lambda: True)[1], cost)
    model = NodeModel(project, neighbourhood(project, widest, plan, timetable_of(project, plan), free))
    model.cap_cost(cost)
    run = solved(model)
    assert faults_of(project, run.new_plan()) == []
    assert run.bound == -math.inf
