"""Running CP-SAT on a model, in a way that another thread can watch and stop."""

import math
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

from ortools.sat.python import cp_model

from ..errors import RunError
from ..problem.plan import Plan
from .model import NodeModel

_COMPLETING_EFFORT = 0.1
_LARGEST_SAFE = 2**30  # with larger numbers, this step of CP-SAT 9.15's presolve can cut off the optimum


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
        self.bound = -math.inf
        """On the whole project, in money units; infinite once that is proved to have no schedule."""
        self.solved = False
        """Whether the model itself, which may hold only some schedules, has nothing better to give."""
        self.overflowed = False
        """Whether its numbers were too large for the solver's 64 bits, so that nothing was done."""
        self._solutions: deque[list[int]] = deque(maxlen=1)
        self._solver, self._completer = cp_model.CpSolver(), cp_model.CpSolver()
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
        if (
            max(
                model.project.problem.ceiling * model.objective.scale,
                model.horizon,
                *model.project.problem.stocks.limit,
            )
            > _LARGEST_SAFE
        ):
            parameters.presolve_inclusion_work_limit = self._completer.parameters.presolve_inclusion_work_limit = 0

    def travel_light(self) -> None:
        """For one of many small models: without the preparations that only a long search repays."""
        parameters = self.parameters
        parameters.cp_model_probing_level = parameters.symmetry_level = 0
        parameters.max_presolve_iterations = 1
        parameters.use_precedences_in_disjunctive_constraint = parameters.use_sat_inprocessing = False
        parameters.max_size_to_create_precedence_literals_in_disjunctive = 0
        parameters.transitive_precedences_work_limit = 0

    def run(self) -> None:
        cp, solver = self.model.cp, self._solver
        if self.model.project.rules and 0 < len(cp.proto.solution_hint.vars) < len(cp.proto.variables):
            self._complete_hint()
        solver.best_bound_callback = self._take_estimate
        status = solver.solve(cp, self)
        solver.best_bound_callback = None
        self.solved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        if status == cp_model.MODEL_INVALID:
            cause = cp.validate()[:300] or solver.solution_info()
            self.overflowed = any(word in cause for word in ("overflow", "int64"))
            if not self.overflowed:
                raise RunError(f"CP-SAT refused the model: {cause}")
        elif status == cp_model.INFEASIBLE:
            self._raise_bound(math.inf)
        elif status != cp_model.UNKNOWN:
            self._raise_bound(solver.response_proto.inner_objective_lower_bound + int(cp.proto.objective.offset))
            self._solutions.append(list(solver.response_proto.solution))

    def watched(self, pause: float) -> Generator[None, None, None]:
        """Run in a thread, and yield every `pause` seconds meanwhile. Closing the generator stops the solver."""
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(self.run)
            try:
                while not wait([solving], pause).done:
                    yield
            finally:
                while not solving.done():  # the solver ignores a stop that comes before its start
                    self._completer.stop_search()
                    self._solver.stop_search()
                    wait([solving], 0.005)
                solving.result()

    def run_until(self, stop: Callable[[], object]) -> None:
        with closing(self.watched(0.02)) as looks:
            for _ in looks:
                if stop():
                    break

    def new_plan(self) -> Plan | None:
        """The best solution, if it is new since the last call."""
        return self.model.plan(self._solutions.pop()) if self._solutions else None

    def on_solution_callback(self) -> None:
        self._solutions.append(list(self.response_proto.solution))

    def _complete_hint(self) -> None:
        """The solver takes a hint for its first solution only if every variable has one."""
        cp, parameters = self.model.cp, self._completer.parameters
        parameters.num_workers, parameters.catch_sigint_signal = 1, False
        parameters.fix_variables_to_their_hinted_value = True
        parameters.cp_model_probing_level = parameters.symmetry_level = 0
        parameters.max_deterministic_time = _COMPLETING_EFFORT
        parameters.max_time_in_seconds = self.parameters.max_time_in_seconds / 2
        if self._completer.solve(cp) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            cp.clear_hints()
            cp.proto.solution_hint.vars.extend(range(len(cp.proto.variables)))
            cp.proto.solution_hint.values.extend(self._completer.response_proto.solution)
        self.parameters.max_time_in_seconds = max(
            self.parameters.max_time_in_seconds - self._completer.wall_time, 0.001
        )

    def _take_estimate(self, bound: float) -> None:
        """While it runs, the solver gives its bound as a float, which may have been rounded up."""
        if math.isfinite(bound):
            size = abs(bound) + self.model.project.problem.ceiling * self.model.objective.scale
            self._raise_bound(math.ceil(bound - 1e-4 - 4e-15 * size))

    def _raise_bound(self, objective: float) -> None:
        scale, slack = self.model.objective.scale, self.model.objective.slack
        units = objective if scale == 1 and not slack else objective / scale - slack - 1e-15 * abs(objective / scale)
        self.bound = max(self.bound, min(math.inf if objective == math.inf else units, self.model.complete_below))
