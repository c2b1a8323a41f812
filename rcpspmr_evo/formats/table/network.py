"""From the rows of activities, routes and links to the network."""

import dataclasses
from collections import defaultdict
from typing import Any

from ...errors import InputError, quoted, unknown
from ...input_limits import MAX_NESTING
from ...model.instance import Activity, Predecessor, Route
from ...model.numbers import exact, plain
from .cells import items_of
from .inactive import leave_out_inactive
from .links import link_type, links_of
from .names import Names, near_miss
from .outline import dissolve_headings, find_headings
from .records import Record
from .supplies import Supplies
from .suspicions import doubt_late_starts, doubt_repeated_ids, doubt_unmarked_headings
from .tasks import Task, costs_include_rates, modes_of, read_values, tasks_of


class Network:
    """`part of` and `route` put an activity on a flexible activity's route."""

    def __init__(self, records: list[Record], supplies: Supplies, *, is_ours: bool) -> None:
        self.tasks, self._supplies, self._is_ours = tasks_of(records), supplies, is_ours
        others = ((r.cells["name"], task.id) for task in self.tasks.values() for r in task.rows if "name" in r.cells)
        self.names = Names(self.tasks, ((str(other), name) for other, name in others))
        self._routes: dict[str, Names] = defaultdict(Names)
        self._route_rows: dict[tuple[str, str], Record] = {}
        self._held: dict[Task, set[str]] = {}
        self._file(records)
        for task in self.tasks.values():
            read_values(task, supplies)
            task.links = task.agreed("after", self._links) or []
            if not is_ours and self.names.find(task.id.swapcase()) is None:
                task.rows[0].doubt("id", "another id differs only in case or spacing; both are scheduled", "such ids")
        for record in records:
            if "successors" in record.cells:
                self._add_successors(record)
            elif record.type == "assignment" and (own := self._task(record, "id" if "id" in record.cells else "name")):
                own.assigned.append(record)
        if not any(task.children for task in self.tasks.values()):
            find_headings(list(self.tasks.values()), set(self._routes), guess=not is_ours)
        leave_out_inactive(self.tasks, self._routes)

    def build(self) -> list[Activity]:
        linked = {link.id for task in self.tasks.values() for link in task.links}
        work = [task for task in dissolve_headings(self.tasks) if task.id in linked or not self._is_title(task)]
        if not self._is_ours:
            doubt_unmarked_headings(list(self.tasks.values()))
            doubt_repeated_ids(work)
        self._cost_includes_rates = costs_include_rates(work, self._supplies)
        self._members: dict[tuple[str, str] | None, list[Task]] = defaultdict(list)
        for task in work:
            self._members[task.home].append(task)
            self._name_idle_links(task)
        activities = self._network(None, 0)
        if not self._is_ours:
            doubt_late_starts(work, self._held)
        for tasks in list(self._members.values())[:1]:
            cause = (
                f"activity {quoted(tasks[0].id)} is, in the end, part of itself, or more than {MAX_NESTING} routes deep"
            )
            tasks[0].rows[0].mistake("part of", cause)
        return activities

    def _name_idle_links(self, task: Task) -> None:
        for link in task.links:
            other = self.tasks[link.id].home
            if task.home and other and other[0] == task.home[0] and other != task.home:
                cause = f"{quoted(link.id)} lies on a rival route of {quoted(task.id)}, so their link never binds"
                if self._is_ours:
                    task.rows[0].section.file.report.remark(cause)
                else:
                    task.rows[0].doubt("after", cause, "such links")

    def _is_title(self, task: Task) -> bool:
        record = task.rows[0]
        bare = len(task.rows) == 1 and record.cells.keys() <= {"id", "name", "note", "outline level", "outline number"}
        if bare := bare and not task.links and task.id not in self._routes and "duration" in record.section.columns:
            cause = f"{quoted(task.values.get('name', task.id))} has none and no links, so it is left out as a title"
            if len(record.cells) > 1 or not task.id.isdigit():  # else it is an export's empty row
                record.doubt("duration", cause, "only a title")
        return bare

    def _task(self, record: Record, column: str) -> Task | None:
        if (typed := record.text(column)) is None:
            return None
        if (name := self.names.find(typed)) is None:
            record.mistake(column, unknown("activity", typed, self.names) + " (it needs a row of its own)")
        return self.tasks[name] if name else None

    def _file(self, records: list[Record]) -> None:
        """A route with a row of its own keeps its exact spelling. Without a column of routes, a parent is a heading."""
        first_rows = {task.rows[0]: task for task in self.tasks.values()}
        for record in records:
            if record.type == "route":
                if "part of" not in record.cells or "id" not in record.cells:
                    record.mistake("part of", "a route needs an id, and the flexible activity that it belongs to")
                elif (parent := self._task(record, "part of")) and (route := record.text("id")):
                    self._routes[parent.id].add(route)
                    if self._route_rows.setdefault((parent.id, route), record) is not record and len(record.cells) > 2:
                        record.mistake(
                            "id", f"this route has a row already, {self._route_rows[parent.id, route].place}"
                        )
            elif (task := first_rows.get(record)) and task.has("part of", "route"):
                parent, route = task.agreed("part of", self._task), task.agreed("route", Record.text)
                if not task.has("part of"):
                    record.mistake("part of", f"name the flexible activity that route {quoted(route)} belongs to")
                elif parent and "route" not in record.section.columns:
                    parent.children.append(task)
                elif parent and not task.has("route"):
                    record.mistake("route", f"name the route of {quoted(parent.id)} that this activity lies on")
                elif parent and route:
                    task.home = parent.id, self._route(record, self._routes[parent.id], route)

    def _route(self, record: Record, routes: Names, typed: str) -> str:
        if (route := routes.find(typed)) is None:
            if other := near_miss(typed, routes):
                record.near_miss("route", typed, other, "route")
            routes.add(route := typed)
        elif route != typed:
            record.section.file.report.remark(f"route {quoted(typed)} is {quoted(route)}")
        return route

    def _links(self, record: Record, column: str) -> list[Predecessor]:
        def lag(text: str, other: str) -> float:
            if not text.endswith("%"):
                return record.reader("").span(text)
            rows = self.tasks[other].rows if column == "after" else [record]
            if len(rows) > 1 or "duration" not in rows[0].cells:
                raise InputError(f"the lag {text} needs a predecessor with just one duration")
            return plain(exact(record.reader("").number(text)) * exact(rows[0].parse("duration")))

        links: list[Predecessor] = []
        for item in record.read(column, lambda cell: items_of(cell, self.names, "[-+]|max")) or ():
            try:
                links += links_of(item, self.names, lag)
            except InputError as error:
                cause = str(error)
                record.mistake(column, cause if column == "after" else cause.replace("predecessor", "successor", 1))
        if record.cells.keys() & {"lag", "max_lag", "link type"}:
            with record.blamed():
                details = self._details(record)
                links = [
                    dataclasses.replace(link, **details) if link == Predecessor(link.id) else link for link in links
                ]
        return links

    def _details(self, record: Record) -> dict[str, Any]:
        """Columns that give the type and lags of the row's links."""
        found: dict[str, Any] = {
            column: record.read(column, record.reader(column).lag) for column in ("lag", "max_lag")
        }
        found["type"] = record.read("link type", lambda cell: link_type(cell) or cell)
        return {name: value for name, value in found.items() if value is not None}

    def _add_successors(self, record: Record) -> None:
        """A link may be listed at both of its ends."""
        column = "after" if record.type == "link" else "id"
        if (before := self._task(record, column)) is None:
            return
        if record.type != "link" and "after" in record.section.columns:
            record = dataclasses.replace(
                record, cells={c: record.cells[c] for c in record.cells.keys() & {"successors", "duration"}}
            )
        for link in self._links(record, "successors"):
            links, turned = self.tasks[link.id].links, dataclasses.replace(link, id=before.id)
            if record.type == "link" and Predecessor(before.id) in links and self.tasks[link.id].has("after"):
                links.remove(Predecessor(before.id))  # the task's own row lacks the details
            is_plain = record.type != "link" and link == Predecessor(link.id)
            if turned not in links and not (is_plain and any(other.id == before.id for other in links)):
                links.append(turned)

    def _network(self, home: tuple[str, str] | None, depth: int) -> list[Activity]:
        built = (self._activity(task, depth) for task in (self._members.pop(home, ()) if depth <= MAX_NESTING else ()))
        return [activity for activity in built if activity]

    def _activity(self, task: Task, depth: int) -> Activity | None:
        record = task.rows[0]
        modes = modes_of(task, self._supplies, cost_includes_rates=self._cost_includes_rates)
        self._held[task] = {name for mode in modes for name in mode.demands}
        routes = [self._built_route(task, route, depth) for route in self._routes.get(task.id, ())]
        if any(row.failed for row in task.rows) or not all(routes):
            return None
        if not modes and not routes:
            record.mistake(
                "duration", f"activity {quoted(task.id)} needs a duration, or activities that are part of it"
            )
        return record.build(
            Activity, task.values | {"id": task.id, "modes": modes, "routes": routes, "after": task.links}
        )

    def _built_route(self, task: Task, route: str, depth: int) -> Route | None:
        activities = self._network((task.id, route), depth + 1)
        if (record := self._route_rows.get((task.id, route))) is None:
            return Route(route, activities)
        values = record.values(Route)
        requires = {}
        for typed, allowed in values.get("requires", {}).items():
            if (name := self.names.find(typed)) not in self._routes or name is None:
                record.mistake("requires", unknown("flexible activity", typed, self._routes))
                continue
            requires[name] = [self._routes[name].find(other) or other for other in allowed]
            for other in set(requires[name]).difference(self._routes[name]):
                record.mistake("requires", unknown(f"route of {quoted(name)},", other, self._routes[name]))
        return record.build(Route, values | {"activities": activities, "requires": requires})
