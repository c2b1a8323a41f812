"""The decoder under the wider rules, against the checker and the brute force."""

import random

import numpy as np
import pytest
from brute_force import least_cost
from strategies import random_project
from support import ROOT

import rcpspmr_evo as mr
from rcpspmr_evo.chromosome.encoding import Encoding
from rcpspmr_evo.evaluation.evaluator import Evaluator
from rcpspmr_evo.scheduling.orders import cheapest_lots, make_lots
from rcpspmr_evo.scheduling.results import checked_plan, faults_of, plan_cost, plan_of

RULES = ROOT / "tests" / "data" / "rules"
pytestmark = pytest.mark.filterwarnings("ignore:.*rounded to nine decimals")


def decoded(instance, count):
    encoding = Encoding(instance)
    evaluator = Evaluator(encoding)
    genes = np.random.default_rng(0).integers(-1000, 1000, (count, encoding.layout.offsets[-1]))
    return encoding, evaluator, genes, evaluator.decode(genes)[0]


def test_any_genes_score_as_the_checker_judges_their_schedule():
    legal = 0
    for seed in [*range(120), 179]:
        encoding, evaluator, genes, outcome = decoded(random_project(seed, size=7, awkward=seed % 3 == 0), 100)
        for row in [0, 1, *np.flatnonzero(outcome[:, 2] == 0)[:3]]:
            plan, (cost, _, violation) = evaluator.plan(mr.Individual(genes[row], encoding.layout)), outcome[row]
            assert bool(faults_of(encoding, plan)) == bool(violation), seed
            assert violation or plan_cost(encoding, plan) == pytest.approx(cost, rel=1e-7), seed
            legal += not violation
    assert legal > 200


def test_some_genes_reach_the_optimum_and_none_is_below_it():
    for seed in range(60):
        instance = random_project(seed, size=3)
        encoding, _, _, outcome = decoded(instance, 3000)
        costs, optimum = outcome[outcome[:, 2] == 0, 0] * float(encoding.money), least_cost(instance)
        assert (costs.min() if len(costs) else None) == pytest.approx(optimum), seed


@pytest.mark.parametrize("path", sorted(RULES.glob("*.json")), ids=lambda path: path.stem)
def test_a_known_optimum_is_priced_and_dated_as_it_was_stated(path):
    encoding, known = Encoding(mr.read(path)), mr.read_result(RULES / "optimal" / path.name)
    result = checked_plan(encoding, plan_of(encoding, known))
    assert result.total_cost == pytest.approx(known.total_cost, abs=1e-6)
    assert set(result.schedule) == set(known.schedule)
    assert sum(result.cost.by_kind().values()) == pytest.approx(result.total_cost)


def test_a_set_of_activities_moves_later_together():
    def job(name, **fields):
        return mr.Activity(name, [mr.Mode("crew", duration=2)], **fields)

    # Neither of the first two gains enough to push the third past its due date, but together they do.
    jobs = [job("a", due=8, early=3), job("b", due=10, early=3, after=["a"]), job("c", due=6, late=5, after=["b"])]
    toolbox = mr.make_toolbox(mr.Instance(overhead=0, resources=[mr.Resource("crew")], activities=jobs))
    individual = toolbox.individual()
    individual.genes[:] = 0
    result = toolbox.decode(individual)
    assert ([row.start for row in result.schedule], result.total_cost) == ([6, 8, 10], 30)


def test_lots_are_as_cheap_as_by_the_quadratic_programme():
    rng = random.Random(1)
    for size in range(1, 60):
        lots = make_lots(size)
        lots.each[:] = sorted((rng.randrange(-40, 10) for _ in range(size)), reverse=True)
        lots.fixed[:], lots.amount[:] = ([rng.randrange(low, 50) for _ in range(size)] for low in (0, 1))
        best = [0]
        for end in range(1, size + 1):
            best.append(min(best[i] + lots.fixed[i] + lots.each[i] * lots.amount[i:end].sum() for i in range(end)))
        assert cheapest_lots.py_func(lots, 0, size) == best[-1]
        assert lots.fixed[np.unique(lots.opener)].sum() + lots.each[lots.opener] @ lots.amount == best[-1]


def test_a_project_without_the_rules_keeps_its_chromosome_and_its_result_fields(footbridge):
    toolbox = mr.make_toolbox(footbridge, seed=1)
    individual = toolbox.individual()
    assert (len(individual.resource), len(individual.level)) == (1, 1)
    assert list(toolbox.decode(individual).cost.by_kind()) == ["overhead", "resources", "materials"]
