"""An optimum found by trying everything, in exact fractions. It uses nothing of the library but the model."""

import itertools
from fractions import Fraction

from brute_force_rules import best_result

from rcpspmr_evo.model.rules import declared_rules


def fraction(value):
    return Fraction(str(value or 0))


def least_cost(instance):
    """None if no schedule exists. Beyond the paper's rules, times must be whole and the cost is a float."""
    if not _is_plain(instance):
        best = best_result(instance)
        return best and best.total_cost
    return min((fraction(instance.overhead) * end + direct for end, direct in outcomes(instance)), default=None)


def _is_plain(instance):
    """Whether it is enough to try each order, with every activity as early as it can be."""
    if declared_rules(instance) or any(x is not None for x in (instance.deadline, instance.now, instance.calendar)):
        return False
    for network in [instance.activities, *(route.activities for a in instance.walk() for route in a.routes)]:
        waiting = {activity.id: {link.id for link in activity.after} for activity in network}
        done = set()
        while ready := {name for name, before in waiting.items() if before <= done} - done:
            done |= ready
        if len(done) < len(network) or any(link.lag < 0 for activity in network for link in activity.after):
            return False
    return True


def outcomes(instance):
    """The (makespan, direct cost) of every feasible choice of routes, modes and order."""
    found = set()
    for events in _expansions(instance.activities, None):
        fixed = [event for event in events if event["modes"]]
        for modes in itertools.product(*(event["modes"] for event in fixed)):
            used = dict.fromkeys((m.id for m in instance.materials), 0)
            for amounts in [event["materials"] for event in events] + [mode.materials for mode in modes]:
                for name, amount in amounts.items():
                    used[name] += fraction(amount)
            if any(m.stock is not None and used[m.id] > fraction(m.stock) for m in instance.materials):
                continue
            direct = sum(fraction(m.price) * used[m.id] for m in instance.materials)
            direct += sum(fraction(m.rate) * fraction(m.duration) + fraction(m.cost) for m in modes)
            mode_of = {event["name"]: mode for event, mode in zip(fixed, modes, strict=True)}
            found |= {(end, direct) for end in _makespans(instance, events, mode_of, {}, [])}
    return found


def _expansions(network, opening):
    options = []
    for activity in network:
        after = [(p.id, fraction(p.lag)) for p in activity.after] + [(opening, 0)] * (opening is not None)
        event = {"name": activity.id, "after": after, "release": fraction(activity.release)}
        event |= {"deadline": activity.deadline, "modes": activity.modes, "materials": activity.materials}
        if activity.modes:
            options.append([[event]])
            continue
        begin = {**event, "name": (activity.id, "begins"), "deadline": None, "materials": {}}
        options.append(
            [
                [begin, *inner, {**event, "after": [(e["name"], 0) for e in (begin, *inner)]}]
                for route in activity.routes
                for inner in _expansions(route.activities, begin["name"])
            ]
        )
    return [list(itertools.chain(*choice)) for choice in itertools.product(*options)]


def _makespans(instance, events, mode_of, finish, busy):
    ready = [e for e in events if e["name"] not in finish and all(name in finish for name, _ in e["after"])]
    if not ready:
        yield max(finish.values())
    for event in [e for e in ready if not e["modes"]][:1] or ready:
        mode = mode_of.get(event["name"])
        duration = fraction(mode.duration) if mode else 0
        earliest = max([event["release"], *(finish[name] + lag for name, lag in event["after"])])
        needs = dict(mode.uses) if duration else {}
        if duration and mode.resource:
            needs[mode.resource] = needs.get(mode.resource, 0) + 1
        for start in sorted({earliest, *(end for _, end, _ in busy if end > earliest)}):
            placed = [*busy, (start, start + duration, needs)]
            if all(
                sum(held.get(r.id, 0) for begin, end, held in placed if begin <= moment < end) <= r.capacity
                for r in instance.resources
                for moment, _, _ in placed
            ):
                if event["deadline"] is None or start + duration <= fraction(event["deadline"]):
                    yield from _makespans(
                        instance, events, mode_of, {**finish, event["name"]: start + duration}, placed
                    )
                break
