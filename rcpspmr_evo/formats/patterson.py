"""Patterson files (.rcp). The cost is the makespan."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.instance import Activity, Mode, Resource
from .tokens import Tokens, numbered_lines


class Job(NamedTuple):
    modes: list[Mode]
    successors: list[int]  # counted from 0


def parse_jobs(text: str) -> tuple[list[Resource], list[Job]]:
    tokens = Tokens(numbered_lines(text))
    resources, jobs = read_jobs(tokens)
    tokens.end(f"the last of the {len(jobs)} activities")
    return resources, jobs


def read_jobs(tokens: Tokens) -> tuple[list[Resource], list[Job]]:
    count, kinds = tokens.count("the number of activities", 1), tokens.count("the number of resources")
    resources = [Resource(f"R{kind + 1}", tokens.whole("a capacity")) for kind in range(kinds)]
    jobs = []
    for job in range(1, count + 1):
        duration = tokens.decimal(f"activity {job}'s duration")
        uses = {r.id: units for r in resources if (units := tokens.whole(f"a demand of activity {job}"))}
        jobs.append(Job([Mode(duration=duration, uses=uses)], read_successors(tokens, job, count)))
    return resources, jobs


def read_successors(tokens: Tokens, job: int, count: int) -> list[int]:
    listed = tokens.count(f"activity {job}'s number of successors")
    return [tokens.whole(f"a successor of activity {job}", 1, count) - 1 for _ in range(listed)]


def activities_of(jobs: Sequence[Job], release: float = 0) -> list[Activity]:
    after: list[list[str]] = [[] for _ in jobs]
    for number, job in enumerate(jobs, 1):
        for successor in job.successors:
            after[successor].append(str(number))
    return [
        Activity(str(index + 1), job.modes, after=after[index], release=None if after[index] else release or None)
        for index, job in enumerate(jobs)
    ]
