"""The report's figures. Each is drawn where it has something to show."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from ..findings import Findings, Key
from . import curves, instances, standings
from .scene import Scene

_DRAWINGS = {
    "intervals": standings.intervals,
    "ranks": standings.critical_differences,
    "cost": instances.costs,
    "gap": instances.gaps,
    "time": instances.times,
    "convergence": curves.convergence,
    "profile": curves.profile,
    "panels": curves.convergence_panels,
    "fronts": curves.fronts,
}
KINDS = tuple(_DRAWINGS)


def figures_of(findings: Findings, scope: str, keys: list[Key]) -> Iterator[tuple[str, Figure]]:
    """Over several sets together, only ranks compare."""
    scene = Scene(findings, scope, keys)
    for kind in KINDS if len({key[0] for key in keys}) == 1 else ["ranks"]:
        if (figure := _DRAWINGS[kind](scene)) is not None:
            yield kind, figure
