"""Least-cost project scheduling with alternative routes (RCPSP-MR).

The names below are the public interface. Each loads on first use, so importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import operators as operators
    from .encoding.chromosome import Individual as Individual
    from .errors import InputError as InputError
    from .errors import RunError as RunError
    from .exact.bound import lower_bound as lower_bound
    from .exact.open_model import ExactModel as ExactModel
    from .formats import read as read
    from .formats import read_result as read_result
    from .formats import write as write
    from .formats import write_result as write_result
    from .generator import generate as generate
    from .model.checker import check as check
    from .model.instance import Activity as Activity
    from .model.instance import Instance as Instance
    from .model.instance import Material as Material
    from .model.instance import Mode as Mode
    from .model.instance import Predecessor as Predecessor
    from .model.instance import Resource as Resource
    from .model.instance import Route as Route
    from .model.result import Result as Result
    from .model.result import ScheduledActivity as ScheduledActivity
    from .parallel import parallel_map as parallel_map
    from .parallel import scoop_map as scoop_map
    from .plot import plot_convergence as plot_convergence
    from .plot import plot_front as plot_front
    from .plot import plot_gantt as plot_gantt
    from .plot import plot_load as plot_load
    from .plot import plot_network as plot_network
    from .search.record import Progress as Progress
    from .search.search import Search as Search
    from .solver import solve as solve
    from .study.runner import run_study as run_study
    from .swarm.topology import RouteTopology as RouteTopology
    from .toolbox import Toolbox as Toolbox
    from .toolbox import make_toolbox as make_toolbox

__version__ = "0.1.0"

_HOMES = {
    "errors": ["InputError", "RunError"],
    "model.instance": ["Activity", "Instance", "Material", "Mode", "Predecessor", "Resource", "Route"],
    "model.result": ["Result", "ScheduledActivity"],
    "model.checker": ["check"],
    "formats": ["read", "read_result", "write", "write_result"],
    "toolbox": ["Toolbox", "make_toolbox"],
    "encoding.chromosome": ["Individual"],
    "solver": ["solve"],
    "search.search": ["Search"],
    "search.record": ["Progress"],
    "exact.bound": ["lower_bound"],
    "exact.open_model": ["ExactModel"],
    "swarm.topology": ["RouteTopology"],
    "parallel": ["parallel_map", "scoop_map"],
    "generator": ["generate"],
    "study.runner": ["run_study"],
    "plot": ["plot_convergence", "plot_front", "plot_gantt", "plot_load", "plot_network"],
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = ["operators", *_HOME_OF]


def __getattr__(name: str) -> Any:
    if name == "operators":
        return import_module(".operators", __name__)
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOME_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
