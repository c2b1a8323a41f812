"""The algorithms that can be named: ours, and those of installed packages."""

from importlib.metadata import EntryPoint, entry_points

from .errors import InputError, RunError, unknown
from .search.traits import Algorithm

ENTRY_POINT_GROUP = "rcpspmr_evo.algorithms"
_BUILT_IN = {
    "auto": "algorithms.auto.portfolio:auto",
    "ga-mr": "algorithms.ga_mr:ga_mr",
    "pso-mr": "algorithms.pso_mr:pso_mr",
    "exact": "algorithms.exact:exact",
    "islands": "algorithms.islands:islands",
    "sa": "algorithms.sa:sa",
    "tabu": "algorithms.tabu:tabu",
    "aco": "algorithms.aco:aco",
    "nsga2": "algorithms.nsga2:nsga2",
}


def algorithm_names() -> list[str]:
    return [*_BUILT_IN, *sorted(entry_points(group=ENTRY_POINT_GROUP).names - set(_BUILT_IN))]


def find_algorithm(name: str) -> Algorithm:
    """Only the one that is asked for gets imported, so a broken plugin harms no other."""
    if name in _BUILT_IN:
        return EntryPoint(name, f"{__package__}.{_BUILT_IN[name]}", ENTRY_POINT_GROUP).load()
    for point in entry_points(group=ENTRY_POINT_GROUP, name=name):
        try:
            return point.load()
        except Exception as error:
            raise RunError(f"the algorithm {name} could not be loaded from {point.value}: {error!r}") from error
    raise InputError(unknown("algorithm", name, algorithm_names()))
