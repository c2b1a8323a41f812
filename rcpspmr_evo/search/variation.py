"""Ways to vary an individual that several algorithms share."""

from collections.abc import Callable, Iterable, Iterator

from ..chromosome.individual import Individual
from ..errors import RunError
from ..operators.mutation import mut_paper, paper_mutation_name
from ..toolbox import Toolbox, accepts, operator_name
from .search import Birth, Search

_STEPS_AT_ONCE = 16


def mutant_count(toolbox: Toolbox) -> int:
    """Eq. 15."""
    return 1 + 4 * len(toolbox.project.layout.spans)


def mutants_of(toolbox: Toolbox, parents: Iterable[Individual]) -> Iterator[Birth]:
    """All mutants of each parent."""
    mutant = mutant_maker(toolbox)
    return (mutant(parent, index) for parent in parents for index in range(mutant_count(toolbox)))


def mutant_maker(toolbox: Toolbox) -> Callable[[Individual, int], Birth]:
    """A registered `mutate` is told which of the mutants it makes, if it has a `brood_index` parameter."""
    name, aimed = operator_name(toolbox.mutate), accepts(toolbox.mutate, "brood_index")
    itemised = aimed and getattr(toolbox.mutate, "func", None) is mut_paper

    def mutant(parent: Individual, index: int) -> Birth:
        child = toolbox.clone(parent)
        made = toolbox.mutate(child, brood_index=index) if aimed else toolbox.mutate(child)
        if not isinstance(made, tuple | list):
            raise RunError(f"{name} must return a tuple, as DEAP's mutations do: return (individual,)")
        return paper_mutation_name(index) if itemised else name, parent, made[0]

    return mutant


def descend(search: Search, individual: Individual, steps: int, by: str = "neighbour") -> Individual:
    """Move to the best of a few neighbours, again and again. One that only equals it takes over, and so it drifts."""
    for _ in range(steps // _STEPS_AT_ONCE):
        candidates = [*search.neighbours(individual, _STEPS_AT_ONCE, by), individual]
        individual = max(candidates, key=lambda each: each.fitness.wvalues)
    return individual


def step_name(toolbox: Toolbox) -> str:
    """What a local search steps by: `neighbour`, unless the user has registered only a `mutate`."""
    replaced = toolbox.replaced()
    return "mutate" if "mutate" in replaced and "neighbour" not in replaced else "neighbour"
