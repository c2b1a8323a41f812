"""Classic job shop files (.jsp, .jss, .txt). The cost is the makespan."""

from ..errors import InputError
from ..model.instance import Activity, Instance, Mode
from .fjsp import machines_of
from .tokens import Line, line_tokens, numbered_lines

_Job = list[tuple[int, float]]  # each operation's machine and duration


def parse(text: str, name: str) -> Instance:
    """A line of pairs for each job or, as Taillard has it, a table of durations and then one of machines."""
    heading, *lines = numbered_lines(text) or [(1, "")]
    sizes = line_tokens(heading)
    count, machines = sizes.count("the number of jobs", 1), sizes.count("the number of machines", 1)
    sizes.end("the numbers of jobs and machines")
    if len(lines) == 2 * count and all(len(line.split()) == machines for _, line in lines):
        jobs = [_from_tables(times, order, machines) for times, order in zip(lines, lines[count:], strict=False)]
    else:
        jobs = [_from_pairs(line, machines) for line in lines[:count]]
        if len(lines) != count:
            number = [heading, *lines][: count + 2][-1][0]
            raise InputError(f"line {number}: {count} jobs are stated, but {len(lines)} lines follow")
        if len(jobs[-1]) < machines and all(len(job) == machines for job in jobs[:-1]):
            raise InputError(f"line {lines[-1][0]}: the file is cut off: the last job lacks operations")
    activities = [
        Activity(f"J{job}.{step}", [Mode(f"M{machine}", duration=duration)], after=[f"J{job}.{step - 1}"] * (step > 1))
        for job, operations in enumerate(jobs, 1)
        for step, (machine, duration) in enumerate(operations, 1)
    ]
    return Instance(name=name, overhead=1, resources=machines_of(activities, machines), activities=activities)


def _from_pairs(line: Line, machines: int) -> _Job:
    tokens = line_tokens(line)
    return [(tokens.whole("a machine", 0, machines), tokens.decimal("a duration")) for _ in line[1].split()[::2]]


def _from_tables(times: Line, order: Line, machines: int) -> _Job:
    durations, visited = line_tokens(times), line_tokens(order)
    return [(visited.whole("a machine", 0, machines), durations.decimal("a duration")) for _ in range(machines)]
