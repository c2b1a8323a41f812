"""The methods of the default solver, each on its own."""

import dataclasses
import random

import numpy as np
import pytest
from brute_force import least_cost
from strategies import random_project
from support import project, task

import rcpspmr_evo as mr
from rcpspmr_evo.algorithms.auto.general.lane import general_search
from rcpspmr_evo.algorithms.auto.genetic import lane as genetic
from rcpspmr_evo.algorithms.auto.genetic.network import whole_network
from rcpspmr_evo.algorithms.auto.genetic.packing import Packing, Rule
from rcpspmr_evo.algorithms.auto.genetic.population import Population
from rcpspmr_evo.algorithms.auto.genetic.slots import Slots
from rcpspmr_evo.algorithms.auto.genetic.timelines import make_timelines
from rcpspmr_evo.algorithms.auto.genetic.windows import Window
from rcpspmr_evo.algorithms.auto.methods import methods_for
from rcpspmr_evo.algorithms.auto.tabu import lane as tabu
from rcpspmr_evo.algorithms.auto.tabu.elite import between
from rcpspmr_evo.algorithms.auto.tabu.shop import Shop
from rcpspmr_evo.bounds.starts import chosen_routes
from rcpspmr_evo.problem.plan import Plan
from rcpspmr_evo.problem.project import FlatProject
from rcpspmr_evo.scheduling import timelines
from rcpspmr_evo.scheduling.results import checked_plan


def links(rng, number, most):
    return [mr.Predecessor(f"a{n}", rng.choice([0, 0, 2])) for n in rng.sample(range(number), min(number, most))]


def shop(seed, size, *, setups=False, jobs=False):
    """Any precedence, with lags, releases and work that takes no time."""
    rng, machines = random.Random(seed), ["m1", "m2", "m3"]
    pairs = [(before, after) for before in (None, "x", "y", "z") for after in "xyz" if setups]
    resources = [
        mr.Resource(name, setups=[mr.Setup(from_=a, to=b, time=rng.choice([0, 1, 9])) for a, b in pairs])
        for name in machines
    ]
    activities = [
        mr.Activity(
            f"a{number}",
            [
                mr.Mode(name, duration=rng.randint(jobs, 7), uses={f"j{number % 2}": 1} if jobs else {})
                for name in rng.sample(machines, rng.randint(1 + jobs, 2))
            ],
            after=links(rng, number, rng.randint(0, 2)),
            release=rng.choice([0, 0, 0, 6]),
            family=rng.choice([None, "x", "y", "z"]) if setups else None,
        )
        for number in range(size)
    ]
    return project(*activities, resources=[*resources, mr.Resource("j0"), mr.Resource("j1")])


def shared(seed, size, *, costs=False):
    """Shared resources, two modes each, and a stock that forbids having all the fast ones."""
    rng = random.Random(seed)

    def mode(fast):
        uses = {name: rng.randint(1, 4 + 2 * fast) for name in rng.sample("pq", rng.randint(1, 2))}
        duration = rng.randint(0, 6) if fast else rng.randint(4, 12)
        return mr.Mode(level=str(fast), duration=duration, uses=uses, materials={"fuel": fast}, cost=fast * costs)

    activities = [
        mr.Activity(f"a{n}", [mode(0), mode(1)], after=links(rng, n, rng.randint(0, 4)), release=rng.choice([0, n]))
        for n in range(size)
    ]
    resources = [mr.Resource("p", 7), mr.Resource("q", 9)]
    return project(*activities, resources=resources, materials=[mr.Material("fuel", stock=size // 2)])


def one_at_a_time(flat):
    start = np.zeros(flat.nodes.count, np.int64)
    start[flat.order] = np.arange(len(start)) * 15
    chosen = chosen_routes(flat, flat.problem.routes.first[:-1])
    order = flat.order[chosen[flat.problem.routes.of_node[flat.order]] > 0]
    return Plan(order, flat.mode_first[:-1].copy(), chosen, start)


def evolved(flat, passes, lines=None, size=10):
    founder = genetic.schedule_of(flat, one_at_a_time(flat))
    population = Population(whole_network(flat), lines or make_timelines(flat), founder, size, 1)
    population.breed(passes)
    return population


def checked(flat, schedule):
    return checked_plan(flat, genetic.plan_of(flat, schedule)._replace(start=schedule.start))


@pytest.mark.parametrize("kind", [{}, {"setups": True}, {"jobs": True}], ids=str)
def test_every_schedule_of_the_tabu_search_is_legal_and_as_long_as_it_says(kind):
    for seed in range(15):
        flat, rng, found = FlatProject(shop(seed, 25, **kind)), random.Random(seed), []
        assert tabu.suits(flat)
        search = Shop(flat, one_at_a_time(flat), seed)
        for round in range(6):
            search.start_at_random(rng) if round < 2 else search.start(*between(*rng.sample(found, 2), rng))
            search.search(rng.choice([1, 30, 500]), 1000)
            found.append(best := search.best())
            assert checked_plan(flat, search.plan_of(best)).makespan == best.makespan


@pytest.mark.parametrize("setups", [False, True])
def test_the_tabu_search_finds_the_optimum_of_tiny_shops(setups):
    for seed in range(8):
        flat, rng, makespans = FlatProject(instance := shop(seed, 4, setups=setups)), random.Random(seed), []
        search = Shop(flat, one_at_a_time(flat), seed)
        for _ in range(10):
            search.start_at_random(rng)
            search.search(100, 100)
            makespans.append(search.makespan)
        assert min(makespans) == least_cost(instance), seed


def test_shops_that_began_from_different_plans_can_share_schedules():
    flat, rng = FlatProject(shop(3, 40)), random.Random(3)
    one = Shop(flat, one_at_a_time(flat), 1)
    one.start_at_random(rng)
    other = Shop(flat, plan := one.plan_of(one.best()), 2)
    assert other.plan_of(one.best()).start.tolist() == plan.start.tolist()


def test_slots_place_as_the_shared_timelines_do():
    for seed in range(5):
        flat = FlatProject(shared(seed, 60))
        assert isinstance(make_timelines(flat), Slots)
        fast, plain = evolved(flat, 400), evolved(flat, 400, timelines.make_timelines(flat))
        assert fast.best().start.tolist() == plain.best().start.tolist()
        assert checked(flat, fast.best()).total_cost == fast.best_cost


@pytest.mark.parametrize("costs", [False, True])
def test_any_window_fits_back_into_its_schedule(costs):
    gains = 0
    for seed in range(40):
        flat, rng = FlatProject(shared(seed, 40, costs=costs)), random.Random(seed)
        network, lines = whole_network(flat), make_timelines(flat)
        held = Population(network, lines, evolved(flat, 20).best(), 1, seed)
        held.breed(2, keep_modes=True)
        window = Window(network, held.best(), held.slack(), rng.randint(1, 45), rng)
        part = Population(window.network, lines, window.founder, 4, seed)
        part.breed(200)
        joined = window.joined(part)
        result = checked(
            flat, joined._replace(order=joined.order[np.argsort(joined.start[joined.order], kind="stable")])
        )
        again = Population(network, lines, joined, 1, seed)
        again.breed(2, keep_modes=True)
        assert again.best_cost <= result.total_cost
        gains += again.best_cost < held.best_cost
    assert gains > 10


@pytest.mark.parametrize("rules", [["requires"], ["links", "requires"]], ids=str)
def test_the_genetic_algorithm_finds_the_optimum_under_the_rules_that_it_knows(rules):
    seen = set()
    for seed in range(200 if "links" in rules else 30):
        flat = FlatProject(instance := random_project(seed, rules, size=3))
        if flat.rules <= genetic.KNOWN_RULES and flat.rules:
            seen |= flat.rules
            optimum, population = least_cost(instance), evolved(flat, 6000, timelines.make_timelines(flat), 60)
            if optimum is None:
                assert population.best_cost > flat.problem.ceiling
            else:
                assert checked(flat, population.best()).total_cost == pytest.approx(optimum), seed
    assert seen >= ({"crossing"} if "links" in rules else {"requires"})


def test_a_rule_that_no_specialised_method_knows_goes_to_the_general_search():
    plain = project(task("a", 2), task("b", 3, "other"))
    overlapping = dataclasses.replace(plain, activities=[task("a", 2), task("b", 3, after=[mr.Predecessor("a", -1)])])
    assert [method.lane for method in methods_for(FlatProject(plain))] == [tabu.lane]
    assert [method.lane for method in methods_for(FlatProject(overlapping))] == [general_search]


@pytest.mark.parametrize("instance", [shop(1, 80), shared(1, 200)], ids=["tabu search", "windows"])
def test_an_evaluation_budget_is_kept_and_the_workers_do_not_matter(instance, request):
    settings = {"prove": False}
    one, three = (mr.solve(instance, evaluations=9000, seed=1, workers=count, settings=settings) for count in (1, 3))
    assert one.schedule == three.schedule
    assert one.evaluations == three.evaluations <= 9000
    assert request.node.callspec.id in one.operators


def test_any_rule_packs_a_legal_schedule():
    for seed in range(20):
        flat, rng, rule = FlatProject(shared(seed, 50)), random.Random(seed), Rule()
        packer = Packing(flat, evolved(flat, 20).best(), seed)
        for _ in range(3):
            checked(flat, packer.schedule(rule := rule.varied(rng)))


def test_packing_pairs_the_activities_that_fill_a_resource():
    needs = [units for units in (7, 6, 4, 3) for _ in range(120)]
    activities = [mr.Activity(f"a{n}", [mr.Mode(duration=1, uses={"p": units})]) for n, units in enumerate(needs)]
    flat = FlatProject(project(*activities, resources=[mr.Resource("p", 10)]))
    packed = Packing(flat, genetic.schedule_of(flat, one_at_a_time(flat)), 1).schedule(Rule(size=1.0))
    assert checked(flat, packed).makespan <= 1.02 * sum(needs) / 10
