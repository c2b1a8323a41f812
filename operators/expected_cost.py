"""The expected cost of a plan under uncertain durations, by simulation: a fitness that is worth distributing.

In Python:   toolbox = mr.make_toolbox(instance, objective=partial(expected_cost, instance=instance))
In a study:  objective = { function = "expected_cost.py:expected_cost", scenarios = 2000 }
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

import rcpspmr_evo as mr


def expected_cost(result: mr.Result, *, instance: mr.Instance, scenarios: int = 2000, spread: float = 0.3) -> float:
    """Each duration is lognormal about its planned value. The crews keep the plan's modes and order.

    Every plan meets the same scenarios, so the fitness is a pure function, and plans compare fairly.
    Deadlines are not judged under uncertainty.
    """
    activities = {activity.id: activity for activity in instance.walk()}
    factors = dict(zip(activities, _duration_factors(len(activities), scenarios, spread), strict=True))
    simulation = _Simulation(instance, result, scenarios)
    work = 0.0
    for row in result.schedule:  # in order of start, predecessors first
        activity = activities[row.activity]
        mode = activity.mode(row.resource, row.level)
        duration = mode.duration * factors[activity.id]
        simulation.carry_out(activity, mode, row.start, duration)
        work += mode.rate * duration.mean() + mode.cost
    return instance.overhead * simulation.end_of(instance.activities).mean() + work + result.cost.materials


_drawn: dict[tuple[int, int, float], np.ndarray] = {}


def _duration_factors(activities: int, scenarios: int, spread: float) -> np.ndarray:
    if (key := (activities, scenarios, spread)) not in _drawn:
        _drawn[key] = np.random.default_rng(0).lognormal(-(spread**2) / 2, spread, (activities, scenarios))
    return _drawn[key]


class _Simulation:
    """Every time is an array with one value for each scenario."""

    def __init__(self, instance: mr.Instance, result: mr.Result, scenarios: int) -> None:
        self._zero = np.zeros(scenarios)
        self._activities = {activity.id: activity for activity in instance.walk(result.routes)}
        self._members = {
            activity.id: route.activities
            for activity in self._activities.values()
            for route in activity.routes
            if route.id == result.routes[activity.id]
        }
        self._parent = {member.id: name for name, members in self._members.items() for member in members}
        self._finish: dict[str, np.ndarray] = {}
        self._openings: dict[str, np.ndarray] = {}
        # By resource: batches of units, each with its planned and its simulated moment of coming free.
        self._units = {resource.id: [(0, resource.capacity, self._zero)] for resource in instance.resources}

    def carry_out(self, activity: mr.Activity, mode: mr.Mode, planned_start: float, duration: np.ndarray) -> None:
        start, demands = self._ready(activity), mode.demands if mode.duration else {}
        for resource, needed in demands.items():
            batches = self._units[resource]
            while needed:
                planned, units, free = batches.pop(0)
                start, taken = np.maximum(start, free), min(units, needed)
                batches[:0] = [(planned, units - taken, free)] * (units > taken)
                needed -= taken
        self._finish[activity.id] = finish = start + duration
        for resource, units in demands.items():
            self._units[resource].append((planned_start + mode.duration, units, finish))
            self._units[resource].sort(key=lambda batch: batch[0])

    def end_of(self, activities: Sequence[mr.Activity]) -> np.ndarray:
        return np.max([self._zero, *(self._finish_of(activity.id) for activity in activities)], axis=0)

    def _ready(self, activity: mr.Activity) -> np.ndarray:
        ready = self._zero + activity.release if activity.release else self._zero
        if parent := self._parent.get(activity.id):
            if parent not in self._openings:
                self._openings[parent] = self._ready(self._activities[parent])
            ready = np.maximum(ready, self._openings[parent])
        for before in activity.after:
            ready = np.maximum(ready, self._finish_of(before.id) + before.lag)
        return ready

    def _finish_of(self, name: str) -> np.ndarray:
        if name not in self._finish:
            self._finish[name] = np.maximum(self._ready(self._activities[name]), self.end_of(self._members[name]))
        return self._finish[name]


if __name__ == "__main__":
    instance = mr.generate("031")
    toolbox = mr.make_toolbox(instance, seed=1, objective=partial(expected_cost, instance=instance))
    result = mr.solve(instance, "sa", toolbox=toolbox, evaluations=600, workers=2)
    print(f"expected cost {result.objective:.1f}, planned cost {result.total_cost}")
