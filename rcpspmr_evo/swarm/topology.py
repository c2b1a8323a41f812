"""PSO-MR's movement (Eqs. 16-19) as a pyswarms topology."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..chromosome.individual import Individual
from ..chromosome.positions import genes_at, positions_of
from ..errors import InputError
from ..jit import Array
from ..toolbox import Toolbox
from .quiet import Swarm, Topology


def constriction(c1: float, c2: float) -> float:
    """Eq. 19."""
    total = c1 + c2
    if total < 4:
        raise InputError(f"pso-mr: c1 + c2 must be at least 4 (Eq. 19), but is {total:g}")
    return 2 / abs(total - 2 + math.sqrt(total**2 - 4 * total))


class RouteTopology(Topology):
    """Moves a swarm in the unit cube, and maps its positions to chromosomes and back.

    The swarm's options give `c1` and `c2`. The inertia falls from `w_max` to `w_min` as `progress` goes from
    0 to 1; given `iterations`, each velocity update moves `progress` on. If the toolbox has a `neighbourhood`,
    such as the `compute_gbest` of another topology, that says whom each particle follows.
    """

    constriction = staticmethod(constriction)

    def __init__(
        self, toolbox: Toolbox, *, w_max: float = 0.9, w_min: float = 0.4, iterations: int | None = None
    ) -> None:
        super().__init__(static=True)
        self.toolbox = toolbox
        self.w_max, self.w_min, self.iterations = w_max, w_min, iterations
        self.progress = 0.0
        self._layout = toolbox.project.layout
        self.dimensions = self._layout.offsets[-1]

    @property
    def inertia(self) -> float:
        """Eq. 18."""
        return self.w_max - (self.w_max - self.w_min) * self.progress

    def decode(self, positions: Array) -> list[Individual]:
        """The individual at each row of `positions`. This picking is the floor of Eq. 17."""
        if np.shape(positions)[1:] != (self.dimensions,):
            raise InputError(f"expected positions in rows of {self.dimensions}, not of shape {np.shape(positions)}")
        return [Individual(genes, self._layout) for genes in genes_at(self._layout, positions)]

    def encode(self, individuals: Sequence[Individual]) -> Array:
        """A row for each individual, which `decode` turns into the same schedule."""
        return positions_of(self.toolbox.project.genome, self._layout, individuals)

    def objective(self, positions: Array) -> Array:
        """The cost of each row, for the `optimize` of pyswarms' own optimizers."""
        fitnesses = self.toolbox.map(self.toolbox.evaluate, self.decode(positions))
        return np.array([-self._layout.weights[0] * values[0] for values in fitnesses])

    def compute_gbest(self, swarm: Swarm, **options: Any) -> tuple[Array, np.float64]:
        if hasattr(self.toolbox, "neighbourhood"):
            position, cost = self.toolbox.neighbourhood(swarm)
            return position, np.float64(cost)
        leader = np.argmin(swarm.pbest_cost)
        return swarm.pbest_pos[leader], np.float64(swarm.pbest_cost[leader])

    def compute_velocity(self, swarm: Swarm, clamp: Any = None, vh: Any = None, bounds: Any = None) -> Array:
        """Eq. 16."""
        c1, c2 = swarm.options["c1"], swarm.options["c2"]
        r1, r2 = self.draw(swarm.position.shape)
        pull = c1 * r1 * (swarm.pbest_pos - swarm.position) + c2 * r2 * (swarm.best_pos - swarm.position)
        velocity = constriction(c1, c2) * (self.inertia * swarm.velocity + pull)
        if self.iterations:
            self.progress = min(1.0, self.progress + 1 / self.iterations)
        return velocity if clamp is None else np.clip(velocity, *clamp)

    def compute_position(self, swarm: Swarm, bounds: Any = None, bh: Any = None) -> Array:
        """Eq. 17. A particle stops at the cube's wall; pyswarms' default would wrap it to the far side."""
        return np.clip(swarm.position + swarm.velocity, 0, 1)

    def draw(self, shape: tuple[int, ...]) -> Array:
        """r1 and r2 of Eq. 16, seeded from the toolbox."""
        return np.random.default_rng(self.toolbox.rng.getrandbits(64)).random((2, *shape))
