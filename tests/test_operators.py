import collections
import copy
import multiprocessing
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, base, tools

import rcpspmr_evo as mr
from rcpspmr_evo.operators.crossover import two_cuts

PARTS = ("main", "resource", "level", "route", "flex", "flex_resource", "flex_level")


@pytest.fixture
def toolbox(medium):
    return mr.make_toolbox(medium, seed=1)


def numbered(toolbox, offset=0):
    """Every assignment gene is different, so that each move shows."""
    individual = toolbox.individual()
    for name in ("resource", "level", "route", "flex_resource", "flex_level"):
        individual.part(name)[:] = np.arange(len(individual.part(name))) + offset
    return individual


def changed_parts(before, after):
    return {name for name in PARTS if (before.part(name) != after.part(name)).any()}


def test_parts_go_by_our_names_and_the_papers(toolbox):
    individual = toolbox.individual()
    individual.part("C.Route")[0] = 77
    assert individual.route[0] == 77
    assert sum(len(individual.part(name)) for name in PARTS) == len(individual)
    with pytest.raises(mr.InputError, match="did you mean 'route'"):
        individual.part("routes")


@pytest.mark.parametrize("seed", range(10))
def test_each_mutation_does_what_its_name_says(toolbox, seed):
    def mutated(operator):
        return operator(numbered(toolbox), network=0, rng=random.Random(seed))[0]

    size = len(toolbox.individual().resource)
    flipped = mutated(mr.operators.mut_flip).resource
    assert flipped[0] != 0
    assert flipped.tolist() == [(flipped[0] + n) % size for n in range(size)]
    for operator, expected in (
        (mr.operators.mut_reversion, lambda span: span[::-1]),
        (mr.operators.mut_insertion, lambda span: [span[-1], *span[:-1]]),
    ):
        child = mutated(operator)
        moved = np.flatnonzero(child.resource != np.arange(size))
        span = list(range(moved[0], moved[-1] + 1))
        assert child.resource[span].tolist() == child.level[span].tolist() == expected(span)
    parent = numbered(toolbox)
    for network, part in ((0, "main"), (2, "flex")):
        (child,) = mr.operators.mut_swap(toolbox.clone(parent), network=network, rng=random.Random(seed))
        assert changed_parts(parent, child) == {part}
        assert (child.genes != parent.genes).sum() == 2


def test_the_crossover_exchanges_genes_of_the_addressed_parts_only(toolbox):
    for index, parts in enumerate([{"resource", "level"}, {"route"}, *[{"flex_resource", "flex_level"}] * 4]):
        first, second = numbered(toolbox), numbered(toolbox, 1000)
        one, other = toolbox.mate(toolbox.clone(first), toolbox.clone(second), brood_index=index)
        assert changed_parts(first, one) == parts
        assert (one.genes + other.genes == first.genes + second.genes).all()


def with_costs(toolbox, costs):
    population = toolbox.population(n=len(costs))
    for individual, cost in zip(population, costs, strict=True):
        individual.fitness.values = (cost,)
    return population


@pytest.mark.parametrize(
    ("costs", "shares"), [([10, 30, 60], [0.45, 0.35, 0.2]), ([0, 0], [0.5, 0.5]), ([7], [1]), ([-5, 5], [1, 0])]
)
def test_the_roulette_follows_equation_13(toolbox, costs, shares):
    population = with_costs(toolbox, costs)
    drawn = collections.Counter(map(id, toolbox.select(population, 20_000)))
    assert [drawn[id(individual)] / 20_000 for individual in population] == pytest.approx(shares, abs=0.015)


def test_the_memory_keeps_the_best_distinct_ones(toolbox):
    population = with_costs(toolbox, [3, 1, 1, 2, 9])
    population.append(toolbox.clone(population[0]))
    assert [each.fitness.values[0] for each in toolbox.survive(population, 3)] == [1, 2, 3]
    assert [each.fitness.values[0] for each in toolbox.survive(population, 9)] == [1, 1, 2, 3, 9]


def test_broods_have_the_sizes_of_equations_14_and_15(medium):
    settings = {"population": 10, "pairs": 3, "mutated": 2}
    result = mr.solve(medium, "ga-mr", generations=1, settings=settings, seed=1)
    used = {name: count.used for name, count in result.operators.items()}
    assert used.pop("cx_multipoint") == 3 * (2 + 4) * 2
    assert used == {"mut_main": 2, "mut_swap": 8, "mut_reversion": 8, "mut_insertion": 8, "mut_flip": 8}
    assert result.evaluations == 10 + 36 + 2 * (1 + 4 * 4)


@pytest.mark.parametrize("name", ["mate", "mutate", "select", "evaluate", "map", "individual", "clone", "survive"])
@pytest.mark.parametrize("algorithm", ["ga-mr", "auto"])
def test_a_registered_component_is_the_one_called(toolbox, algorithm, name):
    calls, original = [], getattr(toolbox, name)
    toolbox.register(name, lambda *arguments: calls.append(1) or original(*arguments))
    result = mr.solve(toolbox.instance, algorithm, toolbox=toolbox, evaluations=1000)
    assert len(calls) == result.evaluations if name == "evaluate" else calls


@pytest.mark.parametrize("loop", ["eaSimple", "eaMuPlusLambda"])
def test_deaps_own_loops_work_unchanged(toolbox, loop):
    assert isinstance(toolbox, base.Toolbox)
    random.seed(1)
    toolbox.register("select", tools.selTournament, tournsize=3)
    best, statistics = tools.HallOfFame(3), tools.Statistics(lambda individual: individual.fitness.values)
    statistics.register("min", np.min)
    sizes = () if loop == "eaSimple" else (30, 60)
    options = {"ngen": 15, "stats": statistics, "halloffame": best, "verbose": False}
    _, logbook = getattr(algorithms, loop)(toolbox.population(n=30), toolbox, *sizes, 0.6, 0.3, **options)
    assert toolbox.decode(best[0]).total_cost <= min(logbook.select("min")) < logbook[0]["min"]


@pytest.mark.parametrize("size", [0, 1, 2, 7, 20, 21, 22, 300])
def test_the_quick_cuts_are_those_of_sample(size):
    quick, plain = random.Random(size), random.Random(size)
    for _ in range(200):
        assert list(two_cuts(size, quick)) == (sorted(plain.sample(range(size + 1), min(2, size + 1))) * 2)[:2]


@pytest.mark.parametrize("population", [3, 100])
def test_children_in_rows_take_the_course_of_those_made_one_by_one(medium, footbridge, population):
    def course(instance, *, one_by_one):
        toolbox = mr.make_toolbox(instance, seed=2)
        if one_by_one:
            toolbox.register("clone", copy.deepcopy)
        result = mr.solve(instance, "ga-mr", toolbox=toolbox, evaluations=4001, settings={"population": population})
        history = [(step.evaluations, step.cost) for step in result.history]
        return result.schedule, result.operators, history, result.logbook.select("avg")

    for instance in (medium, footbridge):
        assert course(instance, one_by_one=True) == course(instance, one_by_one=False)


def test_a_stock_crossover_on_whole_individuals_loses_no_gene(toolbox):
    first, second = toolbox.population(n=2)
    total = first.genes + second.genes
    tools.cxTwoPoint(first, second)
    assert (first.genes + second.genes == total).all()


def test_a_clone_is_independent_and_keeps_attributes(toolbox):
    (individual,) = with_costs(toolbox, [5])
    individual.age = [1]
    twin = toolbox.clone(individual)
    assert (twin, twin.fitness.values, twin.age) == (individual, (5,), [1])
    twin.main[0] += 1
    del twin.fitness.values
    assert twin != individual
    assert individual.fitness.valid
    assert twin.age is not individual.age


def mutate_and_evaluate(toolbox, individual):
    return toolbox.evaluate(toolbox.neighbour(toolbox.mutate(individual)[0])[0])


def test_toolbox_and_individual_pickle_into_a_spawned_process(toolbox):
    arguments = toolbox, toolbox.individual()
    toolbox.evaluate(arguments[1])
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(mutate_and_evaluate, arguments) == mutate_and_evaluate(*pickle.loads(pickle.dumps(arguments)))


def test_improve_lowers_the_cost(toolbox):
    individual = toolbox.individual()
    before = toolbox.evaluate(individual)[0]
    assert toolbox.evaluate(toolbox.improve(individual)[0])[0] < 0.85 * before
