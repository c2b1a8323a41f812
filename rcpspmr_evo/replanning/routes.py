"""A project with some of its routes decided."""

import dataclasses
from collections.abc import Mapping, Sequence

from ..errors import InputError, quoted, unknown
from ..model.instance import Activity, Instance
from ..model.validation import settled_routes


def choices_leading_to(instance: Instance) -> dict[str, dict[str, str]]:
    """By activity: the routes that it lies on, outermost first."""
    choices: dict[str, dict[str, str]] = {activity.id: {} for activity in instance.activities}
    for activity in instance.walk():
        for route in activity.routes:
            path = {**choices[activity.id], activity.id: route.id}
            choices.update((member.id, path) for member in route.activities)
    return choices


def with_routes(instance: Instance, routes: Mapping[str, str]) -> Instance:
    """Only these routes remain, and those on which they lie. Its schedules are schedules of the whole project."""
    held = _with_enclosing(instance, routes)
    options: dict[str, list[str]] = {}
    waiting = list(instance.activities)
    while waiting:
        activity = waiting.pop()
        left = [route for route in activity.routes if held.get(activity.id, route.id) == route.id]
        options[activity.id] = [route.id for route in left]
        waiting += (member for route in left for member in route.activities)

    def pruned(network: Sequence[Activity]) -> list[Activity]:
        return [
            dataclasses.replace(
                activity,
                after=[link for link in activity.after if link.id in options],
                routes=[
                    dataclasses.replace(route, activities=pruned(route.activities), requires=possible(route.requires))
                    for route in activity.routes
                    if route.id in options[activity.id]
                ],
            )
            if activity.routes or any(link.id not in options for link in activity.after)
            else activity
            for activity in network
        ]

    def possible(requires: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
        return {name: [r for r in ids if r in options[name]] for name, ids in requires.items() if name in options}

    return dataclasses.replace(instance, activities=pruned(instance.activities))


def _with_enclosing(instance: Instance, routes: Mapping[str, str]) -> dict[str, str]:
    flexible = {activity.id: [route.id for route in activity.routes] for activity in instance.walk() if activity.routes}
    around, begun, held = choices_leading_to(instance), settled_routes(instance.activities), dict[str, str]()
    for name, route in routes.items():
        if name not in flexible:
            raise InputError(f"route: {unknown('flexible activity', name, flexible)}")
        if route not in flexible[name]:
            raise InputError(f"route of {quoted(name)}: {unknown('route', route, flexible[name])}")
        for owner, needed in {**around[name], name: route}.items():
            place = f"route {quoted(route)} of {quoted(name)}"
            if begun.get(owner, needed) != needed:
                raise InputError(f"{place}: work has begun on route {quoted(begun[owner])} of {quoted(owner)}")
            if held.setdefault(owner, needed) != needed:
                raise InputError(f"{place}: it cannot go with route {quoted(held[owner])} of {quoted(owner)}")
    return held
