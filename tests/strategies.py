"""Random instances that use every field of the format."""

import datetime
import itertools
import random
from dataclasses import replace

from hypothesis import strategies as st

import rcpspmr_evo as mr

TIMES = st.sampled_from([1, 2, 3, 5, 0.5, 2.25, 0.1, 0])
AWKWARD = [247 / 63, 1 / 3, 100 / 7, 22 / 9973, 2**0.5, 1.23456789, 0.987654321, 3.000000001, 2.71828183, 2, 0]
"""Results of formulas, and numbers of eight or nine decimals."""
AWKWARD_TIMES = st.sampled_from(AWKWARD)
GROUPS = {
    "links": ("links", "requires"),
    "time": ("calendars", "interruptions", "setups"),
    "money": ("due_dates", "payments", "investment", "orders", "discount"),
    "underway": ("actuals",),
}
RULES = tuple(itertools.chain(*GROUPS.values()))
MONEY = st.sampled_from([0, 1, 4, 7, 0.1, 2.5, 19.99])
AMOUNTS = st.dictionaries(st.sampled_from(["m1", "m2"]), st.sampled_from([1, 2, 0.5, 0]), max_size=2)


def sometimes(strategy, one_in=4):
    return st.integers(1, one_in).flatmap(lambda n: strategy if n == one_in else st.none())


@st.composite
def instances(draw, size=5, most_modes=2, times=TIMES):
    """Some are in the paper's own class; the others have shared resources, or dates and stocks, or both."""
    shared, limited = draw(st.sampled_from([(False, False), (True, False), (True, True), (False, True)]))
    names, room = (f"a{n}" for n in itertools.count()), [draw(st.integers(2, size))]
    resources = ["r1", "r2", "r3"]

    def mode(level):
        uses = draw(st.dictionaries(st.sampled_from(resources), st.integers(0, 2), max_size=2)) if shared else {}
        return mr.Mode(
            draw(st.sampled_from([*resources[:2], *resources, None])),
            level=str(level),
            duration=draw(times),
            rate=draw(MONEY),
            cost=draw(sometimes(MONEY)) or 0,
            uses=uses,
            materials=draw(sometimes(AMOUNTS, 2)) or {},
        )

    def network(depth, most):
        listed = []
        while len(listed) < most and (room[0] > 0 or not (depth or listed)):
            earlier = draw(st.lists(st.sampled_from([a.id for a in listed]), max_size=4)) if listed else []
            fields = {
                "after": [mr.Predecessor(name, draw(sometimes(times)) or 0) for name in earlier],
                "materials": draw(sometimes(AMOUNTS)) or {},
                "release": draw(sometimes(times)),
                "deadline": draw(sometimes(st.sampled_from([2, 4.3, 6, 9]))) if limited else None,
            }
            if depth < 2 and draw(st.integers(1, 3)) == 3:
                room[0] -= 0.5
                routes = [
                    mr.Route(f"v{n}", network(depth + 1, draw(st.integers(0, 3))))
                    for n in range(draw(st.integers(1, 3)))
                ]
                listed.append(mr.Activity(next(names), routes=routes, **fields))
            else:
                room[0] -= 1
                listed.append(
                    mr.Activity(next(names), [mode(n) for n in range(draw(st.integers(1, most_modes)))], **fields)
                )
        return draw(st.permutations(listed))

    return mr.Instance(
        overhead=draw(st.sampled_from([10, 1, 0.3, 0])),
        resources=[mr.Resource(name, draw(st.sampled_from([2, 3, 1, 4])) if shared else 1) for name in resources],
        materials=[
            mr.Material(name, draw(MONEY), draw(sometimes(st.sampled_from([1, 2.5, 4]), 2)) if limited else None)
            for name in ("m1", "m2")
        ],
        activities=network(0, size),
    )


def instances_with_rules(rules=None, **options):
    """Those of `random_project`."""
    return st.integers(0, 10**9).map(lambda seed: random_project(seed, rules, **options))


def random_project(seed, rules=None, size=4, awkward=False):
    """A tiny project that uses the given rules or groups; by default, some mix of them. It may be infeasible.

    About `size` fixed activities take place. Times are whole, as the brute force needs, unless `awkward`.
    """
    rng = random.Random(seed)
    if rules is None:
        rules = rng.sample(RULES, rng.choice([1, 2, 3, 4, 6, 8, 11]))
    rules = {rule for name in ([rules] if isinstance(rules, str) else rules) for rule in GROUPS.get(name, [name])}
    assert rules <= set(RULES), rules
    while True:
        try:
            return _Sketch(rng, rules, size, awkward).instance()
        except mr.InputError as error:
            if "form a cycle" not in str(error) and "only one can take place" not in str(error):
                raise


class _Sketch:
    def __init__(self, rng, rules, size, awkward):
        self.rng, self.rules, self.size, self.awkward = rng, rules, size, awkward
        self.names = (f"a{n}" for n in itertools.count())
        self.calendar = None
        if self.uses("calendars", 0.5):
            days = rng.choice([["Mon", "Tue", "Wed"], ["Mon", "Tue", "Wed", "Thu", "Fri"]])
            holidays = [datetime.date(2027, 3, 9)] * rng.randint(0, 1)
            self.calendar = mr.Calendar(datetime.date(2027, 3, rng.randint(1, 7)), days, holidays)
        self.may_split = 2

    def uses(self, rule, chance=1):
        return rule in self.rules and self.rng.random() < chance

    def time(self, low, high):
        whole = self.rng.randint(low, high)
        return whole + self.rng.choice(AWKWARD) % 1 if self.awkward and self.rng.random() < 0.7 else whole

    def morning(self, low, high):
        time = self.time(low, high)
        return self.calendar.date(time) if self.calendar and self.rng.random() < 0.3 else time

    def instance(self):
        rng = self.rng
        activities = self.network(self.size, 0)
        everyone = list(_walk(activities))
        activities = [self.connected(activity, everyone) for activity in activities]
        # The brute force would take long to try every split, or to find no schedule, over a long horizon.
        bounded = "discount" in self.rules or rng.random() < 0.5
        bounded |= self.may_split < 2 and (self.size > 3 or self.calendar is not None)
        bounded |= self.size > 3 and len(self.rules & {"setups", "orders", "investment", "calendars"}) > 1
        return mr.Instance(
            overhead=rng.choice([1, 2, 5, 10, 0] if bounded else [2, 5, 10]),
            calendar=self.calendar,
            deadline=rng.randint(2 * self.size, 2 * self.size + 4) if bounded and self.rules else None,
            discount=rng.choice([0.01, 0.1, 0.25]) if self.uses("discount") else 0,
            now=self.morning(0, 4) if self.uses("actuals", 0.8) else None,
            resources=[self.resource("r1", 1), self.resource("r2", 1), self.resource("pool", rng.randint(2, 3))],
            materials=[self.material("m1"), self.material("m2")],
            activities=activities,
        )

    def resource(self, name, capacity):
        rng, fields = self.rng, {}
        if capacity == 1 and self.uses("setups", 0.8):
            fields["setups"] = [
                mr.Setup(from_=before, to=after, time=self.time(0, 3), cost=rng.choice([0, 0, 3, 11]))
                for before, after in itertools.product([None, "red", "white"], ["red", "white"])
                if rng.random() < (0.25 if before == after else 0.7)
            ]
        if self.uses("calendars", 0.7):
            fields["availability"], opens = [], self.time(0, 4)
            for is_last in [False, True][rng.randint(0, 1) :]:
                closes = opens + self.time(1, 2)
                other = rng.choice([0, 0, 0, 1] if "setups" in fields else [0, 0, 0, 1, 2, capacity + 1])
                for_ever = is_last and rng.random() < 0.1
                fields["availability"].append(mr.Availability(opens, None if for_ever else closes, other))
                opens = closes + self.time(0, 3)
        if self.calendar and rng.random() < 0.5:
            fields["days"] = rng.sample(self.calendar.days, len(self.calendar.days) - 1)
        if self.uses("investment", 0.7):
            fields["investment"] = rng.choice([2, 7, 20])
        return mr.Resource(name, capacity, **fields)

    def material(self, name):
        rng, fields = self.rng, {}
        if self.uses("orders", 0.8):
            fields = {"order_cost": rng.choice([0, 4, 15]), "holding": rng.choice([0, 0.5, 2])}
            fields["lead_time"] = rng.choice([0, self.time(1, 3)])
        return mr.Material(name, rng.choice([0, 1, 4]), rng.choice([None] * 7 + [5]), **fields)

    def amounts(self, chance):
        return {name: self.rng.randint(0, 3) for name in ("m1", "m2") if self.rng.random() < chance}

    def network(self, room, depth):
        rng, listed = self.rng, []
        while room > 0:
            fields = {
                "after": [
                    mr.Predecessor(a.id, rng.choice([0, 0, self.time(0, 2)])) for a in listed if rng.random() < 0.3
                ],
                "materials": self.amounts(0.5 if "orders" in self.rules else 0.15),
                "release": self.morning(0, 4) if rng.random() < 0.15 else None,
                "deadline": self.morning(4, 10) if rng.random() < 0.1 else None,
            }
            if depth < 2 and rng.random() < (0.6 if "requires" in self.rules else 0.3) / (1 + 2 * depth):
                size = rng.randint(1, min(2, room))
                routes = [
                    mr.Route(f"v{n}", self.network(rng.choice([size, size, size, 1, 0]), depth + 1))
                    for n in range(rng.choice([1, 2, 2, 2, 3]))
                ]
                listed.append(mr.Activity(next(self.names), routes=routes, **fields))
                room -= size
            else:
                listed.append(self.fixed(fields, depth))
                room -= 1
        rng.shuffle(listed)
        return listed

    def fixed(self, fields, depth):
        rng = self.rng
        modes = [
            mr.Mode(
                rng.choice(["r1", "r1", "r1", "r2", "r2", "pool", None]),
                level=str(level + 1),
                duration=self.time(1, 3) if rng.random() < 0.9 else 0,
                rate=rng.choice([0, 1, 2, 5]),
                cost=rng.choice([0, 0, 0, 6]),
                uses=rng.choice([{}] * 6 + [{"pool": 1}, {"pool": 2}, {"pool": 2}, {"r2": 1}]),
                materials=self.amounts(0.15),
            )
            for level in range(rng.choice([1, 1, 2]))
        ]
        if self.uses("interruptions", 0.7):
            fields["interrupt"] = rng.choice(["never", "any", "any"] if self.may_split else ["never"])
            self.may_split -= fields["interrupt"] == "any"
        if self.uses("setups", 0.85):
            fields["family"] = rng.choice(["red", "white"])
        if self.uses("due_dates", 0.6):
            fields |= {"due": self.morning(1, 8), "late": rng.choice([0, 2, 9]), "early": rng.choice([0, 1, 6])}
        if self.uses("payments", 0.5):
            fields["payment"] = rng.choice([10, 45, 120])
        if self.uses("actuals", 0.15 if depth else 0.4):
            mode, start = rng.choice(modes), self.time(0, 3)
            finish = start + self.time(0, 4)
            parts = [(start, start + 1), (finish - 1, finish)] if finish > start + 2 and rng.random() < 0.4 else ()
            fields["actual"] = mr.Actual(start, finish, mode.resource, mode.level, parts)
        return mr.Activity(next(self.names), modes, **fields)

    def connected(self, activity, everyone):
        """With links to anywhere, itself and its own routes included, and with requirements."""
        rng, after = self.rng, list(activity.after)
        while self.uses("links", 0.35):
            other = rng.choice(everyone)
            if other is activity and rng.random() < 0.8:
                continue
            kind = rng.choice("F" if other.routes else "FS") + rng.choice("S" if activity.routes else "FS")
            lag = rng.choice([0, self.time(-4, 3)])
            most = lag + self.time(0, 3) if activity.modes and other.modes and rng.random() < 0.4 else None
            after.append(mr.Predecessor(other.id, lag, kind, most))
        routes = []
        for route in activity.routes:
            others = [other for other in everyone if other.routes and other is not activity]
            other = rng.choice(others) if others and self.uses("requires", 0.6) else None
            requires = {other.id: [rng.choice(other.routes).id for _ in range(rng.choice([1, 1, 2]))]} if other else {}
            members = [self.connected(member, everyone) for member in route.activities]
            routes.append(replace(route, activities=members, requires=requires))
        return replace(activity, after=after, routes=routes)


def _walk(network):
    for activity in network:
        yield activity
        for route in activity.routes:
            yield from _walk(route.activities)


def crowded(seed):
    """Routes that nest, are linked across and require each other, on two shared resources."""
    rng, names, choices = random.Random(seed), [], []

    def network(count, depth):
        activities = []
        for _ in range(count):
            after = rng.sample(names, min(len(names), rng.choice([0, 1, 1, 2])))
            if depth and rng.random() < 0.35:
                needs = [
                    {rng.choice(choices): [rng.choice("xy")]} if choices and rng.random() < 0.4 else {} for _ in "xy"
                ]
                routes = [mr.Route(n, network(rng.randint(0, 2), depth - 1), requires=needs.pop()) for n in "xy"]
                choices.append(name := f"a{len(names)}")
                activities.append(mr.Activity(name, routes=routes, after=after))
            else:
                uses = [{"p": rng.randint(0, 4), "q": rng.randint(0, 3)} for _ in range(rng.randint(1, 2))]
                modes = [mr.Mode(level=str(n), duration=rng.randint(1, 6), cost=n, uses=u) for n, u in enumerate(uses)]
                activities.append(mr.Activity(f"a{len(names)}", modes, after=after))
            names.append(activities[-1].id)
        return activities

    return mr.Instance(overhead=2, resources=[mr.Resource("p", 5), mr.Resource("q", 4)], activities=network(7, 2))
