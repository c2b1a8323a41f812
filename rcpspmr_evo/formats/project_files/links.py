"""Links between tasks. One to or from a summary task binds the activities under it."""

from collections import defaultdict
from collections.abc import Callable, Container
from typing import Any

from ...model.instance import Predecessor
from ...model.numbers import Exact, plain
from .java import number
from .notes import Notes
from .outline import Item, members
from .timing import Timing


class Network:
    def __init__(self, root: Item, timing: Timing, begun: Callable[[Item], bool], notes: Notes) -> None:
        self._timing, self._notes = timing, notes
        self.after: dict[Item, list[Predecessor]] = defaultdict(list)
        self.outside: list[tuple[Item, str, Exact]] = []
        """Links from other projects: a task, S or F, and the earliest time of that end."""
        item_of = {item.task: item for item in root.walk() if item.task is not None}
        links = [link for item in item_of.values() for link in self._links_into(item, item_of)]
        self._follows: dict[Item, set[Item]] = defaultdict(set)
        for source, target, kind, lag in links:
            if kind == "FS" and lag >= 0 and not begun(source) and not begun(target):
                self._follows[target].add(source)
        for source, target, kind, lag in links:
            if target in source.walk() or source in target.walk():
                notes.add("links between a summary and its own tasks are left out", target.name)
                continue
            if kind == "FS" and begun(target) and not _is_done(target) and not all(map(_is_done, source.tasks())):
                notes.add("the rest of work begun out of sequence does not wait for its predecessors", target.id)
            sources = self.last([source]) if kind[0] == "F" else self.leading([source], "S")
            for successor in self._first([target]) if kind[1] == "S" else self.leading([target], "F"):
                self.after[successor] += (Predecessor(each.id, plain(lag), kind) for each in sources)  # type: ignore[arg-type]
            if (kind[0] == "S" and len(self._first([source])) > 1) or (kind[1] == "F" and len(self.last([target])) > 1):
                text = (
                    "a link from a summary's start, or to its finish, binds the task that is first or last in the file"
                )
                notes.add(text, target.name)

    def last(self, items: list[Item]) -> list[Item]:
        """The activities that nothing among them follows. When they are done, all are."""
        inside = members(items)
        followed = set().union(*(self._follows[member] for member in inside))
        return [member for member in inside if member not in followed] or inside

    def last_tasks(self, items: list[Item]) -> list[Item]:
        """The same, looking into the routes."""
        return [
            task
            for member in self.last(items)
            for task in (
                [member] if member.is_task else (t for r in member.routes.values() for t in self.last_tasks(r))
            )
        ]

    def leading(self, items: list[Item], end: str) -> list[Item]:
        """The task that starts first or finishes last at the file's dates; of a choice, one on each route."""
        candidates = self._first(items) if end == "S" else self.last(items)
        if len(candidates) > 1:
            dates = {each: self._timing.date_of(each.tasks()[0].task, end) for each in candidates}
            candidates = [(min if end == "S" else max)(candidates, key=dates.__getitem__)]
        (member,) = candidates
        return [member] if member.is_task else [t for route in member.routes.values() for t in self.leading(route, end)]

    def _first(self, items: list[Item]) -> list[Item]:
        inside = members(items)
        among = set(inside)
        return [member for member in inside if among.isdisjoint(self._follows[member])] or inside

    def _links_into(self, item: Item, item_of: dict[object, Item]) -> list[tuple[Item, Item, str, Exact]]:
        links, timing = [], self._timing
        for relation in item.task.getPredecessors():
            before, kind = relation.getPredecessorTask(), relation.getType().toString()
            if before.getParentFile() != item.task.getParentFile():
                self._notes.add("links from other projects hold as the dates that those have now", item.id or item.name)
                ready = timing.time(timing.date_of(before, kind[0]), timing.default) + timing.lag(relation, item.name)
                self.outside.append((item, kind[1], ready))
            elif before in item_of:
                links.append((item_of[before], item, kind, timing.lag(relation, item.id or item.name)))
            elif kind == "FS":
                for earlier in _before_inactive(before, item_of):
                    # MS Project bridges the gap since 2013, and the file's dates show whether it did.
                    if timing.date_of(earlier, "F") <= timing.date_of(item.task, "S"):
                        self._notes.add("these follow the predecessors of an inactive task", item.id or item.name)
                        links.append((item_of[earlier], item, kind, 0))
        return links


def _is_done(item: Item) -> bool:
    return bool(item.task.getActualFinish()) or number(item.task.getPercentageComplete()) >= 100


def _before_inactive(task: Any, kept: Container[object]) -> list[Any]:
    """The tasks from which finish-to-start links lead to this one, through inactive tasks only."""
    chain = [task]
    for each in chain:
        for relation in () if each in kept or each.getActive() else each.getPredecessors():
            if relation.getType().toString() == "FS" and relation.getPredecessorTask() not in chain:
                chain.append(relation.getPredecessorTask())
    return [each for each in chain if each in kept]
