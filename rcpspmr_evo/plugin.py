"""What an algorithm or a fast objective is written with. The built-in algorithms show its use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .chromosome.individual import Individual, WeightedFitness, as_permutation, cost_of, packed_genes
from .evaluation.objectives import vectorised
from .jit import Array
from .parallel.pool import checked, in_order
from .problem.plan import Plan
from .search.children import children_of
from .search.lanes import LaneRunner, LaneStep
from .search.record import Record
from .search.run import nested_search, run_algorithm
from .search.search import Birth, Search
from .search.settings import described
from .search.shortening import under_deadlines
from .search.stopping import StopCriteria
from .search.traits import Traits, traits_of
from .search.variation import descend, mutant_count, mutant_maker, mutants_of, step_name
from .toolbox import Toolbox, accepts, operator_name

if TYPE_CHECKING:
    from .evaluation.schedule_arrays import ScheduleArrays
    from .swarm.quiet import Swarm, compute_pbest
    from .swarm.topology import RouteTopology

_SLOW_TO_LOAD = {
    "RouteTopology": ".swarm.topology",
    "ScheduleArrays": ".evaluation.schedule_arrays",
    "Swarm": ".swarm.quiet",
    "compute_pbest": ".swarm.quiet",
}

__all__ = [
    "Array",
    "Birth",
    "Individual",
    "LaneRunner",
    "LaneStep",
    "Plan",
    "Record",
    "RouteTopology",
    "ScheduleArrays",
    "Search",
    "StopCriteria",
    "Swarm",
    "Toolbox",
    "Traits",
    "WeightedFitness",
    "accepts",
    "as_permutation",
    "checked",
    "children_of",
    "compute_pbest",
    "cost_of",
    "descend",
    "described",
    "in_order",
    "mutant_count",
    "mutant_maker",
    "mutants_of",
    "nested_search",
    "operator_name",
    "packed_genes",
    "run_algorithm",
    "step_name",
    "traits_of",
    "under_deadlines",
    "vectorised",
]


def __getattr__(name: str) -> Any:
    if name not in _SLOW_TO_LOAD:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_SLOW_TO_LOAD[name], __package__), name)
