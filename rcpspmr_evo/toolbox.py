"""The DEAP wiring."""

import copy
import inspect
import random
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from deap import base

from .checker import check
from .chromosome.encoding import Encoding, individual_of
from .chromosome.individual import Individual, as_individual, clone, random_individual
from .errors import InputError, RunError, quoted
from .evaluation.evaluator import Evaluator, checked_result
from .evaluation.objectives import ArrayObjective, checked_weights, counted, penalty, takes_arrays
from .jit.generators import seed_compiled
from .memory import collector_paused
from .model.instance import Instance
from .model.result import Result, Solution
from .operators import cx_multipoint, mut_paper, sel_best_distinct, sel_roulette
from .operators.neighbour import Neighbourhood
from .operators.parts import on_lists
from .problem.plan import Plan
from .problem.project import FlatProject
from .scheduling.results import plan_of

_OPERATOR_MODULES = [f"{__package__}.operators.{name}" for name in ("crossover", "mutation", "parts")]


class Tally:
    """Counts what `improve` decodes, until a search takes it into its record."""

    def __init__(self) -> None:
        self.count = 0

    def take(self) -> int:
        count, self.count = self.count, 0
        return count


class Toolbox(base.Toolbox):
    """A DEAP toolbox that knows its `instance`, its `seed`, and the `rng` that its operators draw from.

    `project` is the instance as flat arrays, and `evaluator` the compiled decoder.
    """

    def __init__(self, instance: Instance, seed: int | None) -> None:
        super().__init__()
        self.instance = instance
        self.seed = seed
        self.rng = random.Random(seed)
        with collector_paused():
            self.project = Encoding(instance)
        self.evaluator = Evaluator(self.project)
        self.defaults: dict[str, Any] = {}
        """What the library has registered, by name."""
        self.tally = Tally()

    def register(self, alias: str, function: Callable[..., Any], *args: Any, **kargs: Any) -> None:
        """As in DEAP. The library's own operators also get the layout, by which they read a plain list."""
        inner = function
        while isinstance(inner, partial):
            inner = inner.func
        if inspect.isfunction(inner) and inner.__module__ in _OPERATOR_MODULES and accepts(inner, "layout"):
            kargs.setdefault("layout", self.project.layout)
        super().register(alias, function, *args, **kargs)

    def seed_all(self, seed: int | str | None = None) -> None:
        """Seed `rng`, and the global generators of Python, numpy and numba, which other people's operators use.

        `solve` does so for the time of its run. Call it before a loop of your own, or one of DEAP's.
        """
        self.rng.seed(self.seed if seed is None else seed)
        random.seed(self.rng.getrandbits(64))
        np.random.seed(word := self.rng.getrandbits(32))
        seed_compiled(word + 1)

    def replaced(self) -> list[str]:
        """The names under which the user has registered something else."""
        return [name for name, default in self.defaults.items() if getattr(self, name, None) is not default]

    def with_map(self, function: Callable[..., Any]) -> "Toolbox":
        """A copy whose `map` is the library's choice, and so does not count as replaced."""
        twin = copy.copy(self)
        twin.register("map", function)
        twin.defaults = {**self.defaults, "map": twin.map}
        return twin

    def without_pool(self) -> "Toolbox":
        """A copy to send to a worker, where it evaluates serially."""
        twin = self.with_map(batch_map)
        if "population" not in self.replaced():  # it refers to its toolbox, and would bring the old map along
            twin.register("population", _population, twin)
            twin.defaults["population"] = twin.population
        return twin


def make_toolbox(
    instance: Instance,
    seed: int | None = None,
    *,
    objective: Callable[..., Any] | None = None,
    weights: Iterable[float] | None = None,
) -> Toolbox:
    """A toolbox with the paper's operators. Register your own over any of them.

    `objective` replaces the total cost: it gets a checked schedule and returns the value to minimise. If it
    is compiled by numba, or marked `plugin.vectorised`, it gets arrays instead. With `weights`, as in DEAP, it
    returns a value for each: below 0 to minimise, above 0 to maximise.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}; read a file with read(path)")
    if objective is not None and not callable(objective):
        raise InputError(f"the objective is a function of a schedule, not {quoted(objective)}")
    toolbox = Toolbox(instance, seed)
    encoding, evaluator, rng = toolbox.project, toolbox.evaluator, toolbox.rng
    if weights is not None:
        encoding.layout.weights = checked_weights(weights)
    toolbox.register("individual", random_individual, encoding.layout, rng)
    toolbox.register("population", _population, toolbox)
    toolbox.register("evaluate", evaluator)
    toolbox.register("mate", cx_multipoint, rng=rng)
    toolbox.register("mutate", mut_paper, rng=rng)
    toolbox.register("select", sel_roulette, rng=rng)
    toolbox.register("survive", sel_best_distinct)
    toolbox.register("neighbour", Neighbourhood(encoding).neighbour, rng=rng)
    toolbox.register("improve", improve, encoding, evaluator, rng=rng, tally=toolbox.tally)
    toolbox.register("clone", clone)
    toolbox.register("map", batch_map)
    toolbox.register("decode", _decode, encoding, evaluator)
    toolbox.register("measure", _measure, encoding, evaluator)
    toolbox.register("encode", _encode, encoding)
    toolbox.defaults = {name: value for name, value in vars(toolbox).items() if isinstance(value, partial)}
    if objective is not None and takes_arrays(objective):
        toolbox.register("evaluate", ArrayObjective(objective, encoding, evaluator))
    elif objective is not None:
        toolbox.register("evaluate", _evaluate_objective, objective, encoding, evaluator)
    return toolbox


def batch_map(function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
    """`map`, as a list. The built-in fitness and an objective on arrays, and nothing else, run as one batch."""
    if (fitness := batch_fitness(function)) and len(iterables) == 1:
        return fitness.batch(list(iterables[0]))
    return list(map(function, *iterables))


def batch_fitness(function: Any) -> Evaluator | ArrayObjective | None:
    return fitness if type(fitness := _registered(function)) in (Evaluator, ArrayObjective) else None


def built_in_fitness(function: Any) -> Evaluator | None:
    return fitness if type(fitness := _registered(function)) is Evaluator else None


def _registered(function: Any) -> Any:
    while type(function) is partial and not function.args and not function.keywords:
        function = function.func
    return function


def operator_name(operator: Any) -> str:
    """The name of the function behind a registration, such as `cxOrdered` for one made with `on_part`."""
    while isinstance(operator, partial):
        operator = next((each for each in operator.args if inspect.isfunction(each)), operator.func)
    return getattr(operator, "__name__", type(operator).__name__)


def accepts(function: Callable[..., Any], keyword: str) -> bool:
    """Whether the function names this parameter, and no registration has already filled it."""
    try:
        named = keyword in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False
    return named and keyword not in getattr(function, "keywords", ())


def _population(toolbox: Toolbox, n: int) -> list[Individual]:
    # Looked up at each call, so that a re-registered `individual` counts.
    return [toolbox.individual() for _ in range(n)]


def improve(
    encoding: Encoding,
    evaluator: Evaluator,
    individual: Individual,
    *,
    effort: int = 200,
    rng: random.Random,
    tally: Tally,
) -> tuple[Individual]:
    """Work through about `effort` schedules by the local search of `auto`, which is loaded on first use."""
    if not isinstance(individual, Individual):
        return on_lists(
            partial(improve, encoding, evaluator), [individual], encoding.layout, effort=effort, rng=rng, tally=tally
        )
    local_search = import_module(".algorithms.auto.improvement", __package__)
    tally.count += local_search.improve(encoding, evaluator, individual, effort=effort, rng=rng)[1]
    return (individual,)


def _decode(encoding: Encoding, evaluator: Evaluator, individual: Individual) -> Result:
    return checked_result(encoding, evaluator, as_individual(individual, encoding.layout))


def _measure(encoding: Encoding, evaluator: Evaluator, individual: Individual) -> tuple[float, float, float]:
    """Makespan, direct cost and violation, without building the schedule."""
    cost, makespan, violation = evaluator.measure(as_individual(individual, encoding.layout))
    tick = encoding.tick
    return makespan * tick.numerator / tick.denominator, evaluator.direct_cost(cost, makespan), violation


def _encode(encoding: Encoding, solution: Solution) -> Individual:
    return individual_of(encoding, fitting_plan(encoding, solution))


def fitting_plan(project: FlatProject, solution: Solution) -> Plan:
    if faults := check(project.instance, solution):
        raise InputError(f"the schedule does not fit {project.instance.name}: {faults[0]}")
    return plan_of(project, solution)


def _evaluate_objective(
    objective: Callable[[Result], Any], encoding: Encoding, evaluator: Evaluator, individual: Individual
) -> tuple[float, ...]:
    individual, weights = as_individual(individual, encoding.layout), encoding.layout.weights
    if encoding.constrained and (violation := evaluator.measure(individual)[2]):
        return tuple(penalty(weights, violation).tolist())
    values = objective(checked_result(encoding, evaluator, individual))
    try:
        return tuple(map(float, counted(values.tolist() if isinstance(values, np.ndarray) else values, weights)))
    except (TypeError, ValueError):
        raise RunError(f"the objective must return a number for each weight, not {quoted(values)}") from None
