"""A user's own objectives: on a result, compiled, vectorised, and with several values."""

import itertools
import pickle
from functools import partial

import numba
import numpy as np
import pytest
from deap import tools
from strategies import random_project
from support import project, task

import rcpspmr_evo as mr
from rcpspmr_evo.plugin import vectorised


def on_a_result(result):
    return result.makespan, result.total_cost


@numba.njit
def compiled(schedule, scale=1):
    return int(schedule.finish.max()), scale * schedule.total_cost


@vectorised
def on_a_batch(schedules):
    return schedules.finish.max(axis=1), schedules.total_cost


@pytest.mark.parametrize("rules", [(), ("links", "time", "money")])
def test_the_arrays_describe_the_checked_schedule(rules):
    compared = 0
    for seed in range(15):
        instance, seen = random_project(seed, rules=rules), []
        toolbox = mr.make_toolbox(
            instance, seed, objective=vectorised(lambda s, seen=seen: seen.append(s) or s.makespan)
        )
        population = toolbox.population(n=6)
        values = toolbox.map(toolbox.evaluate, population)
        results = list(map(toolbox.decode, population))
        assert [value < 1e18 for (value,) in values] == [result.feasible for result in results]
        for row, result in enumerate(result for result in results if result.feasible):
            start, finish, takes_place, mode, resource, makespan, total_cost = (field[row] for field in seen[0])
            assert (makespan, total_cost) == pytest.approx((result.makespan, result.total_cost))
            rows, compared = {row.activity: row for row in result.schedule}, compared + 1
            for column, activity in enumerate(instance.walk()):
                assert takes_place[column] == (activity.id in rows or activity.id in result.routes)
                if planned := rows.get(activity.id):
                    assert (start[column], finish[column]) == (planned.start, planned.finish)
                    assert activity.modes[mode[column]] is activity.mode(planned.resource, planned.level)
                    assert [*(each.id for each in instance.resources), None][resource[column]] == planned.resource
                elif takes_place[column]:
                    route = activity.routes[mode[column]]
                    assert route.id == result.routes[activity.id]
                    assert all(finish[column] >= rows[a.id].finish for a in route.activities if a.modes)
    assert compared > 20


def test_the_three_forms_give_the_same_values_also_where_infeasible():
    instance = project(task("a", 3, deadline=3), task("b", 4, rate=2))
    toolboxes = [
        mr.make_toolbox(instance, 1, objective=f, weights=(-1, 1)) for f in (on_a_result, compiled, on_a_batch)
    ]
    population = toolboxes[0].population(n=20)
    values = [toolbox.map(toolbox.evaluate, population) for toolbox in toolboxes]
    assert values[0] == values[1] == values[2] == [toolboxes[1].evaluate(list(each)) for each in population]
    feasible, infeasible = sorted(set(values[0]))
    assert feasible == (7, 7 * instance.overhead + 8)
    assert infeasible[0] > 1e18 > -1e18 > infeasible[1]
    assert pickle.loads(pickle.dumps(toolboxes[2])).evaluate(population[0]) == values[0][0]
    doubled = mr.make_toolbox(instance, objective=partial(compiled, scale=2), weights=(-1, 1))
    assert min(doubled.map(doubled.evaluate, population)) == (7, 2 * feasible[1])


@pytest.fixture(scope="module")
def chain():
    """Five tasks in a row, each fast and dear or slow and cheap, with the front found by trying everything."""
    ways = [[(1, 10 * 2**n), (2 + n % 3, 0)] for n in range(5)]
    activities = [
        mr.Activity(
            f"a{n}", [mr.Mode(level=str(d), duration=d, cost=c) for d, c in pair], after=[f"a{n - 1}"] * (n > 0)
        )
        for n, pair in enumerate(ways)
    ]
    points = {tuple(map(sum, zip(*chosen, strict=True))) for chosen in itertools.product(*ways)}
    front = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    return mr.Instance(activities=activities, overhead=0), sorted(front)


SELECTIONS = [
    tools.selNSGA2,
    tools.selSPEA2,
    partial(tools.selNSGA3, ref_points=tools.uniform_reference_points(2, 6)),
]


@pytest.mark.parametrize(
    ("algorithm", "slot", "selection"),
    [
        *[(name, None, None) for name in ("nsga2", "islands")],
        *[("nsga2", slot, selection) for slot in ("select", "survive") for selection in SELECTIONS],
        ("ga-mr", "survive", tools.selNSGA2),
    ],
)
def test_the_front_of_several_objectives_is_found(chain, algorithm, slot, selection):
    instance, front = chain
    toolbox = mr.make_toolbox(instance, 1, objective=on_a_batch, weights=(-1, -1))
    if slot:
        toolbox.register(slot, selection)
    settings = {"population": 12} if algorithm == "nsga2" else {}
    result = mr.solve(instance, algorithm, toolbox=toolbox, evaluations=1200, settings=settings)
    assert [point.objectives for point in result.front] == front
    assert [(point.makespan, point.total_cost) for point in result.front] == front
    assert (result.objectives, result.objective, result.weights) == (front[0], front[0][0], (-1, -1))


def test_the_front_survives_a_checkpoint_and_a_file(chain, tmp_path):
    instance, front = chain
    for generations in (3, 3):
        toolbox = mr.make_toolbox(instance, 1, objective=on_a_batch, weights=(-1, -1))
        result = mr.solve(instance, "ga-mr", toolbox=toolbox, generations=generations, checkpoint=tmp_path / "saved")
    mr.write_result(result, tmp_path / "result.json")
    assert [point.objectives for point in mr.read_result(tmp_path / "result.json").front] == front
    with pytest.raises(mr.InputError, match="weights"):
        toolbox = mr.make_toolbox(instance, 1, objective=on_a_batch, weights=(-1, 1))
        mr.solve(instance, "ga-mr", toolbox=toolbox, checkpoint=tmp_path / "saved")


def test_an_objective_on_arrays_takes_the_course_of_one_on_results(paper):
    objectives = lambda result: result.makespan, vectorised(lambda schedules: schedules.makespan)
    slow, fast = (
        mr.solve(paper, "ga-mr", toolbox=mr.make_toolbox(paper, 1, objective=f), evaluations=900) for f in objectives
    )
    assert (slow.schedule, slow.operators, slow.objective) == (fast.schedule, fast.operators, fast.objective)


def test_a_positive_weight_maximises(chain):
    toolbox = mr.make_toolbox(chain[0], 1, objective=lambda result: result.total_cost, weights=(2,))
    result = mr.solve(chain[0], "sa", toolbox=toolbox, evaluations=5000, target=310)
    assert (result.objective, result.history[-1].cost, result.stopped_by) == (310, 310, "target")


@pytest.mark.parametrize(
    ("objective", "weights", "message"),
    [
        (on_a_result, None, "returned 2 value"),
        (compiled, None, "returned 2 value"),
        (on_a_batch, (-1, -1, -1), "for 3 weight"),
        (vectorised(lambda schedules: np.float64(1)), None, "a value for each of its"),
        (vectorised(lambda schedules: schedules.makespan * np.nan), None, "nan"),
        (on_a_result, (-1, 0), "below 0 to minimise"),
        (None, (-1, -1), "your own objective"),
    ],
)
def test_a_misfit_is_explained(chain, objective, weights, message):
    with pytest.raises((mr.RunError, mr.InputError), match=message):
        mr.solve(chain[0], "sa", toolbox=mr.make_toolbox(chain[0], objective=objective, weights=weights), evaluations=9)
