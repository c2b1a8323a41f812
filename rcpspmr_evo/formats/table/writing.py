"""An instance as rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...model.instance import Activity, Instance, Resource
from .cells import write_text
from .columns import COLUMNS, FIELDS, FIRST_COLUMNS, FORMAT, Row, held_by, type_of
from .kinds import write_cell
from .links import write_links
from .names import Names, near_miss

Cells = dict[str, Any]

_WRITTEN_AT_DEFAULT = ("id", "capacity", "price", "from")


def instance_rows(instance: Instance) -> list[Row]:
    """Beyond the columns of the first release, only those in use."""
    records = [_row(instance) | {"format": FORMAT}]
    for resource in instance.resources:
        records.append(_row(resource))
        for field in held_by(Resource, "objects"):
            records += [_row(item) | {"id": write_text(resource.id)} for item in getattr(resource, field.name)]
    records += map(_row, instance.materials)
    records += _network(instance.activities, {}, Names(activity.id for activity in instance.walk()))
    used = {column for record in records for column in record}.union(FIRST_COLUMNS)
    header = [column for column in COLUMNS if column in used]
    return [header, *([record.get(column) for column in header] for record in records)]


def _row(item: Any) -> Cells:
    return {"type": type_of(type(item)), **_cells(item)}


def _cells(item: Any) -> Cells:
    cells = {
        column: write_cell(value, field.kind)
        for column, field in FIELDS[type(item)].items()
        if (value := getattr(item, field.name)) is not None
        if value != field.default or column in _WRITTEN_AT_DEFAULT
    }
    for field in held_by(type(item), "object"):
        if (held := getattr(item, field.name)) is not None:
            cells |= _cells(held)
    return cells


def _network(network: Sequence[Activity], home: Cells, ids: Names) -> Iterator[Cells]:
    for activity in network:
        every_row = {"type": "activity", "id": write_text(activity.id), **home}
        first_row = _cells(activity) | {"after": write_links(activity.after, ids)}
        for number, mode in enumerate(activity.modes):
            level = {"level": write_text(mode.level)} if len(activity.modes) > 1 else {}
            yield every_row | ({} if number else first_row) | _cells(mode) | level
        if activity.routes:
            yield every_row | first_row
        earlier = Names()
        for route in activity.routes:
            inside = {"part of": write_text(activity.id)}
            # A row of its own also says that a route is no misspelling of another.
            if (
                len(own := _row(route)) > 2
                or not route.activities
                or earlier.find(route.id)
                or near_miss(route.id, earlier)
            ):
                yield own | inside
            earlier.add(route.id)
            yield from _network(route.activities, inside | {"route": write_text(route.id)}, ids)
