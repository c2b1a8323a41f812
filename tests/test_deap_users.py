"""Lists and `creator` classes as individuals, operators that an algorithm does not call, and seeding."""

import array
import pickle
import random
import warnings

import numba
import numpy as np
import pytest
from deap import algorithms, base, creator, tools
from support import ROOT

import rcpspmr_evo as mr

creator.create("OneCost", base.Fitness, weights=(-1.0,))
creator.create("TimeAndMoney", base.Fitness, weights=(-1.0, -1.0))
creator.create("GeneList", list, fitness=creator.OneCost)
creator.create("OneGain", base.Fitness, weights=(1.0,))
creator.create("GainList", list, fitness=creator.OneGain)
creator.create("TwoWayPlan", mr.Individual, fitness=creator.TimeAndMoney)

SEARCHES = ["ga-mr", "pso-mr", "sa", "tabu", "aco", "nsga2", "islands"]


@pytest.fixture
def painting():
    """At 100 a day, the three ways cost 1100, 800 and 1000."""
    modes = [mr.Mode(level=str(days), duration=days, cost=cost) for days, cost in ((2, 900), (4, 400), (5, 500))]
    return mr.make_toolbox(mr.Instance(activities=[mr.Activity("paint", modes)], overhead=100), seed=1)


def test_a_plain_list_is_evaluated_and_decoded(painting):
    lists = [list(each) for each in painting.population(n=40)]
    result = painting.decode(min(lists, key=painting.evaluate))
    assert (result.total_cost, result.makespan) == (800, 4)
    assert set(painting.map(painting.evaluate, lists)) == {(800,), (1000,), (1100,)}
    for wrong, message in (([0], "1 genes, but this instance needs 3"), ([0, 0.5, 0], "whole numbers")):
        with pytest.raises(mr.InputError, match=message):
            painting.evaluate(wrong)


@pytest.mark.parametrize("kind", [list, creator.GeneList, np.array, lambda genes: array.array("i", genes)])
@pytest.mark.parametrize("name", ["mate", "mutate", "neighbour", "improve", "part", "swap"])
def test_operators_change_a_sequence_as_they_do_an_individual(medium, kind, name):
    toolbox = mr.make_toolbox(medium, seed=1)
    toolbox.register("part", mr.operators.on_part, "main", tools.mutShuffleIndexes, indpb=0.5)
    toolbox.register("swap", mr.operators.mut_swap, network=0)
    individuals = toolbox.population(n=1 + (name == "mate"))
    before = [list(each) for each in individuals]
    sequences = [kind(list(genes)) for genes in before]
    for arguments in (individuals, sequences):
        toolbox.seed_all()
        assert list(map(id, getattr(toolbox, name)(*arguments))) == list(map(id, arguments))
    assert [list(each) for each in sequences] == [list(each) for each in individuals] != before


def test_a_stock_loop_on_creator_lists_repeats(medium):
    def once():
        toolbox = mr.make_toolbox(medium, seed=1)
        toolbox.seed_all()
        toolbox.register("select", tools.selTournament, tournsize=3)
        population = [creator.GeneList(each) for each in toolbox.population(n=20)]
        return toolbox.survive(algorithms.eaSimple(population, toolbox, 0.6, 0.3, 5, verbose=False)[0], 1)

    assert once() == once()


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_solve_takes_lists_and_an_operator_that_was_written_for_them(paper, algorithm):
    def move_a_gene(genes):
        genes.insert(random.randrange(len(genes)), genes.pop(random.randrange(len(genes))))
        return (genes,)

    toolbox = mr.make_toolbox(paper, seed=1)
    toolbox.register("individual", tools.initIterate, creator.GeneList, toolbox.individual)
    toolbox.register("mutate", move_a_gene)
    assert mr.solve(paper, algorithm, toolbox=toolbox, evaluations=600).feasible


def test_a_creator_subclass_keeps_its_fitness_class(painting):
    painting.register("evaluate", lambda plan: painting.measure(plan)[:2])
    painting.register("select", tools.selNSGA2)
    plans = [creator.TwoWayPlan(each.genes, each.layout) for each in painting.population(n=40)]
    plans, _ = algorithms.eaMuPlusLambda(plans, painting, 40, 40, 0.5, 0.3, 3, verbose=False)
    assert {type(plan.fitness) for plan in plans} == {creator.TimeAndMoney}
    assert {plan.fitness.values for plan in plans} == {(2, 900), (4, 400)}


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_solve_takes_the_weights_of_a_creator_subclass(painting, algorithm):
    make = painting.individual
    painting.register("individual", lambda: creator.TwoWayPlan((each := make()).genes, each.layout))
    painting.register("evaluate", lambda plan: painting.measure(plan)[:2])
    result = mr.solve(painting.instance, algorithm, toolbox=painting, evaluations=400)
    assert [point.objectives for point in result.front] == [(2, 900), (4, 400)]


@pytest.mark.parametrize("algorithm", SEARCHES[:-1])
@pytest.mark.parametrize("name", ["individual", "mate", "mutate", "select", "survive", "neighbour", "improve"])
def test_a_registered_operator_is_called_or_named(paper, algorithm, name):
    toolbox, calls = mr.make_toolbox(paper, seed=1), []
    original = getattr(toolbox, name)
    toolbox.register(name, lambda *arguments: calls.append(1) or original(*arguments))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        settings = {"population": 4} if algorithm == "nsga2" else {}
        result = mr.solve(paper, algorithm, toolbox=toolbox, generations=5, settings=settings)
    assert result.ignored_operators == ([] if calls else [name])
    assert [f"never calls {name}," in str(warning.message) for warning in caught] == [True] * (not calls)
    assert calls or (name != "mutate" and (algorithm != "nsga2" or name == "improve"))


def test_an_operator_that_another_builds_on_is_not_ignored(paper):
    toolbox = mr.make_toolbox(paper, seed=1)
    toolbox.register("improve", toolbox.improve, effort=10)
    toolbox.register("mutate", toolbox.improve)
    result = mr.solve(paper, "ga-mr", toolbox=toolbox, generations=2)
    assert result.ignored_operators == []
    assert result.improve_decodes == pytest.approx(10 * result.operators["improve"].used, rel=0.5)


@numba.njit
def scramble(genes):
    genes[np.random.randint(len(genes))] = random.randrange(5)


def test_the_seed_reaches_a_compiled_operator_and_its_checkpoint(medium, tmp_path):
    def run(seed, generations, checkpoint=None):
        toolbox = mr.make_toolbox(medium)
        toolbox.register("neighbour", lambda individual: scramble(individual.genes) or (individual,))
        return mr.solve(medium, "tabu", toolbox=toolbox, generations=generations, seed=seed, checkpoint=checkpoint)

    run(1, 2, tmp_path / "saved")
    assert run(1, 4).schedule == run(1, 4, tmp_path / "saved").schedule != run(2, 4).schedule


def test_a_population_that_the_first_release_pickled_loads(footbridge):
    population = pickle.loads((ROOT / "tests" / "stored" / "1" / "population.pickle").read_bytes())
    toolbox = mr.make_toolbox(footbridge)
    assert [toolbox.evaluate(toolbox.clone(each)) for each in population] == [e.fitness.values for e in population]


def test_a_checkpoint_notices_another_objective_of_the_same_name(painting, tmp_path):
    def run(factor):
        toolbox = mr.make_toolbox(painting.instance, 1, objective=lambda result: factor * result.makespan)
        mr.solve(painting.instance, "sa", toolbox=toolbox, evaluations=40, checkpoint=tmp_path / "saved")

    with warnings.catch_warnings(action="error"):
        run(1)
        run(1)
    with pytest.warns(UserWarning, match=r"had the fitness \(2.0,\), and now has \(6.0,\)"):
        run(3)


def test_an_algorithm_that_evaluates_past_the_search_is_stopped(painting):
    def idle(search):
        while search.next_generation():
            pass

    with pytest.raises(mr.RunError, match="without an evaluation"):
        mr.solve(painting.instance, idle, evaluations=10)


@pytest.mark.parametrize("select", [tools.selTournamentDCD, tools.selBest])
def test_nsga2_selects_among_fewer_points_than_parents(painting, select):
    toolbox = mr.make_toolbox(painting.instance, 1, objective=lambda result: (1, 2), weights=(-1, -1))
    toolbox.register("select", select)
    result = mr.solve(painting.instance, "nsga2", toolbox=toolbox, evaluations=40, settings={"population": 6})
    assert result.evaluations == 40


def test_what_would_have_no_effect_or_the_opposite_one_is_named(painting):
    def run(algorithm, toolbox):
        return mr.solve(painting.instance, algorithm, toolbox=toolbox, evaluations=20)

    own = mr.make_toolbox(painting.instance, objective=lambda result: result.makespan, weights=(1,))
    with pytest.warns(UserWarning, match="nsga2 goes by duration"):
        run("nsga2", own)
    own.register("neighbor", mr.operators.mut_swap)
    with pytest.warns(UserWarning, match="never calls neighbor"):
        run("sa", own)
    del own.neighbor
    own.register("individual", creator.GeneList, [0, 0, 0])
    with pytest.warns(UserWarning, match="replace those of the toolbox"):
        run("sa", own)
    painting.register("individual", creator.GainList, [0, 0, 0])
    with pytest.warns(UserWarning, match="favour dear schedules"):
        run("sa", painting)


def test_slips_in_own_functions_are_named(painting):
    with pytest.raises(mr.InputError, match="a function of a schedule"):
        mr.make_toolbox(painting.instance, objective="makespan")
    with pytest.raises(mr.RunError, match="must return a number"):
        mr.make_toolbox(painting.instance, objective=lambda result: None).evaluate([0, 0, 0])
    painting.register("mutate", lambda individual: individual)
    with pytest.raises(mr.InputError, match="an operator returns a tuple"):
        mr.solve(painting.instance, "sa", toolbox=painting, evaluations=20)
