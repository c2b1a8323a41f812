"""One time limit, shared among many searches."""

from ..model.instance import Instance
from ..model.result import Result, Solution
from ..search.stopping import StopCriteria
from ..solver import solve

_SHORTEST_SEARCH = 0.25


class Budget:
    def __init__(self, seconds: float, seed: int | None, workers: int | None) -> None:
        StopCriteria(seconds)  # refuses what is no time limit
        self._left, self._seed, self._workers = seconds, seed, workers
        self.stopped_by = ""

    @property
    def spent(self) -> bool:
        return self._left <= 0 or bool(self.stopped_by)

    def solve(self, instance: Instance, *, share: float, start: Solution | None = None) -> Result:
        """Search until a proof, or for a share of the time left."""
        seconds = max(self._left * share, min(self._left, _SHORTEST_SEARCH))
        try:
            result = solve(instance, time_limit=seconds, seed=self._seed, workers=self._workers, start=start)
        except KeyboardInterrupt:
            result = Result(instance=instance.name, status="unknown", stopped_by="interrupt")
        if result.stopped_by in ("interrupt", "terminate"):
            self.stopped_by = result.stopped_by
        self._left -= result.seconds
        return result
