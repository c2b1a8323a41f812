"""PSPLIB single-mode (.sm) and multi-mode (.mm) files, and MMLIB's. The cost is the makespan."""

import re

from ..errors import InputError
from ..model.instance import Instance, Material, Mode, Resource
from .patterson import Job, activities_of, read_successors
from .tokens import Line, Tokens, numbered_lines

_HEADINGS = ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCE AVAILABILITIES")


def parse(text: str, name: str) -> Instance:
    lines = numbered_lines(text)
    precedence, requests, availability = (_section(lines, heading) for heading in _HEADINGS)
    count = _stated(lines, r"jobs\s*\(", "the number of jobs")
    columns = [
        f"{letter}{number + 1}"
        for letter, kind in (("R", "renewable"), ("N", "nonrenewable"), ("D", "doubly constrained"))
        for number in range(_stated(lines, rf"-\s*{kind}", f"the number of {kind} resources"))
    ]
    limits = {column: availability.whole(f"the availability of {column}") for column in columns}
    availability.end("the availabilities")
    jobs = []
    for job in range(1, count + 1):
        precedence.whole("the job number", job, job)
        modes = precedence.count(f"job {job}'s number of modes", 1)
        successors = read_successors(precedence, job, count)
        requests.whole("the job number", job, job)
        jobs.append(Job([_mode(requests, job, mode, columns) for mode in range(1, modes + 1)], successors))
    precedence.end(f"the last of the {count} jobs")
    requests.end(f"the last of the {count} jobs")
    return Instance(
        name=name,
        overhead=1,
        resources=[Resource(column, limit) for column, limit in limits.items() if column[0] in "RD"],
        materials=[Material(column, stock=limit) for column, limit in limits.items() if column[0] in "ND"],
        activities=activities_of(jobs, _release(lines)),
    )


def _release(lines: list[Line]) -> float:
    """The project's release date. MMLIB has none. The due date and its cost are no part of the makespan."""
    if not any(_squeezed(line).startswith("PROJECTINFORMATION") for _, line in lines):
        return 0
    tokens = _section(lines, "PROJECT INFORMATION")
    tokens.whole("the project's number")
    tokens.whole("the project's number of jobs")
    release = tokens.decimal("the release date")
    if any(number != tokens.line for number, _ in tokens.rest()):
        raise tokens.error("a second project follows, but a file may hold only one")
    return release


def _mode(tokens: Tokens, job: int, number: int, columns: list[str]) -> Mode:
    tokens.whole(f"job {job}'s mode number", number, number)
    duration = tokens.decimal(f"job {job}'s duration")
    needs = {column: units for column in columns if (units := tokens.whole(f"job {job}'s need of {column}"))}
    return Mode(
        level=str(number),
        duration=duration,
        uses={column: units for column, units in needs.items() if column[0] in "RD"},
        materials={column: units for column, units in needs.items() if column[0] in "ND"},
    )


def _stated(lines: list[Line], label: str, what: str) -> int:
    for number, line in lines:
        if re.match(label, line, re.IGNORECASE):
            return Tokens([(number, line.partition(":")[2])], "line").count(what)
    raise InputError(f"the heading: {what} is missing")


def _section(lines: list[Line], heading: str) -> Tokens:
    """The rows of numbers between a heading and the next line of stars."""
    starts = (i for i, (_, line) in enumerate(lines) if _squeezed(line).startswith(_squeezed(heading)))
    if (start := next(starts, None)) is None:
        raise InputError(f"line {lines[-1][0]}: the file is cut off: the section {heading} is missing")
    rows: list[Line] = []
    for number, line in lines[start + 1 :]:
        if line.startswith("*"):
            break
        if rows or line[0].isdigit():
            rows.append((number, line))
    tokens = Tokens(rows, f"section {heading}")
    tokens.line = lines[start][0]
    return tokens


def _squeezed(line: str) -> str:
    return "".join(line.upper().split())
