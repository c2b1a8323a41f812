"""The lanes that lower an investment, each on its own."""

import random

import rcpspmr_evo as mr
from rcpspmr_evo.algorithms.auto import capacities, large_neighbourhoods
from rcpspmr_evo.bounds.starts import first_plan
from rcpspmr_evo.chromosome.encoding import individual_of
from rcpspmr_evo.search.lanes import LaneRunner


def _alone(lane):
    def algorithm(search):
        plan = first_plan(search.project, search.prices.mode_regret, search.prices.route_regret)
        search.evaluate([individual_of(search.project, plan)])
        runner = LaneRunner(search)
        runner.run([lane(runner.context, random.Random(1))])

    return algorithm


def _levelling():
    """Twelve jobs of two days fit into eight days three at a time, and all start at once if nobody stops them."""
    resources = [mr.Resource("crew", 30, investment=5), mr.Resource("van", 30, investment=1)]
    jobs = [mr.Activity(f"job {n}", [mr.Mode(duration=2, uses={"crew": 2, "van": 1})]) for n in range(12)]
    return mr.Instance(overhead=0, deadline=8, resources=resources, activities=jobs)


def test_the_race_finds_the_least_capacities():
    result = mr.solve(_levelling(), _alone(capacities.lane), evaluations=20_000, seed=1)
    assert (result.total_cost, result.peaks) == (33, {"crew": 6, "van": 3})


def test_large_neighbourhoods_find_them_too():
    result = mr.solve(_levelling(), _alone(large_neighbourhoods.large_neighbourhoods), evaluations=10_000, seed=1)
    assert (result.total_cost, result.peaks) == (33, {"crew": 6, "van": 3})
