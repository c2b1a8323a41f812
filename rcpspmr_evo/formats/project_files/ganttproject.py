"""Three things in a GanttProject file that change the answer, and that MPXJ's reader passes over."""

import datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .java import java, to_java
from .notes import Notes
from .workdays import DAY


def complete(project: Any, path: Path, notes: Notes) -> None:
    """Days off, typed-in costs, and earliest dates that are switched off. MPXJ's unique ids are the file's plus one."""
    try:
        root = ElementTree.parse(path).getroot()
        for vacation in root.iter("vacation"):
            resource = project.getResourceByUniqueID(java("lang.Integer")(int(vacation.attrib["resourceid"]) + 1))
            if resource.getCalendar() is None:
                resource.addCalendar().setParent(project.getDefaultCalendar())
            first, back = (datetime.date.fromisoformat(vacation.attrib[end]) for end in ("start", "end"))
            resource.getCalendar().addCalendarException(to_java(first), to_java(max(first, back - DAY)))
        for element in root.iter("task"):
            task = project.getTaskByUniqueID(java("lang.Integer")(int(element.attrib["id"]) + 1))
            if element.get("thirdDate-constraint") == "0":
                task.setConstraintDate(None)
            if element.get("cost-calculated") == "false":
                task.setCost(java("lang.Double")(float(element.get("cost-manual-value", 0))))
    except (ElementTree.ParseError, ValueError, KeyError, AttributeError):
        notes.add("not all days off and typed-in costs could be read")
