"""The file's tasks as a tree, in which marked summary tasks become routes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...errors import quoted
from ..table.names import Names, near_miss
from .conventions import ID_FIELD, ROUTE_FIELD
from .java import one_line, word
from .notes import Notes

_SPANNING = ("LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK")
_INACTIVE = "inactive tasks are left out"
_MARK = re.compile(rf"{ROUTE_FIELD}\s*:\s*(.+)", re.IGNORECASE)


@dataclass(eq=False)
class Item:
    """A task, a summary, or a choice among `routes`. A choice without a summary of its own has no `task`."""

    task: Any
    name: str
    id: str = ""
    children: list[Item] = field(default_factory=list)
    routes: dict[str, list[Item]] = field(default_factory=dict)
    mark: str | None = None

    @property
    def is_task(self) -> bool:
        return not self.children and not self.routes

    def walk(self) -> Iterator[Item]:
        yield self
        for item in (*self.children, *(item for route in self.routes.values() for item in route)):
            yield from item.walk()

    def tasks(self) -> list[Item]:
        return [item for item in self.walk() if item.is_task]


def members(items: list[Item]) -> list[Item]:
    """The activities of one list: tasks and choices, without the summaries between them."""
    return [member for item in items for member in (members(item.children) if item.children else [item])]


def outline_of(project: Any, name: str, notes: Notes) -> Item:
    """The whole project, as one summary."""
    builder = _Builder(project, notes)
    root = builder.grouped(Item(None, name, children=builder.items(project.getChildTasks(), on_route=False)), top=True)
    root.children = builder.without_inactive(root.children)
    if root.is_task:
        notes.add("the project has no tasks, and is read as one milestone")
    _give_ids(root, builder)
    return root


class _Builder:
    def __init__(self, project: Any, notes: Notes) -> None:
        self._notes = notes
        named = [(custom.getAlias(), custom.getFieldType()) for custom in project.getCustomFields()]
        named += ((each.getName(), each) for each in project.getUserDefinedFields())
        self._fields = [(_key(title), kind) for title, kind in named if word(kind.getFieldTypeClass()) == "TASK"]
        self._codes = [(_key(code.getName()), code) for code in project.getActivityCodes()]

    def text(self, task: Any, title: str) -> str | None:
        """From a custom field, a user-defined field or an activity code of that title."""
        values = [task.getCachedValue(kind) for key, kind in self._fields if key == _key(title)]
        codes = (task.getActivityCodeValues().get(code) for key, code in self._codes if key == _key(title))
        values += (code.getName() for code in codes if code is not None)
        return next(filter(None, (one_line(value) for value in values if isinstance(value, str))), None)

    def items(self, tasks: Any, *, on_route: bool) -> list[Item]:
        return [item for task in tasks if not task.getNull() and (item := self._item(task, on_route)) is not None]

    def _item(self, task: Any, on_route: bool) -> Item | None:
        name = one_line(task.getName())
        mark = self.text(task, ROUTE_FIELD) or (found[1] if (found := _MARK.fullmatch(name)) else None)
        on_route, has_children = on_route or mark is not None, not task.getChildTasks().isEmpty()
        if not task.getActive() and not on_route and not has_children:
            self._notes.add(_INACTIVE, name)
        elif word(task.getActivityType()) in _SPANNING:
            self._notes.add("level-of-effort and WBS summary activities are left out, with their costs", name)
        elif has_children:
            children = self.items(task.getChildTasks(), on_route=on_route)
            return self.grouped(Item(task, name, children=children, mark=mark)) if children else None
        elif not task.getSummary() or task.getSubprojectFile() or mark or _is_linked(task):
            return Item(task, name, mark=mark)
        return None

    def without_inactive(self, items: list[Item]) -> list[Item]:
        """Only a route whose work is all switched off is a spare one, and keeps it."""
        kept = []
        for item in items:
            if item.is_task and not item.task.getActive():
                self._notes.add(_INACTIVE, item.name)
                continue
            for route, on_it in item.routes.items():
                tasks = (each.task for member in on_it for each in member.tasks())
                if any(task.getActive() and task.getDuration() and task.getDuration().getDuration() for task in tasks):
                    item.routes[route] = self.without_inactive(on_it)
            is_summary, item.children = bool(item.children), self.without_inactive(item.children)
            if item.children or not is_summary:
                kept.append(item)
        return kept

    def grouped(self, parent: Item, *, top: bool = False) -> Item:
        """A mark is `route`, for a choice among a summary's marked tasks, or `choice: route`."""
        choices: dict[str, Item] = {}
        places: list[tuple[Item, Item | None]] = []
        for child in parent.children:
            title, _, route = (part.strip() for part in (child.mark or "").rpartition(":"))
            choice = choices.setdefault(_key(title), Item(None, title)) if route else None
            if choice is not None:
                route = next((known for known in choice.routes if _key(known) == _key(route)), route)
                if route not in choice.routes and (other := near_miss(route, Names(choice.routes))):
                    self._notes.add(f"the routes {quoted(route)} and {quoted(other)} are rivals; is one misspelt?")
                choice.routes.setdefault(route, []).append(child)
            places.append((child, choice))
        listed: dict[Item, None] = {}
        for child, choice in places:
            if choice is not None and len(choice.routes) < 2:
                if parent.task is None or _key(self.text(parent.task, ROUTE_FIELD)) != _key(child.mark):
                    self._notes.add("a route with no alternative beside it is read as ordinary work", child.name)
                choice = None
            listed[choice or child] = None
        parent.children = list(listed)
        if (unnamed := choices.get("")) in listed:
            if len(listed) == 1 and not top and parent.name:
                parent.children, parent.routes = [], unnamed.routes
            unnamed.name = "route" if top else f"{parent.name} route".strip()
        return parent


def _give_ids(root: Item, builder: _Builder) -> None:
    """Primavera's activity id, or else the name: row numbers change whenever a task is inserted."""
    items = [item for item in root.walk() if not item.children]
    for item in items:
        task = item.task
        own = task is not None and (builder.text(task, ID_FIELD) or (item.is_task and one_line(task.getActivityID())))
        item.id = own or item.name or "task"
    count, taken = Counter(item.id for item in items), {item.id for item in items}
    for number, item in enumerate(items, 1):
        if count[item.id] > 1:
            unique = number if item.task is None else item.task.getUniqueID()
            while item.id in taken:
                item.id += f" #{unique}"
            taken.add(item.id)


def _is_linked(task: Any) -> bool:
    return not (task.getPredecessors().isEmpty() and task.getSuccessors().isEmpty())


def _key(title: str | None) -> str:
    return one_line(title).casefold()
