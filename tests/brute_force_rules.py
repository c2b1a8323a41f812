"""The optimum under all rules, by trying every day for every activity. Times must be whole numbers.

It uses nothing of the library but the model's classes. A day is the time from one whole number to the next.
"""

import datetime
import itertools
import math
from collections import Counter, namedtuple

from rcpspmr_evo.model.result import Order, Result, ScheduledActivity

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
ZERO, END = ("", "zero"), ("", "end")
Way = namedtuple("Way", "name mode start finish days holds cost")
"""How an activity is done: the days worked, the (resource, day, units) held, and the costs that are its alone."""


def best_result(instance):
    """A cheapest schedule, or None if there is none."""
    best = None
    for routes in _choices(instance.activities):
        case = Case(instance, routes)
        if not case.allowed():
            continue
        last = case.horizon()
        horizon = last if instance.deadline is not None else min(10, last)
        while True:
            best = case.search(horizon, best)
            if best and instance.overhead and not instance.discount:
                last = min(last, (best.total_cost - case.least_direct_cost()) // instance.overhead)
            if horizon >= last:
                break
            horizon = int(min(last, horizon * 3 // 2))
    return best


def _choices(network):
    options = [
        [{activity.id: route.id, **inner} for route in activity.routes for inner in _choices(route.activities)]
        for activity in network
        if activity.routes
    ]
    return [{name: route for part in choice for name, route in part.items()} for choice in itertools.product(*options)]


def _runs(days):
    groups = (list(group) for _, group in itertools.groupby(enumerate(days), lambda pair: pair[1] - pair[0]))
    return [(group[0][1], group[-1][1] + 1) for group in groups]


class Case:
    """The project under one choice of routes."""

    def __init__(self, instance, routes):
        self.instance, self.routes = instance, routes
        self.all = {activity.id: activity for activity in instance.walk(routes)}
        self.fixed = [activity for activity in self.all.values() if activity.modes]
        self.route = {name: next(r for r in self.all[name].routes if r.id == routes[name]) for name in routes}
        self.materials = {material.id: material for material in instance.materials}
        self.lags = self._lags()

    def inside(self, name):
        members = self.route[name].activities
        return [a for member in members for a in ([member] if member.modes else self.inside(member.id))]

    def allowed(self):
        settled = {name for name in self.routes if any(activity.actual for activity in self.inside(name))}
        return (
            all(activity.id in self.all for activity in self.instance.walk() if activity.actual)
            and all(self.lags.get((event, event), 0) <= 0 for event, _ in self.lags if event[0] in self.routes)
            and self.lags.get((ZERO, ZERO), 0) <= 0
            and all(
                other not in self.routes or self.routes[other] in options or {name, other} <= settled
                for name, route in self.route.items()
                for other, options in route.requires.items()
            )
        )

    def _lags(self):
        """The least time from event to event. Paths through flexible activities, which have no rows, are added."""
        instance, lags = self.instance, {}

        def at_least(before, after, lag):
            lags[before, after] = max(lag, lags.get((before, after), -math.inf))

        for name, activity in self.all.items():
            start, finish = (name, "S"), (name, "F")
            at_least(finish, END, 0)
            if activity.actual:
                continue
            at_least(ZERO, start, max(0, instance.morning(activity.release or 0), self.lead_time(activity.materials)))
            if activity.deadline is not None:
                at_least(finish, ZERO, -instance.evening(activity.deadline))
            for link in activity.after:
                if link.id in self.all:
                    at_least((link.id, link.type[0]), (name, link.type[1]), link.lag)
                    if link.max_lag is not None:
                        at_least((name, link.type[1]), (link.id, link.type[0]), -link.max_lag)
            if activity.routes:
                at_least(start, finish, 0)
                if instance.deadline is not None:
                    at_least(finish, ZERO, -instance.evening(instance.deadline))
                for member in self.route[name].activities:
                    at_least((member.id, "F"), finish, 0)
                    if not member.actual:
                        at_least(start, (member.id, "S"), 0)
        for via in itertools.product(self.routes, "SF"):
            into = [(before, lag) for (before, after), lag in lags.items() if after == via]
            onward = [(after, lag) for (before, after), lag in lags.items() if before == via]
            for (before, first), (after, second) in itertools.product(into, onward):
                at_least(before, after, first + second)
        return lags

    def lead_time(self, amounts):
        return max([0, *(self.materials[name].lead_time for name, amount in amounts.items() if amount)])

    def horizon(self):
        """Without a deadline: after the last date that is named, there is time to do one thing after another."""
        instance = self.instance
        if instance.deadline is not None:
            return int(instance.evening(instance.deadline))
        periods = [period for resource in instance.resources for period in resource.availability]
        moments = [instance.now, *(moment for period in periods for moment in (period.from_, period.to))]
        moments += [m for a in self.all.values() for m in (a.release, a.due, a.actual and a.actual.finish)]
        moments += [material.lead_time for material in instance.materials]
        week = 1
        if any(resource.days is not None for resource in instance.resources):
            week = len(instance.calendar.days)
            moments += instance.calendar.holidays
        setup = max([0, *(setup.time for resource in instance.resources for setup in resource.setups)])
        waits = sum(max(link.lag, -(link.max_lag or 0), 0) for a in self.all.values() for link in a.after)
        work = sum(setup + week * max(mode.duration for mode in a.modes) + week - 1 for a in self.fixed if not a.actual)
        return int(max(0, *(instance.evening(moment or 0) for moment in moments)) + waits + work)

    def least_direct_cost(self):
        return sum(min(m.cost + m.rate * m.duration * (not a.actual) for m in a.modes) - a.payment for a in self.fixed)

    def value(self, time):
        return (1 + self.instance.discount) ** -time if self.instance.discount else 1

    def annuity(self, time):
        return (1 - self.value(time)) / self.instance.discount if self.instance.discount else time

    def _capacities(self, horizon):
        instance, weekdays = self.instance, []
        day = instance.calendar and instance.calendar.start
        while day and len(weekdays) < horizon:
            if WEEK[day.weekday()] in instance.calendar.days and day not in instance.calendar.holidays:
                weekdays.append(WEEK[day.weekday()])
            day += datetime.timedelta(1)
        found = {}
        for resource, day in itertools.product(instance.resources, range(horizon)):
            found[resource.id, day] = resource.capacity
            for period in resource.availability:
                if instance.morning(period.from_) <= day and (period.to is None or day < instance.evening(period.to)):
                    found[resource.id, day] = period.capacity
            if resource.days is not None and weekdays[day] not in resource.days:
                found[resource.id, day] = 0
        return found

    def _ways(self, activity, horizon):
        for mode in activity.actual_modes or activity.modes:
            is_open = [all(self.capacity[name, day] for name in mode.demands) for day in range(horizon)]
            if activity.actual:
                yield self._as_it_went(activity, mode, is_open)
                continue
            first = int(max(0, self.instance.morning(self.instance.now or 0), self.lead_time(mode.materials)))
            length, free = int(mode.duration), [day for day in range(first, horizon) if is_open[day]]
            if not length:
                yield from (self._way(activity, mode, time, time, ()) for time in range(first, horizon + 1))
                continue
            in_a_row = (free[index : index + length] for index in range(len(free) - length + 1))
            for days in itertools.combinations(free, length) if activity.interrupt == "any" else in_a_row:
                if activity.interrupt != "never" or days[-1] - days[0] < length:
                    yield self._way(activity, mode, days[0], days[-1] + 1, days)

    def _as_it_went(self, activity, mode, is_open):
        actual = activity.actual
        start, finish = int(self.instance.morning(actual.start)), int(self.instance.evening(actual.finish))
        days = range(start, finish)
        if actual.parts:
            days = [day for day in days if any(opens <= day < closes for opens, closes in actual.parts)]
        elif activity.interrupt != "never":
            days = [day for day in days if is_open[day] or not (any(is_open[start:day]) and any(is_open[day:finish]))]
        return self._way(activity, mode, start, finish, days)

    def _way(self, activity, mode, start, finish, days):
        holds = [
            (name, day, units)
            for name, units in mode.demands.items()
            for day in (days if activity.interrupt == "any" else range(start, finish))
            if day in days or self.capacity[name, day]
        ]
        delay = 0 if activity.due is None else finish - self.instance.evening(activity.due)
        cost = mode.rate * len(days) + mode.cost + max(activity.late * delay, -activity.early * delay)
        cost = self.value(finish) * (cost - activity.payment)
        # Buying at the last moment is the cheapest; `_deliveries` adds what comes on top.
        for name, amount in [*activity.materials.items(), *mode.materials.items()]:
            cost += self.value(start) * self.materials[name].price * amount
        return Way(activity.id, mode, start, finish, days, holds, cost)

    def _in_time(self, one, other):
        """Whether the links from one way to another hold; None stands for time 0."""
        return all(
            time + self.lags.get((event, later), -math.inf) <= then
            for event, time in self._events(one)
            for later, then in self._events(other)
        )

    @staticmethod
    def _events(way):
        return [(ZERO, 0)] if way is None else [((way.name, "S"), way.start), ((way.name, "F"), way.finish)]

    def _earliest(self, event, ways):
        events = [pair for way in (None, *ways) for pair in self._events(way)]
        return max(0, *(time + self.lags.get((before, event), -math.inf) for before, time in events))

    def search(self, horizon, best):
        """The cheapest result within the horizon, if it beats `best`; else that."""
        facts_end = max([0, *(int(self.instance.evening(a.actual.finish)) for a in self.fixed if a.actual)])
        if facts_end > horizon:
            return best
        self.capacity, self.best = self._capacities(horizon), best
        options = [
            [
                way
                for way in self._ways(activity, horizon)
                if self._in_time(None, way) and self._in_time(way, None) and self._in_time(way, way)
            ]
            for activity in self.fixed
        ]
        self.tail = {}
        for way in itertools.chain(*options):
            self.tail[id(way)] = self.instance.overhead * self.annuity(self._earliest(END, [way]))
        for ways in options:
            ways.sort(key=lambda way: way.cost + self.tail[id(way)])
        load = Counter()
        begun = [ways for ways, activity in zip(options, self.fixed, strict=True) if activity.actual]
        if all(begun):
            placed = [ways[0] for ways in begun]
            rest = [ways for ways, activity in zip(options, self.fixed, strict=True) if not activity.actual]
            for way in placed:
                load.update({(name, day): units for name, day, units in way.holds})
            self._extend(placed, placed, load, rest)
        return self.best

    def _extend(self, placed, new, load, options):
        for last in new:
            options = [
                [way for way in ways if self._in_time(last, way) and self._in_time(way, last)]
                if ways and self._linked(last.name, ways[0].name)
                else ways
                for ways in options
            ]
        options = [
            [way for way in ways if all(load[r, day] + units <= self.capacity[r, day] for r, day, units in way.holds)]
            for ways in options
        ]
        if not all(options):
            return
        settled = sum(way.cost for way in placed) + self._investment(load)
        if not options:
            self._finish(placed, settled)
            return
        options.sort(key=len)
        others = settled + self._least_for_materials(placed) + sum(min(w.cost for w in ways) for ways in options[1:])
        overhead = max(
            [0, *(self.tail[id(way)] for way in placed), *(min(self.tail[id(w)] for w in ways) for ways in options)]
        )
        for way in options[0]:
            if not self.best or others + way.cost + max(overhead, self.tail[id(way)]) < self.best.total_cost - 1e-9:
                more = load + Counter({(name, day): units for name, day, units in way.holds})
                self._extend([*placed, way], [way], more, options[1:])

    def _least_for_materials(self, placed):
        """Of what is not in the ways' own costs. Further uses never make the deliveries cheaper."""
        cost, cheapest = 0, self.value(self.instance.evening(self.instance.deadline or 0))
        uses = [(w.start, amounts) for w in placed for amounts in (self.all[w.name].materials, w.mode.materials)]
        for name, material in self.materials.items():
            cost += cheapest * material.price * sum(self.all[outer].materials.get(name, 0) for outer in self.routes)
            if material.ordered and (taken := sorted((time, used[name]) for time, used in uses if used.get(name))):
                cost += self._deliveries(material, taken)[0]
            elif any(activity.materials.get(name) for activity in self.all.values()):
                cost += cheapest * material.order_cost
        return cost

    def _linked(self, one, other):
        return any({before[0], after[0]} == {one, other} for before, after in self.lags)

    def _investment(self, load):
        return sum(
            resource.investment * max([0, *(units for (name, _), units in load.items() if name == resource.id)])
            for resource in self.instance.resources
            if resource.investment
        )

    def _finish(self, placed, settled):
        if (setups := self._setups(placed)) is None:
            return
        makespan = self._earliest(END, placed)
        total, orders = settled + setups + self.instance.overhead * self.annuity(makespan), []
        uses = [(w.start, amounts) for w in placed for amounts in (self.all[w.name].materials, w.mode.materials)]
        for name in self.routes:
            members = {activity.id for activity in self.inside(name)}
            starts = [way.start for way in placed if way.name in members] or [self._earliest((name, "S"), placed)]
            amounts = self.all[name].materials
            uses.append((min(starts), amounts))
            total += sum(self.value(min(starts)) * self.materials[m].price * amount for m, amount in amounts.items())
        for name, material in self.materials.items():
            taken = sorted((time, amounts[name]) for time, amounts in uses if amounts.get(name))
            if material.stock is not None and sum(amount for _, amount in taken) > material.stock:
                return
            if material.ordered:
                extra, deliveries = self._deliveries(material, taken)
                total, orders = total + extra, orders + deliveries
        if not self.best or total < self.best.total_cost - 1e-9:
            rows = [
                ScheduledActivity(
                    activity=way.name,
                    resource=way.mode.resource,
                    level=way.mode.level,
                    start=way.start,
                    finish=way.finish,
                    parts=tuple(_runs(way.days)) if len(way.days) < way.finish - way.start else None,
                )
                for way in placed
            ]
            self.best = Result(total_cost=total, makespan=makespan, routes=self.routes, schedule=rows, orders=orders)

    def _setups(self, placed):
        """Their cost, or None if one has no time."""
        cost, position = 0, list(self.all).index
        for resource in (resource for resource in self.instance.resources if resource.setups):
            turns = sorted(
                (start, finish, position(way.name), way)
                for way in placed
                if resource.id in way.mode.demands and way.days
                for start, finish in (
                    _runs(way.days) if self.all[way.name].interrupt == "any" else [(way.start, way.finish)]
                )
            )
            for (_, free, _, before), (start, _, _, way) in itertools.pairwise([(0, 0, 0, None), *turns]):
                for setup in resource.setups if before is not way else ():
                    fits = (
                        before is None
                        if setup.from_ is None
                        else before and self.all[before.name].family == setup.from_
                    )
                    if fits and setup.to == self.all[way.name].family:
                        if start < free + setup.time and setup.time and not self.all[way.name].actual:
                            return None
                        cost += self.value(way.finish) * setup.cost
        return cost

    def _deliveries(self, material, uses):
        """The cheapest orders, and what they cost beyond each use's price at its own time."""
        found = [] if uses else [(0, [])]
        for count in range(1, len(uses) + 1):
            time, served = uses[0][0], uses[:count]
            if time < material.lead_time <= served[-1][0]:
                break
            cost = self.value(time) * material.order_cost
            for used, amount in served:
                cost += amount * material.price * (self.value(time) - self.value(used))
                cost += amount * material.holding * (self.annuity(used) - self.annuity(time))
            later, orders = self._deliveries(material, uses[count:])
            found.append((cost + later, [Order(material.id, time, sum(amount for _, amount in served)), *orders]))
        return min(found, key=lambda option: option[0])
