"""The best cost with each route: the project is solved with one route held at a time."""

import dataclasses
import math

from ..model.explanation import RouteCost
from ..model.instance import Instance
from ..model.result import Result, Status
from ..model.validation import settled_routes
from ..replanning.routes import choices_leading_to, with_routes
from .budget import Budget

Choice = tuple[str, str]


class RouteComparison:
    """Every schedule found counts for all the routes that it uses, and every bound for the routes nested inside."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        around = choices_leading_to(instance)
        self._needs = {(a.id, r.id): {**around[a.id], a.id: r.id} for a in instance.walk() for r in a.routes}
        self._best: dict[Choice, Result] = {}
        self._bound = dict.fromkeys(self._needs, -math.inf)
        self._proved = dict.fromkeys(self._needs, -math.inf)  # a cost that is optimal, within the solver's tolerance
        begun = settled_routes(instance.activities)
        for choice, needs in self._needs.items():
            if any(begun.get(name, route) != route for name, route in needs.items()):
                self._bound[choice] = math.inf

    def add_schedule(self, result: Result) -> None:
        for choice in result.routes.items():
            if choice not in self._best or _cost(result) < _cost(self._best[choice]):
                self._best[choice] = result

    def add_search(self, result: Result, held: Choice | None) -> None:
        if result.feasible:
            self.add_schedule(result)
        bound = math.inf if result.status == "infeasible" else result.lower_bound
        for choice, needs in self._needs.items():
            if bound is not None and (held is None or held in needs.items()):
                self._bound[choice] = max(self._bound[choice], bound)
                if result.status == "optimal":
                    self._proved[choice] = max(self._proved[choice], _cost(result))

    def open_routes(self) -> list[Choice]:
        return [choice for choice in self._needs if self._status(choice) in ("feasible", "unknown")]

    def search(self, budget: Budget) -> None:
        """Twice round, since those that are proved early leave their time to the others."""
        for _ in range(2):
            waiting = sorted(self.open_routes(), key=self._best.__contains__)
            for done, choice in enumerate(waiting):
                if not budget.spent and self._status(choice) in ("feasible", "unknown"):
                    held, start = with_routes(self._instance, dict([choice])), self._best.get(choice)
                    self.add_search(budget.solve(held, share=1 / (len(waiting) - done), start=start), choice)

    def beats(self, plan: Result) -> bool:
        return any(_cost(best) < _cost(plan) - 1e-6 * abs(_cost(plan)) for best in self._best.values())

    def best_with(self, overall: Result) -> Result:
        """The search of the whole project, with what the searches by route have added to it."""
        if overall.status in ("optimal", "infeasible") or not self._needs:
            return overall
        best = min([overall, *self._best.values()], key=_cost)
        for activity in self._instance.activities:
            statuses = {self._status((activity.id, route.id)) for route in activity.routes}
            if statuses == {"infeasible"}:
                return dataclasses.replace(overall, status="infeasible", lower_bound=None)
            if statuses and statuses <= {"optimal", "infeasible"}:
                bound = min(self._bound[activity.id, route.id] for route in activity.routes)
                return dataclasses.replace(best, status="optimal", lower_bound=bound)
        status: Status = "feasible" if best.feasible else "unknown"
        return dataclasses.replace(best, status=status, lower_bound=overall.lower_bound)

    def rows(self, plan: Result) -> list[RouteCost]:
        rows = []
        for choice, bound in self._bound.items():
            best, chosen = self._best.get(choice, Result()), choice in plan.routes.items()
            known = bound if math.isfinite(bound) else None
            rows.append(RouteCost(*choice, self._status(choice), best.total_cost, known, best.makespan, chosen))
        return rows

    def _status(self, choice: Choice) -> Status:
        if choice not in self._best:
            return "infeasible" if self._bound[choice] == math.inf else "unknown"
        return "optimal" if _cost(self._best[choice]) <= max(self._bound[choice], self._proved[choice]) else "feasible"


def _cost(result: Result) -> float:
    return math.inf if result.total_cost is None else result.total_cost
