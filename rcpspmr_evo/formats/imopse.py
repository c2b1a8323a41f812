"""iMOPSE multi-skill files (.def). A task takes one resource that has its skill at its level or above."""

import re

from ..errors import InputError
from ..model.instance import Activity, Instance, Mode, Resource
from .tokens import Line, Tokens, line_tokens, numbered_lines


def parse(text: str, name: str, *, salaries: bool) -> Instance:
    """Without `salaries` the cost is the makespan."""
    lines = numbered_lines(text)
    staff = []
    for line in _table(lines, "ResourceID", "Resources"):
        tokens = line_tokens(line)
        worker, salary = str(tokens.whole("the resource's id")), tokens.decimal("the salary")
        skills = dict(_skill(tokens) for _ in range(max(0, len(line[1].split()) - 1) // 2))
        staff.append((worker, salary if salaries else 0, skills))
    activities = []
    for line in _table(lines, "TaskID", "Tasks"):
        tokens = line_tokens(line)
        task, duration = str(tokens.whole("the task's id")), tokens.decimal("the duration")
        skill, level = _skill(tokens)
        after = [str(tokens.whole("a predecessor")) for _ in line[1].split()[4:]]
        modes = [Mode(who, duration=duration, rate=pay) for who, pay, has in staff if has.get(skill, -1) >= level]
        if not modes:
            raise tokens.error(f"no resource has skill {skill} at level {level} for task {task}")
        activities.append(Activity(task, modes, after=after))
    return Instance(name=name, overhead=1, resources=[Resource(row[0]) for row in staff], activities=activities)


def _skill(tokens: Tokens) -> tuple[str, int]:
    word = tokens.word("a skill")
    if not word.endswith(":"):
        raise tokens.error(f"expected a skill such as 'Q2: 1', not {word[:40]!r}")
    return word[:-1], tokens.whole(f"the level of {word[:-1][:40]}")


def _table(lines: list[Line], heading: str, counted_as: str) -> list[Line]:
    start = next((i for i, (_, line) in enumerate(lines) if line.lower().startswith(heading.lower())), None)
    if start is None:
        raise InputError(f"line {lines[-1][0]}: the file is cut off: the table headed {heading} is missing")
    rows = []
    for number, line in lines[start + 1 :]:
        if line.startswith("="):
            break
        rows.append((number, re.sub(r"\s*:", ": ", " ".join(line.split()))))
    for number, line in lines[:start]:
        if (stated := re.fullmatch(rf"{counted_as}:\s*([0-9]{{1,9}})", line)) and int(stated[1]) != len(rows):
            raise InputError(f"line {number}: {stated[1]} {counted_as.lower()} are stated, but {len(rows)} listed")
    return rows
