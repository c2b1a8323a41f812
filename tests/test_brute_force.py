"""The brute force and the checker are two readings of the rules, and must agree."""

import random
from dataclasses import replace

import pytest
from brute_force import best_result, least_cost
from strategies import random_project

import rcpspmr_evo as mr


def moved(result, instance, rng):
    """The result with one activity on other days, in one part or two."""
    rows = list(result.schedule)
    row = rows.pop(rng.randrange(len(rows)))
    mode = rng.choice(next(activity for activity in instance.walk() if activity.id == row.activity).modes)
    start, pause = rng.randint(0, result.makespan), rng.choice([0, 0, 1, 2]) * (mode.duration > 1)
    finish = start + mode.duration + pause
    parts = ((start, start + 1), (start + 1 + pause, finish)) if pause else None
    rows.append(replace(row, resource=mode.resource, level=mode.level, start=start, finish=finish, parts=parts))
    return replace(result, schedule=rows, lower_bound=result.total_cost)


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_the_checker_accepts_the_optimum_and_nothing_cheaper(first):
    solved = legal = 0
    for seed in range(first, first + 50):
        instance, rng = random_project(seed, size=3 + seed % 2), random.Random(seed)
        if (best := best_result(instance)) is None or not best.schedule:
            continue
        solved += 1
        assert mr.check(instance, best) == [], seed
        for _ in range(40):
            places = {fault.split(":")[0] for fault in mr.check(instance, moved(best, instance, rng))}
            if places <= {"makespan", "total_cost", "lower_bound"}:
                legal += 1
                assert "lower_bound" not in places, seed
    assert solved > 20
    assert legal > 100


def test_trying_days_and_trying_orders_give_the_same():
    for seed in range(40):
        instance = random_project(seed, rules=(), size=3)
        best = best_result(instance)
        assert (best and best.total_cost) == least_cost(instance), seed
