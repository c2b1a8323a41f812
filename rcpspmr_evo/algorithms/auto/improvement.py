"""The compiled local search of `auto`, as a mutation for any genetic algorithm."""

from ...chromosome.encoding import Encoding, individual_of
from ...chromosome.individual import Individual
from ...evaluation.evaluator import Evaluator
from ...operators.parts import Rng
from ...problem.plan import in_time_order
from .annealer import Annealer
from .breeder import Breeder


def improve(
    encoding: Encoding, evaluator: Evaluator, individual: Individual, *, effort: int = 200, rng: Rng
) -> tuple[Individual]:
    """`toolbox.improve`: work through about `effort` schedules, and never leave the total cost higher."""
    plan, seed = in_time_order(evaluator.plan(individual)), rng.getrandbits(64)
    if encoding.disjunctive and not encoding.constrained:
        annealer = Annealer(encoding, evaluator, plan, encoding.efficient, seed)
        annealer.cool(0, 1, max(1, effort // 2))
        plan = annealer.best_plan()
    else:
        breeder = Breeder(encoding, plan, 2, seed)
        breeder.run(max(1, effort // breeder.passes), 2)
        plan = breeder.best_plan()
    improved = individual_of(encoding, plan)
    if evaluator(improved) <= evaluator(individual):
        individual.genes[:] = improved.genes
    return (individual,)
