"""Running CP-SAT on a model, in a way that another thread can watch and stop."""

import math
from collections import deque
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from ..errors import RunError
from ..problem.plan import Plan
from .model import NodeModel


class CpRun(cp_model.CpSolverSolutionCallback):
    """`effort` is CP-SAT's deterministic time: with it, a run is repeatable."""

    def __init__(
        self,
        model: NodeModel,
        *,
        workers: int,
        seed: int,
        seconds: float = math.inf,
        effort: float = math.inf,
    ) -> None:
        super().__init__()
        self.model = model
        self.bound: float = 0
        """In money units; infinite once the model is proved to have no solution."""
        self._solutions: deque[list[int]] = deque(maxlen=1)
        self._solver = cp_model.CpSolver()
        self.parameters = parameters = self._solver.parameters
        parameters.num_workers = workers
        if workers == 2:  # costs and loads need the linear relaxation, while pure sequencing is faster without
            parameters.subsolvers.extend(["max_lp", "no_lp"])
            parameters.num_full_subsolvers = 2
        parameters.random_seed = seed % 2**31
        parameters.max_time_in_seconds = max(seconds, 0.001)
        parameters.max_deterministic_time = effort
        parameters.interleave_search = workers > 1 and effort < math.inf
        parameters.catch_sigint_signal = False
        parameters.absolute_gap_limit = 0

    def run(self) -> None:
        self._solver.best_bound_callback = self._raise_bound
        status = self._solver.solve(self.model.cp, self)
        self._solver.best_bound_callback = None
        if status == cp_model.MODEL_INVALID:
            raise RunError(
                f"CP-SAT refused the model: {self.model.cp.validate()[:300] or self._solver.solution_info()}"
            )
        if status == cp_model.INFEASIBLE:
            self.bound = math.inf
        elif status != cp_model.UNKNOWN:
            self._raise_bound(self._solver.best_objective_bound)
            self._solutions.append(list(self._solver.response_proto.solution))

    def watched(self, pause: float) -> Generator[None, None, None]:
        """Run in a thread, and yield every `pause` seconds meanwhile. Closing the generator stops the solver."""
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(self.run)
            try:
                while not wait([solving], pause).done:
                    yield
            finally:
                while not solving.done():  # the solver ignores a stop that comes before its start
                    self._solver.stop_search()
                    wait([solving], 0.005)
                solving.result()

    def new_plan(self) -> Plan | None:
        """The best solution, if it is new since the last call."""
        return self.model.plan(self._solutions.pop()) if self._solutions else None

    def on_solution_callback(self) -> None:
        self._solutions.append(list(self.response_proto.solution))

    def _raise_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = max(self.bound, math.ceil(bound - 1e-4))
