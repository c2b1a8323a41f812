"""What in a GanttProject file changes the answer, but MPXJ's reader passes over or misreads."""

import datetime
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .java import duration_of, java, minutes, moment, number, to_java
from .notes import Notes
from .workdays import DAY

_YEARS_AHEAD = 10


def complete(project: Any, path: Path, notes: Notes) -> None:
    """The calendar, loads, typed-in costs and unused earliest dates. MPXJ's unique ids are the file's plus one."""
    try:
        root = ElementTree.parse(path).getroot()
        _complete_calendar(project, root)
        for assignment in project.getResourceAssignments():  # MPXJ gives each the work of a full load
            hours = minutes(assignment.getWork(), project.getProjectProperties()) / 60
            assignment.setWork(duration_of(hours * number(assignment.getUnits()) / 100, "HOURS"))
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


def _complete_calendar(project: Any, root: ElementTree.Element) -> None:
    """Weekends may be worked, a holiday without a year comes every year, and a neutral day is only a remark."""
    calendar = project.getDefaultCalendar()
    if any(each.get("value") == "true" for each in root.iter("only-show-weekends")):
        for weekday in java("time.DayOfWeek").values():
            calendar.setWorkingDay(weekday, True)
            for half in (calendar.DEFAULT_WORKING_MORNING, calendar.DEFAULT_WORKING_AFTERNOON):
                if half not in (hours := calendar.getCalendarHours(weekday)):
                    hours.add(half)
    years = [start.year for task in project.getTasks() if (start := moment(task.getStart()))]
    for element in root.iterfind("calendars//date"):
        year, month, day, kind = (element.get(key, "") for key in ("year", "month", "date", "type"))
        if year and kind == "NEUTRAL":
            date = to_java(datetime.date(int(year), int(month), int(day)))
            for exception in [each for each in calendar.getCalendarExceptions() if each.getFromDate() == date]:
                calendar.removeCalendarException(exception)
        elif not year and kind in ("", "HOLIDAY") and years:
            for each in range(min(years), max(years) + _YEARS_AHEAD):
                with suppress(ValueError):  # 29 February
                    date = to_java(datetime.date(each, int(month), int(day)))
                    if calendar.getException(date) is None:
                        calendar.addCalendarException(date)
