"""The compiled local search of `auto`, as a mutation for any genetic algorithm."""

from ...chromosome.encoding import Encoding, individual_of
from ...chromosome.individual import Individual
from ...evaluation.evaluator import Evaluator
from ...operators.parts import Rng
from .annealing import lane as annealing
from .annealing.state import AnnealingState
from .genetic.lane import plan_of, schedule_of
from .genetic.network import whole_network
from .genetic.population import Population
from .genetic.timelines import make_timelines


def improve(
    encoding: Encoding, evaluator: Evaluator, individual: Individual, *, effort: int = 200, rng: Rng
) -> tuple[Individual]:
    """`toolbox.improve`: work through about `effort` schedules, and never leave the total cost higher."""
    plan, seed = evaluator.plan(individual), rng.getrandbits(64)
    if annealing.suffices(encoding):
        state = AnnealingState(encoding, plan, encoding.efficient, seed)
        state.cool(0, 1, max(1, effort // 2))
        plan = state.best_plan()
    else:
        population = Population(whole_network(encoding), make_timelines(encoding), schedule_of(encoding, plan), 2, seed)
        population.breed(effort)
        plan = plan_of(encoding, population.best())
    improved = individual_of(encoding, plan)
    if evaluator(improved) <= evaluator(individual):
        individual.genes[:] = improved.genes
    return (individual,)
