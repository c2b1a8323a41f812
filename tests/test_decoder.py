import dataclasses
import itertools
import math
import random

import numpy as np
import pytest
from brute_force import least_cost
from deap import tools
from hypothesis import assume, given
from hypothesis import strategies as st
from strategies import instances
from support import project, task

import rcpspmr_evo as mr


def assert_decodes_soundly(toolbox, individual):
    result, (fitness,) = toolbox.decode(individual), toolbox.evaluate(individual)
    if result.feasible:
        assert mr.check(toolbox.instance, result) == []
        assert fitness == pytest.approx(result.total_cost)
        assert toolbox.evaluate(toolbox.encode(result))[0] <= fitness
    else:
        assert not result.schedule
        assert result.violations
        assert all("deadline" in fault or "stock" in fault or "capacity" in fault for fault in result.violations)
    return result


@given(instances(size=25, most_modes=4), st.integers(0, 99))
def test_any_chromosome_after_any_operator_decodes_to_a_checked_schedule(instance, seed):
    toolbox, paper = mr.make_toolbox(instance, seed), mr.operators
    random.seed(seed)
    first, second = toolbox.population(n=2)
    for mutate in (
        *(toolbox.mutate, toolbox.neighbour, toolbox.improve),
        *(paper.mut_swap, paper.mut_flip, paper.mut_reversion, paper.mut_insertion),
        lambda individual: tools.mutUniformInt(individual, -(2**31), 2**31 - 1, 0.3),
        *(toolbox.mutate, toolbox.neighbour, paper.mut_swap),
        lambda individual: paper.on_part("flex", tools.mutShuffleIndexes, individual, indpb=0.5),
        lambda individual: toolbox.mate(individual, second),
        lambda individual: tools.cxUniform(individual, second, 0.5),
        lambda individual: paper.on_part("main", tools.cxOrdered, individual, second),
    ):
        assert_decodes_soundly(toolbox, mutate(first)[0])
    assert toolbox.map(toolbox.evaluate, [first, second]) == [toolbox.evaluate(first), toolbox.evaluate(second)]


def all_chromosomes(toolbox):
    individual = toolbox.individual()
    parts = [
        itertools.permutations(range(len(individual.part(name))))
        if name in ("main", "flex")
        else itertools.product(*map(range, individual.layout.choices[individual.layout.part(name)]))
        for name in ("main", "resource", "level", "route", "flex", "flex_resource", "flex_level")
    ]
    return [mr.Individual(list(itertools.chain(*genes)), individual.layout) for genes in itertools.product(*parts)]


def best_over_all_chromosomes(toolbox):
    everyone = all_chromosomes(toolbox)
    return toolbox.decode(everyone[np.argmin(toolbox.map(toolbox.evaluate, everyone))])


@given(instances(size=4))
def test_the_best_chromosome_is_the_optimum(instance):
    toolbox = mr.make_toolbox(instance)
    sample = toolbox.individual()
    assume(math.prod(sample.layout.choices.tolist()) < 200_000)
    optimum, found = least_cost(instance), best_over_all_chromosomes(toolbox)
    assert found.total_cost == (None if optimum is None else pytest.approx(float(optimum)))


def test_two_routes_can_interleave():
    def flexible(name, first, second):
        steps = [task(f"{name}1", 2, first), task(f"{name}2", 2, second, after=[f"{name}1"])]
        return mr.Activity(name, routes=[mr.Route("only", steps)])

    wide = mr.Route("only", [task("x1", 1), task("x2", 3, "other", after=["x1"]), task("x3", 1, after=["x2"])])
    narrow = mr.Route("only", [task("y1", 4), task("y2", 1, "other", after=["y1"])])
    for instance in (
        project(flexible("x", "crew", "other"), flexible("y", "other", "crew")),
        project(mr.Activity("x", routes=[wide]), mr.Activity("y", routes=[narrow])),
    ):
        best = best_over_all_chromosomes(mr.make_toolbox(instance))
        assert best.total_cost == least_cost(instance)
    # Only x1, y1, x3 on the crew gives 6. With either route as one block, even gap filling gives more.
    assert [row.activity for row in best.schedule if row.resource == "crew"] == ["x1", "y1", "x3"]


@pytest.mark.parametrize("capacity", [1, 3])
@pytest.mark.parametrize("seed", range(5))
def test_each_activity_takes_the_earliest_gap_that_fits(capacity, seed):
    rng = random.Random(seed)
    jobs = [(rng.randrange(600), rng.randint(1, 6), rng.randint(1, capacity)) for _ in range(150)]
    resources = [mr.Resource(f"r{n}", capacity) for n in range(40)]  # more than one packed word holds
    held = ["r0"] if capacity == 1 else ["r0", "r39"]
    uses = [dict.fromkeys(rng.sample(held, rng.randint(1, len(held))), units) for _, _, units in jobs]
    activities = [
        mr.Activity(str(n), [mr.Mode(duration=job[1], uses=uses[n])], release=job[0]) for n, job in enumerate(jobs)
    ]
    toolbox = mr.make_toolbox(project(*activities, resources=resources))
    individual = toolbox.individual()
    individual.main = range(len(jobs))
    starts = {row.activity: row.start for row in toolbox.decode(individual).schedule}
    load = {name: np.zeros(2000) for name in held}
    for number, (start, duration, units) in enumerate(jobs):
        while any(load[name][start : start + duration].max() + units > capacity for name in uses[number]):
            start += 1
        for name in uses[number]:
            load[name][start : start + duration] += units
        assert starts[str(number)] == start


def test_decimal_times_and_prices_are_exact():
    chain = [task(str(n), 0.1, rate=0.1, after=[str(n - 1)] if n else []) for n in range(30)]
    result = mr.solve(project(*chain[:-1], dataclasses.replace(chain[-1], deadline=3), overhead=0.7), evaluations=10)
    assert (result.status, result.makespan, result.total_cost) == ("optimal", 3, 2.4)


def test_thirds_from_a_formula_are_thirds():
    result = mr.solve(project(*(task(str(n), 1 / 3) for n in range(3))), evaluations=10)
    assert result.makespan == 1


def test_unrounded_floats_still_give_a_checked_schedule():
    rng = random.Random(1)
    activities = [task(str(n), rng.random() / 100, rate=1e6 * rng.random(), release=rng.random()) for n in range(30)]
    assert mr.solve(project(*activities, task("blink", 1e-12), overhead=rng.random()), evaluations=100).feasible


def test_a_project_of_nothing_but_empty_routes():
    waits = [mr.Activity(str(n), routes=[mr.Route("skip")], release=n) for n in range(9)]
    assert mr.solve(project(*waits), "ga-mr", evaluations=50).makespan == 8


def test_a_long_chain_hits_no_recursion_limit():
    chain = [task(str(n), 1, after=[str(n + 1)] if n < 49_999 else []) for n in range(50_000)]
    assert mr.solve(project(*chain), evaluations=3).makespan == 50_000


def test_an_individual_of_another_instance_is_refused(paper, medium):
    with pytest.raises(mr.InputError, match="genes"):
        mr.make_toolbox(medium).evaluate(mr.make_toolbox(paper).individual())
