"""The lanes of a proof by cases. One leads; the others look for schedules until a proof is in reach."""

import math
import random
from contextlib import closing

from ...bounds.starts import priced_plan
from ...cp.cases import Cases, Leaf
from ...cp.scope import Scope
from ...cp.size import size_of
from ...search.lanes import Lane, LaneContext, LaneStep
from .annealing.lane import anneal, full_length

_JOIN_AT = 0.1  # of the budget
_PATIENCE = 0.4  # likewise: for how long the bound may stand still
_SHARE_FROM_AFAR = 0.3  # likewise: for raising the bound while a proof is out of reach
_IN_REACH, _OUT_OF_SIGHT = 2.5, 10  # steps from the bound to the best schedule
_LARGEST_LEAF = 1500  # modes


class ProofByCases:
    def __init__(self, context: LaneContext, scope: Scope) -> None:
        self._context, self._cases = context, Cases(context.project, scope, context.stopping)
        self._annealed: set[bytes] = set()
        self._bound, self._rose_at = -math.inf, context.progress
        self.is_given_up, self._began = False, context.progress

    def joined_by(self, lane: Lane, rng: random.Random) -> Lane:
        with closing(lane):
            for step in lane:
                yield step
                if self._context.progress >= _JOIN_AT and self._steps_left() <= _IN_REACH:
                    yield from self.lane(rng)

    def lane(self, rng: random.Random) -> Lane:
        context, cases = self._context, self._cases
        while cases.are_waiting and not self._is_hopeless():
            if (leaf := cases.advance(context.best_cost)) is None:
                yield LaneStep("cases", bound=cases.bound)
            elif size_of(context.project, leaf.scope) > _LARGEST_LEAF:
                self.is_given_up = True
                yield LaneStep("cases", bound=cases.bound)
            elif (routes := leaf.scope.routes.astype("uint8")).tobytes() in self._annealed:
                yield from self._solve(leaf, rng)
            else:  # it finds good schedules much sooner than CP-SAT
                self._annealed.add(routes.tobytes())
                cases.give_back(leaf)
                plan = priced_plan(context.project, context.mode_guide, routes)
                yield from anneal(context, rng, plan, sweeps=full_length(plan))
                self.is_given_up |= self._steps_left() > _OUT_OF_SIGHT

    def _solve(self, leaf: Leaf, rng: random.Random) -> Lane:
        context, cases = self._context, self._cases
        run = cases.run_of(leaf, rng.getrandbits(31))
        with closing(run.watched(0.02)) as looks:
            for _ in looks:
                yield LaneStep("cp-sat", 0, run.new_plan(), cases.bound)
                if context.best_cost <= max(run.bound, leaf.case.bound) or self._is_hopeless() or context.stopping():
                    break
        cases.give_back(leaf, run)
        yield LaneStep("cp-sat", 0, run.new_plan(), cases.bound)

    def _steps_left(self) -> float:
        return (self._context.best_cost - self._cases.bound) / self._cases.step

    def _is_hopeless(self) -> bool:
        context, bound = self._context, self._cases.bound
        if bound > self._bound:
            self._bound, self._rose_at = bound, context.progress
        in_reach = self._steps_left() <= _IN_REACH
        since, share = (self._rose_at, _PATIENCE) if in_reach else (self._began, _SHARE_FROM_AFAR)
        self.is_given_up |= context.progress - since > share * min(context.lanes, 2) / 2
        return self.is_given_up
