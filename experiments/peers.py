"""PyJobShop as an algorithm, for the makespan benchmarks. It needs the extra `peers`.

It is modelled the way PyJobShop's own examples do it: machines where a resource serves one activity at a time,
renewable resources otherwise, consumable ones for stocks, and optional tasks for routes. It takes all links,
releases, deadlines, requirements and set-up times, and refuses a project with anything else.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import rcpspmr_evo as mr


def pyjobshop(search: mr.Search) -> None:
    """PyJobShop on OR-Tools, with the run's threads and what is left of its time."""
    if beyond := _beyond_the_model(search.instance):
        raise mr.InputError(f"the PyJobShop model cannot express {', '.join(beyond)}")
    with search.paused():
        from pyjobshop import Model
    peer = _Translation(search.instance, Model())
    seed = search.rng.getrandbits(31)
    found = peer.model.solve(
        time_limit=search.seconds_left, num_workers=search.workers, display=False, random_seed=seed
    )
    if found.objective < float("inf"):
        search.budget.spend(1)
        search.offer(peer.result(found.best.tasks))


pyjobshop.uses_threads = True


def _beyond_the_model(instance: mr.Instance) -> list[str]:
    activities, resources, materials = list(instance.walk()), instance.resources, instance.materials
    modes = [mode for activity in activities for mode in activity.modes]
    setups = [setup for resource in resources for setup in resource.setups]
    machines = {resource.id for resource in resources if resource.setups}
    numbers = [mode.duration for mode in modes] + [setup.time for setup in setups]
    numbers += [lag or 0 for a in activities for link in a.after for lag in (link.lag, link.max_lag)]
    numbers += [instance.evening(x or 0) for a in activities for x in (a.release, a.deadline, instance.deadline)]
    numbers += [amount for user in (*activities, *modes) for amount in user.materials.values()]
    found = {
        "costs other than the makespan": instance.discount
        or any(mode.rate or mode.cost for mode in modes)
        or any(material.price or material.ordered for material in materials)
        or any(resource.investment for resource in resources)
        or any(setup.cost for setup in setups)
        or any(activity.late or activity.early or activity.payment for activity in activities),
        "calendars": any(resource.availability or resource.days is not None for resource in resources),
        "interruptions": any(activity.interrupt == "any" for activity in activities),
        "work under way": instance.now or any(activity.actual for activity in activities),
        "a set-up before a resource's first activity": any(setup.from_ is None and setup.time for setup in setups),
        "set-ups around work of no time": any(not m.duration and machines & m.demands.keys() for m in modes),
        "fractions": any(number % 1 for number in numbers),
    }
    return [what for what, used in found.items() if used]


class _Translation:
    """A flexible activity is a task for its start, one for its finish, and one that marks each route as chosen."""

    def __init__(self, instance: mr.Instance, model: Any) -> None:
        self.instance, self.model = instance, model
        self.capacity = {resource.id: resource.capacity for resource in instance.resources}
        self.resources = {
            name: model.add_machine() if units == 1 else model.add_renewable(units)
            for name, units in self.capacity.items()
        }
        self.stocks = {m.id: model.add_consumable(int(m.stock)) for m in instance.materials if m.stock is not None}
        self.modes, self.first, self.last, self.marker, self.rivals = [], {}, {}, {}, {}
        self._network(instance.activities, None, [])
        for activity in instance.walk():
            self._links(activity)
            self._requirements(activity)
        self._setups()
        model.set_objective(weight_makespan=1)

    def _network(self, activities: Sequence[mr.Activity], marker: Any, rivals: list[Any]) -> None:
        """`rivals` mark the routes with which these activities do not take place."""
        instance, model = self.instance, self.model
        for activity in activities:
            deadlines = [instance.evening(x) for x in (activity.deadline, instance.deadline) if x is not None]
            limits = {"earliest_start": max(0, int(instance.morning(activity.release or 0)))}
            limits |= {"latest_end": int(min(deadlines))} if deadlines else {}
            modes = activity.modes or [mr.Mode(duration=0)]
            first = last = self._task(modes, activity.materials, optional=marker is not None, **limits)
            if activity.routes:
                last = self._task(modes, {}, optional=marker is not None, **limits)
                model.add_end_before_start(first, last)
                markers = {route.id: self._task(modes, {}, optional=True) for route in activity.routes}
                model.add_select_exactly_one(list(markers.values()), first)
                for route in activity.routes:
                    model.add_select_at_least_one([first], markers[route.id])
                    others = [task for name, task in markers.items() if name != route.id]
                    self._network(route.activities, markers[route.id], rivals + others)
                    for member in route.activities:
                        model.add_end_before_start(first, self.first[member.id])
                        model.add_end_before_start(self.last[member.id], last)
                self.marker[activity.id], self.rivals[activity.id] = markers, rivals
            if marker is not None:
                model.add_select_all_or_none([marker, first, *[last] * (last is not first)])
            self.first[activity.id], self.last[activity.id] = first, last

    def _task(self, modes: Sequence[mr.Mode], materials: Mapping[str, float], **options: Any) -> Any:
        task = self.model.add_task(**options)
        for mode in modes:
            demands = mode.demands if mode.duration else {}
            if all(units <= self.capacity[name] for name, units in demands.items()):
                needs = [(self.resources[name], units * (self.capacity[name] > 1)) for name, units in demands.items()]
                amounts = ((stock, materials.get(m, 0) + mode.materials.get(m, 0)) for m, stock in self.stocks.items())
                needs += [(stock, int(amount)) for stock, amount in amounts if amount]
                self.model.add_mode(task, [n[0] for n in needs], int(mode.duration), [n[1] for n in needs])
                self.modes.append(mode)
        return task

    def _links(self, activity: mr.Activity) -> None:
        model = self.model
        at_least = {
            "FS": model.add_end_before_start,
            "SS": model.add_start_before_start,
            "FF": model.add_end_before_end,
            "SF": model.add_start_before_end,
        }
        for link in activity.after:
            before, after = self.last[link.id], self.first[activity.id]
            at_least[link.type](before, after, int(link.lag))
            if link.max_lag is not None:
                at_least[link.type[::-1]](after, before, -int(link.max_lag))

    def _requirements(self, activity: mr.Activity) -> None:
        for route in activity.routes:
            for other, allowed in route.requires.items():
                ways_out = [self.marker[other][name] for name in allowed] + self.rivals[other]
                self.model.add_select_at_least_one(ways_out, self.marker[activity.id][route.id])

    def _setups(self) -> None:
        for resource in self.instance.resources:
            users = {}
            for activity in self.instance.walk() if resource.setups else ():
                if any(resource.id in mode.demands for mode in activity.modes):
                    users.setdefault(activity.family, []).append(self.first[activity.id])
            for setup in resource.setups:
                for before in users.get(setup.from_, ()) if setup.time else ():
                    for after in users.get(setup.to, ()):
                        if before is not after:
                            self.model.add_setup_time(self.resources[resource.id], before, after, int(setup.time))

    def result(self, timed: Sequence[Any]) -> mr.Result:
        placed = {id(task): row for task, row in zip(self.model.tasks, timed, strict=True) if row.present}
        routes = {
            name: route for name, markers in self.marker.items() for route in markers if id(markers[route]) in placed
        }
        rows = []
        for activity in self.instance.walk(routes):
            if activity.modes:
                row = placed[id(self.first[activity.id])]
                how = {"resource": self.modes[row.mode].resource, "level": self.modes[row.mode].level}
                rows.append(mr.ScheduledActivity(activity=activity.id, start=row.start, finish=row.end, **how))
        makespan = max(placed[id(self.last[activity.id])].end for activity in self.instance.walk(routes))
        return mr.Result(schedule=rows, routes=routes, makespan=makespan, total_cost=makespan * self.instance.overhead)
