"""From a table's records to an instance."""

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import Any

from ...errors import InputError, quoted, unknown
from ...input_limits import MAX_ACTIVITIES, MAX_NESTING
from ...model.instance import Activity, Instance, Material, Mode, Predecessor, Resource, Route
from .columns import FORMAT, Sheet
from .records import Record, records_of

_MODE_COLUMNS = {"resource", "level", "duration", "rate", "cost", "uses", "mode materials"}


def instance_of(sheets: list[Sheet], name: str, overhead: float | None) -> Instance:
    records = [record for sheet in sheets for record in records_of(sheet)]
    if not records:
        raise InputError(
            "no project found: this is no known format, nor a table with rows under a header "
            "such as: type, id, after, resource, duration, rate, overhead"
        )
    by_type = defaultdict(list)
    for record in records:
        by_type[record.type].append(record)
    for record in by_type["project"][1:]:
        raise record.error("type", f"a second project row, after {by_type['project'][0].place}")
    for record in by_type["project"]:
        if (stated := record.text("format")) not in (None, FORMAT):
            raise record.error("format", f"this version reads {quoted(FORMAT)}, not {quoted(stated)}")
        name = record.text("id") or name
        overhead = record.number("overhead") if overhead is None else overhead
    if overhead is None:
        raise InputError(
            "column overhead: add a row of type project with the cost of each time unit, or give --overhead"
        )

    resources = _declared(by_type["resource"], Resource, "capacity")
    if not resources:  # a simple table may just name its workers
        named = (record.text("resource") for record in by_type["activity"])
        resources = {worker: Resource(worker) for worker in named if worker is not None}
    materials = _declared(by_type["material"], Material, "price", "stock")
    activities = _Networks(records, resources, materials).build()
    return Instance(
        name=name,
        overhead=overhead,
        resources=[*resources.values()],
        materials=[*materials.values()],
        activities=activities,
    )


def _id_of(record: Record) -> str:
    if (name := record.text("id")) is None:
        raise record.error("id", f"the {record.type} needs an id")
    return name


def _declared(records: list[Record], kind: type, *columns: str) -> dict[str, Any]:
    declared = {}
    for record in records:
        if (name := _id_of(record)) in declared:
            raise record.error("id", f"duplicate id {quoted(name)}")
        given = {column: record.number(column) for column in columns if column in record.cells}
        with record.blamed():
            declared[name] = kind(name, **given)
    return declared


class _Networks:
    """Rows with one id are one activity. `part of` and `route` put it in a flexible activity's route."""

    def __init__(self, records: list[Record], resources: Collection[str], materials: Collection[str]) -> None:
        self._resources, self._materials = resources, materials
        self._rows: dict[str, list[Record]] = {}
        self._routes: dict[str, dict[str, list[str]]] = defaultdict(dict)
        self._main: list[str] = []
        name = None
        for record in records:
            if record.type != "activity":
                name = None
                continue
            # A further mode may leave the id out, as merged cells do.
            is_further_mode = "id" not in record.cells and record.cells.keys() - {"type"} <= _MODE_COLUMNS
            name = name if name is not None and is_further_mode else _id_of(record)
            self._rows.setdefault(name, []).append(record)
        if len(self._rows) > MAX_ACTIVITIES:
            raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")
        first_rows = {rows[0]: name for name, rows in self._rows.items()}
        for record in records:
            if record.type == "route":
                self._route(record, record.text("part of"), _id_of(record))
            elif record in first_rows:
                self._file(first_rows[record])

    def build(self) -> list[Activity]:
        self._unbuilt = dict.fromkeys(self._rows)
        activities = [self._activity(name, 0) for name in self._main]
        for name in self._unbuilt:
            raise self._rows[name][0].error("part of", f"activity {quoted(name)} is, in the end, part of itself")
        return activities

    def _file(self, name: str) -> None:
        parent, route = (self._agreed(name, column, Record.text) for column in ("part of", "route"))
        if parent is None and route is None:
            self._main.append(name)
        else:
            self._route(self._rows[name][0], parent, route).append(name)

    def _route(self, record: Record, parent: str | None, route: str | None) -> list[str]:
        if parent is None:
            raise record.error("part of", f"name the flexible activity that route {quoted(route)} belongs to")
        if route is None:
            raise record.error("route", f"name the route of {quoted(parent)} that this activity lies on")
        if parent not in self._rows:
            raise record.error("part of", f"{unknown('activity', parent, self._rows)} (it needs a row of its own)")
        return self._routes[parent].setdefault(route, [])

    def _agreed(self, name: str, column: str, read: Callable[[Record, str], Any]) -> Any:
        """A value of the activity itself may stand in any of its rows, or the same in several."""
        value = first = None
        for record in self._rows[name]:
            if column in record.cells:
                if first is not None and read(record, column) != value:
                    hint = "; amounts of one mode go in the column 'mode materials'" if column == "materials" else ""
                    raise record.error(column, f"activity {quoted(name)} has another value in {first.place}{hint}")
                value, first = read(record, column), first or record
        return value

    def _activity(self, name: str, depth: int) -> Activity:
        rows, routes = self._rows[name], self._routes.get(name, {})
        del self._unbuilt[name]
        if routes and depth >= MAX_NESTING:
            raise rows[0].error("part of", f"routes nest deeper than the limit of {MAX_NESTING}")
        after = self._agreed(name, "after", lambda record, column: record.names(column, "predecessor", self._rows, "+"))
        materials = self._agreed(
            name, "materials", lambda record, column: record.amounts(column, "material", self._materials)
        )
        dates = {column: self._agreed(name, column, Record.number) for column in ("release", "deadline")}
        modes = self._modes(name, [record for record in rows if record.cells.keys() & _MODE_COLUMNS])
        if not modes and not routes:
            raise rows[0].error(
                "duration", f"activity {quoted(name)} needs a duration, or activities that are part of it"
            )
        built = [
            Route(route, [self._activity(member, depth + 1) for member in members]) for route, members in routes.items()
        ]
        with rows[0].blamed():
            predecessors = [Predecessor(before, lag or 0) for before, lag in after or ()]
            return Activity(name, modes, routes=built, after=predecessors, materials=materials or {}, **dates)

    def _modes(self, name: str, records: list[Record]) -> list[Mode]:
        modes: dict[tuple[str | None, str], tuple[Mode, Record]] = {}
        for record in records:
            resource, level, duration = (
                record.text("resource"),
                record.text("level") or "1",
                record.number("duration"),
            )
            if duration is None:
                raise record.error("duration", f"this way of doing {quoted(name)} needs a duration")
            if resource is not None and resource not in self._resources:
                raise record.error("resource", unknown("resource", resource, self._resources))
            if (resource, level) in modes:
                cause = f"activity {quoted(name)} has this resource and level in {modes[resource, level][1].place} too"
                raise record.error("level", f"{cause}; give another level, or another id")
            rate, cost = record.number("rate") or 0, record.number("cost") or 0
            uses = record.amounts("uses", "resource", self._resources)
            materials = record.amounts("mode materials", "material", self._materials)
            with record.blamed():
                mode = Mode(
                    resource,
                    level=level,
                    duration=duration,
                    rate=rate,
                    cost=cost,
                    uses=uses,
                    materials=materials,
                )
            modes[resource, level] = mode, record
        return [mode for mode, _ in modes.values()]
