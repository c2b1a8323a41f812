"""Flexible job shop files (.fjs, .txt). The cost is the makespan."""

from ..errors import InputError
from ..model.instance import Activity, Instance, Mode, Resource
from .tokens import Tokens, line_tokens, numbered_lines


def parse(text: str, name: str) -> Instance:
    heading, *lines = numbered_lines(text) or [(1, "")]
    sizes = line_tokens(heading)
    jobs, machines = sizes.count("the number of jobs", 1), sizes.count("the number of machines", 1)
    if len(heading[1].split()) > 2:
        sizes.decimal("the mean number of machines")
    sizes.end("the numbers of jobs and machines")
    if not lines:
        raise InputError(f"line {heading[0]}: the file is cut off: no job follows")
    tokens = Tokens(lines)
    activities = []
    for job in range(1, jobs + 1):
        for step in range(1, tokens.count(f"job {job}'s number of operations") + 1):
            after = [f"J{job}.{step - 1}"] if step > 1 else []
            activities.append(Activity(f"J{job}.{step}", _modes(tokens, job, machines), after=after))
    tokens.end(f"the last of the {jobs} jobs")
    return Instance(name=name, overhead=1, resources=machines_of(activities, machines), activities=activities)


def machines_of(activities: list[Activity], count: int) -> list[Resource]:
    """They keep the file's numbers, which run from 0 if that is used and else from 1."""
    used = {mode.resource for activity in activities for mode in activity.modes}
    if {"M0", f"M{count}"} <= used:
        raise InputError(f"{count} machines are stated, but both machine 0 and machine {count} are used")
    first = 0 if "M0" in used else 1
    return [Resource(f"M{machine}") for machine in range(first, first + count)]


def _modes(tokens: Tokens, job: int, machines: int) -> list[Mode]:
    modes = []
    listed: dict[int, int] = {}
    for _ in range(tokens.count(f"an operation's number of machines in job {job}", 1)):
        machine = tokens.whole(f"a machine in job {job}", 0, machines)
        listed[machine] = listed.get(machine, 0) + 1  # published files list some machines twice
        duration = tokens.decimal(f"a duration in job {job}")
        modes.append(Mode(f"M{machine}", level=str(listed[machine]), duration=duration))
    return modes
