"""Turns a network with choices between successors into routes, without copying any activity.

What is reached takes place. Each choice becomes a flexible activity, and what only one of its branches reaches lies
on that route. A tail that several branches reach becomes a flexible activity too, whose routes "taken" and "skipped"
require the choices that make it so. An arc that the routes' borders do not imply becomes a link across routes.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from operator import and_, or_
from typing import NamedTuple

from ..errors import InputError
from ..input_limits import MAX_NESTING
from ..model.instance import Activity, Mode, Route

_MOST_NODES = 50_000  # the sets of followers grow with the square


class Choice(NamedTuple):
    id: str
    heads: dict[str, int]
    """By route: the successor that it begins with."""


class Node(NamedTuple):
    id: str
    modes: Sequence[Mode]
    successors: Sequence[int]
    """Those that always follow, by their place in the list."""
    choices: Sequence[Choice] = ()

    @property
    def arcs(self) -> list[int]:
        return [*self.successors, *(head for choice in self.choices for head in choice.heads.values())]


_Branch = tuple[str, str]  # a choice, and one of its routes
_Condition = frozenset[_Branch]  # something takes place if one of these is chosen; if there are none, always
_ALWAYS: _Condition = frozenset()


def activities_of(nodes: Sequence[Node], roots: Collection[int]) -> list[Activity]:
    """`roots` always take place."""
    if len(nodes) > _MOST_NODES:
        raise InputError(f"a network with alternatives may have at most {_MOST_NODES:,} activities")
    return _Builder(nodes, roots).network(_ALWAYS)


class _Builder:
    def __init__(self, nodes: Sequence[Node], roots: Collection[int]) -> None:
        self.nodes, self.order = nodes, _in_order(nodes)
        self.choices = {choice.id: choice for node in nodes for choice in node.choices}
        self.principal = {choice.id: index for index, node in enumerate(nodes) for choice in node.choices}
        self.condition: dict[int, _Condition] = {}
        self._find_conditions(roots)
        self.members: dict[_Condition, list[int]] = defaultdict(list)
        for index in self.order:
            self.members[self.condition[index]].append(index)
        self.after = self._links()

    def network(self, condition: _Condition) -> list[Activity]:
        activities = []
        for index in self.members[condition] if condition else self.order:
            node, own = self.nodes[index], self.condition[index]
            if own == condition:
                activities.append(Activity(node.id, node.modes, after=self.after[index]))
                for choice in node.choices:
                    routes = [Route(name, self.network(frozenset({(choice.id, name)}))) for name in choice.heads]
                    activities.append(Activity(choice.id, routes=routes, after=[node.id]))
            elif len(own) > 1 and self.members[own][0] == index:
                activities += self._tail(own)
        return activities

    def _find_conditions(self, roots: Collection[int]) -> None:
        reached_by: dict[int, list[_Condition]] = defaultdict(list, {root: [_ALWAYS] for root in roots})
        for index in self.order:
            node, ways = self.nodes[index], reached_by[index]
            if not ways:
                raise InputError(f"activity {node.id}: nothing leads to it")
            self.condition[index] = self._simplified(set().union(*ways)) if all(ways) else _ALWAYS
            for successor in node.successors:
                reached_by[successor].append(self.condition[index])
            for choice in node.choices:
                if len(self._around(choice.id)) >= MAX_NESTING:
                    raise InputError(f"activity {node.id}: choices nest deeper than the limit of {MAX_NESTING}")
                for name, head in choice.heads.items():
                    reached_by[head].append(frozenset({(choice.id, name)}))

    def _simplified(self, branches: set[_Branch]) -> _Condition:
        """Where all routes of a choice meet again, what counts is whether the choice takes place."""
        for name in sorted({name for name, _ in branches}):
            if (whole := {(name, route) for route in self.choices[name].heads}) <= branches:
                outer = self.condition[self.principal[name]]
                return self._simplified((branches - whole) | outer) if outer else _ALWAYS
        return frozenset(
            branch
            for branch in branches
            if not (outer := self.condition[self.principal[branch[0]]]) or not outer <= branches
        )

    def _around(self, choice: str) -> dict[str, list[str]]:
        """The routes that must be chosen for a choice to take place."""
        condition = self.condition[self.principal[choice]]
        if len(condition) > 1:
            first = next(index for index in self.order if self.condition[index] == condition)
            return {f"T{self.nodes[first].id}": ["taken"]}
        return {
            key: routes for name, route in condition for key, routes in {**self._around(name), name: [route]}.items()
        }

    def _tail(self, condition: _Condition) -> list[Activity]:
        """A requirement cannot say "or", so a flexible activity without work names the choice that leads here."""
        name = f"T{self.nodes[self.members[condition][0]].id}"
        reasons, otherwise = {}, {}
        for choice in sorted({choice for choice, _ in condition}):
            routes = self.choices[choice].heads
            reasons[choice] = {**self._around(choice), choice: [r for r in routes if (choice, r) in condition]}
            otherwise[choice] = [route for route in routes if (choice, route) not in condition]
        activities = []
        if len(reasons) > 1:
            options = [Route("none", requires=otherwise), *(Route(key, requires=r) for key, r in reasons.items())]
            activities.append(Activity(f"{name} via", routes=options))
            needed, otherwise = {f"{name} via": list(reasons)}, {f"{name} via": ["none"]}
        else:
            [needed] = reasons.values()
        options = [Route("skipped", requires=otherwise), Route("taken", self.network(condition), requires=needed)]
        return [*activities, Activity(name, routes=options)]

    def _links(self) -> dict[int, list[str]]:
        """An arc out of a choice leaves from its flexible activity, if all that lies within precedes its end."""
        followers: dict[int, int] = {}  # by node, as bits: those that take place after it, whatever is chosen
        within: dict[str, list[int]] = {}
        leaves_by: dict[tuple[int, int], str] = {}
        for index in reversed(self.order):
            node = self.nodes[index]
            sure = [followers[successor] | 1 << successor for successor in node.successors]
            for choice in node.choices:
                sure.append(reduce(and_, (followers[head] | 1 << head for head in choice.heads.values())))
                direct = [member for name in choice.heads for member in self.members[frozenset({(choice.id, name)})]]
                within[choice.id] = direct + [m for d in direct for c in self.nodes[d].choices for m in within[c.id]]
                beyond = reduce(and_, (followers[member] for member in within[choice.id]), sure[-1])
                for member in within[choice.id]:
                    leaves_by |= {(member, end): choice.id for end in self.nodes[member].arcs if beyond >> end & 1}
            followers[index] = reduce(or_, sure, 0)
        after: dict[int, dict[str, None]] = defaultdict(dict)
        for index in self.order:
            node = self.nodes[index]
            for end in node.successors:
                after[end][leaves_by.get((index, end), node.id)] = None
            for choice in node.choices:
                for head in set(choice.heads.values()) - set(within[choice.id]):
                    after[head][node.id] = None
        return {index: list(after[index]) for index in self.order}


def _in_order(nodes: Sequence[Node]) -> list[int]:
    if all(end > index for index, node in enumerate(nodes) for end in node.arcs):
        return list(range(len(nodes)))
    try:
        return list(TopologicalSorter({index: node.arcs for index, node in enumerate(nodes)}).static_order())[::-1]
    except CycleError as error:
        raise InputError(f"the successors form a cycle: {', '.join(nodes[i].id for i in error.args[1][:20])}") from None
