"""Durations, and when work may or must pause."""

import heapq
from collections.abc import Iterator, Mapping
from itertools import pairwise

from ..errors import quoted
from .calendars import Opening
from .schedule import Schedule, Work, about
from .tolerance import differs, exceeds, slack


def faults(schedule: Schedule, opening: Mapping[str, Opening]) -> Iterator[str]:
    for work in schedule.work.values():
        if work.activity.actual:
            continue
        if fault := _duration_fault(work) or _closure_fault(work, opening) or _pause_fault(work, opening):
            yield about(work.activity, fault)
        else:
            work.holds_in_pauses = work.activity.interrupt == "breaks"


def _duration_fault(work: Work) -> str:
    row, duration = work.row, work.mode.duration
    if len(work.parts) > 1:
        if abs(work.time_worked - duration) > len(work.parts) * slack(row.finish):
            return f"its parts add up to {work.time_worked:.12g}, but its duration is {duration}"
    elif differs(row.finish, row.start + duration):
        return f"it runs from {row.start} to {row.finish}, but its duration is {duration}"
    return ""


def _closure_fault(work: Work, opening: Mapping[str, Opening]) -> str:
    for name in work.demands:
        for start, finish in work.parts if opening[name].ever_closed else ():
            for since, until in opening[name].closures(start, finish):
                if exceeds(until, since):
                    return f"it is worked on at time {since}, when resource {quoted(name)} is closed"
    return ""


def _pause_fault(work: Work, opening: Mapping[str, Opening]) -> str:
    if len(work.parts) < 2:
        return ""
    for (_, stops), (resumes, _) in pairwise(work.parts):
        if work.activity.interrupt == "never":
            return f"it pauses at {stops}, but must be done in one stretch"
        if work.activity.interrupt == "any":
            if differs(stops, round(stops)) or differs(resumes, round(resumes)):
                return f"it pauses from {stops} to {resumes}, but may stop and go on only at whole-numbered times"
            continue
        closed_until = stops
        for since, until in heapq.merge(*(opening[name].closures(stops, resumes) for name in work.demands)):
            if exceeds(since, closed_until):
                break
            closed_until = max(closed_until, until)
        if exceeds(resumes, closed_until):
            return f"it pauses at {closed_until}, when none of its resources is closed"
    return ""
