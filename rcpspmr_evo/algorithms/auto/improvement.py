"""The compiled local search of `auto`, as a mutation for any genetic algorithm."""

from ...chromosome.encoding import Encoding, individual_of
from ...chromosome.individual import Individual
from ...evaluation.evaluator import Evaluator
from ...operators.parts import Rng
from ...problem.plan import Plan
from .annealing import lane as annealing
from .annealing.state import AnnealingState
from .general.lane import GeneralSearch
from .genetic import lane as genetic
from .genetic.network import whole_network
from .genetic.population import Population
from .genetic.timelines import make_timelines


def improve(
    encoding: Encoding, evaluator: Evaluator, individual: Individual, *, effort: int = 200, rng: Rng
) -> tuple[Individual, int]:
    """`toolbox.improve`: never leaves the total cost higher. Says too how many schedules it has worked through."""
    plan, schedules = _searched(encoding, evaluator.plan(individual), effort, rng.getrandbits(64))
    improved = individual_of(encoding, plan)
    if evaluator(improved) <= evaluator(individual):
        individual.genes[:] = improved.genes
    return individual, schedules


def _searched(project: Encoding, plan: Plan, effort: int, seed: int) -> tuple[Plan, int]:
    if annealing.suffices(project):
        state, pairs = AnnealingState(project, plan, project.efficient, seed), max(1, effort // 2)
        state.cool(0, 1, pairs)
        return state.best_plan(), 2 * pairs
    if project.rules <= genetic.KNOWN_RULES:
        founder = genetic.schedule_of(project, plan)
        population = Population(whole_network(project), make_timelines(project), founder, 2, seed)
        passes = population.breed(effort)
        return genetic.plan_of(project, population.best()), passes
    search = GeneralSearch(project, project.problem.modes.cost, seed)
    search.take_up(plan)
    search.walk(max(effort, 2), 0.0)
    return search.best_plan(), max(effort, 2)
