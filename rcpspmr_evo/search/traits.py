"""What `solve` must know of an algorithm before it runs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from ..problem.project import FlatProject
    from ..toolbox import Toolbox
    from .search import Search

Algorithm = Callable[..., Any]
OPERATORS = ("individual", "mate", "mutate", "select", "survive", "neighbour", "improve", "neighbourhood")
_MISSPELT = ("neighbor", "neighborhood")
_Function = TypeVar("_Function", bound=Algorithm)


@dataclass(frozen=True, kw_only=True)
class Traits:
    """A decorator for an algorithm: `@Traits(uses_threads=True)`."""

    uses_threads: bool | Callable[[Toolbox], bool] = False
    """Whether it takes `search.workers` as its number of threads, so that no processes are started."""
    one_machine: bool = False
    """Whether it refuses a backend."""
    validate: Callable[..., object] | None = None
    """Gets all settings as keywords, and raises `InputError` if they do not go together."""
    opening: Callable[[Search], None] | None = None
    """Runs before the first bound is worked out, for a schedule that should not wait for that."""
    project: Callable[..., FlatProject | None] | None = None
    """Gets the instance and all settings as keywords. If it returns a project, that one has constraints which
    the decoder does not know: plans and bounds are then in its units, and only timed plans count."""
    calls: Collection[str] | Callable[..., Collection[str]] | None = None
    """Which of `OPERATORS` it calls, or a function of the toolbox and all settings, as keywords, that says so.
    The user is warned of any other that they have registered."""

    def __call__(self, algorithm: _Function) -> _Function:
        vars(algorithm)["traits"] = self
        return algorithm

    def threaded(self, toolbox: Toolbox) -> bool:
        return bool(self.uses_threads(toolbox) if callable(self.uses_threads) else self.uses_threads)

    def ignored(self, toolbox: Toolbox, settings: Mapping[str, Any]) -> list[str]:
        """The operators that the user has registered and the algorithm never calls."""
        if self.calls is None:
            return []
        called = set(self.calls(toolbox=toolbox, **settings) if callable(self.calls) else self.calls)
        own = {name: getattr(toolbox, name) for name in (*OPERATORS, *_MISSPELT) if hasattr(toolbox, name)}
        own = {name: operator for name, operator in own.items() if operator is not toolbox.defaults.get(name)}
        used = [own[name] for name in called & own.keys()]
        if any(part is toolbox for operator in used for part in _parts(operator)):
            called |= {"neighbour", "improve"}  # an operator that holds the toolbox may build on these
        indirect = {id(part) for operator in used for part in _parts(operator)}
        return [name for name, operator in own.items() if name not in called and id(operator) not in indirect]


def _parts(operator: Any) -> list[Any]:
    """A registration, and all that is bound into it."""
    bound = [operator.func, *operator.args, *operator.keywords.values()] if isinstance(operator, partial) else []
    return [operator, *(part for each in bound for part in _parts(each))]


def traits_of(algorithm: Algorithm) -> Traits:
    """A plain attribute of the function, such as `uses_threads`, counts too."""
    traits = getattr(algorithm, "traits", None)
    if not isinstance(traits, Traits):
        traits = traits_of(algorithm.func) if isinstance(algorithm, partial) else Traits()
    plain = ("uses_threads", "one_machine", "validate", "opening")
    return replace(traits, **{name: getattr(algorithm, name) for name in plain if hasattr(algorithm, name)})
