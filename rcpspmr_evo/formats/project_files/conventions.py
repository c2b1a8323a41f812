"""How what our model has no field for is kept, so that an exported plan can give it back."""

import re

from ...model.instance import Resource

CALENDAR = "calendar: "
"""Begins the id of a resource that stands for a task calendar. It has room for all its tasks."""
ID_FIELD = "Activity ID"
ROUTE_FIELD = "Route"
HEADINGS = " > "


def share_note(percent: int) -> str | None:
    return None if percent == 100 else f"one unit is {percent}%"


def percent_of_a_unit(resource: Resource) -> int:
    found = re.match(r"one unit is ([1-9]\d?)%", resource.note or "")
    return int(found[1]) if found else 100
