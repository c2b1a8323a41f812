"""The rules that tie an instance's parts together: unique ids, known references, no cycles."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from ..errors import InputError, quoted, unknown
from ..limits import MAX_ACTIVITIES, MAX_NESTING

if TYPE_CHECKING:
    from .instance import Activity, Instance


def validate(instance: Instance) -> None:
    if not instance.activities:
        raise InputError("activities: the project has none")
    resources = _unique((resource.id for resource in instance.resources), "resources")
    materials = _unique((material.id for material in instance.materials), "materials")
    networks = _networks(instance)
    everywhere = _unique((activity.id for network in networks for activity in network), "activities")
    for network in networks:
        siblings = dict.fromkeys(activity.id for activity in network)
        for activity in network:
            try:
                _check_predecessors(activity, siblings, everywhere)
                _check_references(activity, resources, materials)
            except InputError as error:
                raise InputError(f"activity {quoted(activity.id)}: {error}") from None
        precedence_order(network)


def precedence_order(network: Sequence[Activity]) -> list[Activity]:
    """The activities of one list, each after its predecessors."""
    position = {activity.id: index for index, activity in enumerate(network)}
    if all(position[p.id] < index for index, activity in enumerate(network) for p in activity.after):
        return list(network)
    sorter = TopologicalSorter({activity.id: [p.id for p in activity.after] for activity in network})
    try:
        return [network[position[name]] for name in sorter.static_order()]
    except CycleError as error:
        cycle = error.args[1]
        shown = cycle if len(cycle) <= 21 else [*cycle[:10], f"({len(cycle) - 20} more)", *cycle[-10:]]
        place = f"activity {quoted(cycle[0])}"
        raise InputError(f"{place}: the predecessors form a cycle: {' -> '.join(shown)}") from None


def _networks(instance: Instance) -> list[Sequence[Activity]]:
    found = [(instance.activities, 0)]
    count = 0
    for network, depth in found:
        count += len(network)
        if count > MAX_ACTIVITIES:
            raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")
        for activity in network:
            if activity.routes and depth >= MAX_NESTING:
                place = f"activity {quoted(activity.id)}"
                raise InputError(f"{place}: routes nest deeper than the limit of {MAX_NESTING}")
            found.extend((route.activities, depth + 1) for route in activity.routes)
    return [network for network, _ in found]


def _unique(names: Iterable[str], place: str) -> dict[str, None]:
    seen: dict[str, None] = {}
    for name in names:
        if name in seen:
            raise InputError(f"{place}: duplicate id {quoted(name)}")
        seen[name] = None
    return seen


def _check_predecessors(activity: Activity, siblings: Collection[str], everywhere: Collection[str]) -> None:
    for predecessor in activity.after:
        if predecessor.id in siblings:
            continue
        if predecessor.id in everywhere:
            raise InputError(
                f"predecessor {quoted(predecessor.id)} is in another list; "
                "an activity can only follow activities of its own route or of its own main network"
            )
        raise InputError(unknown("predecessor", predecessor.id, (s for s in siblings if s != activity.id)))


def _check_references(activity: Activity, resources: Collection[str], materials: Collection[str]) -> None:
    _unique((route.id for route in activity.routes), "routes")
    _require(activity.materials, materials, "material")
    ways = set()
    for number, mode in enumerate(activity.modes, 1):
        try:
            if mode.resource is not None and mode.resource not in resources:
                raise InputError(unknown("resource", mode.resource, resources))
            if mode.uses or mode.materials:
                _require(mode.uses, resources, "resource")
                _require(mode.materials, materials, "material")
            if (mode.resource, mode.level) in ways:
                who = "no resource" if mode.resource is None else f"resource {quoted(mode.resource)}"
                raise InputError(f"a second mode with {who} at level {quoted(mode.level)}; rename its level")
        except InputError as error:
            raise InputError(f"mode {number}: {error}") from None
        ways.add((mode.resource, mode.level))


def _require(names: Iterable[str], known: Collection[str], kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(unknown(kind, name, known))
