"""Dividing a study among the tasks of a job array, which know nothing of each other."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError, quoted
from .plan import Run


class Share(NamedTuple):
    number: int  # from 1
    total: int

    def of(self, runs: list[Run]) -> list[Run]:
        """Dealt by budget, so that shares take alike, and then by digest, so that no contender has its own node."""
        dealt = sorted(runs, key=lambda run: (run.weight, run.key))[self.number - 1 :: self.total]
        ours = {run.key for run in dealt}
        return [run for run in runs if run.key in ours]


def parse_share(text: str) -> Share:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", str(text))
    if match is None or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"a share is K/N with K from 1 to N, such as 2/8, not {quoted(text)}")
    return Share(int(match[1]), int(match[2]))


def share_in_job_array(environment: Mapping[str, str]) -> str | None:
    """This task's share as K/N, if it is a task of a SLURM job array."""
    if not environment.get("SLURM_ARRAY_TASK_ID"):
        return None
    unclear = InputError(
        "this job array's indices are not evenly spaced, or SLURM did not state them; give --share K/N"
    )
    try:
        task, first, last = (int(environment[f"SLURM_ARRAY_TASK_{name}"]) for name in ("ID", "MIN", "MAX"))
        step = int(environment.get("SLURM_ARRAY_TASK_STEP") or 1)
        indices = range(first, last + 1, step)
        if len(indices) != int(environment.get("SLURM_ARRAY_TASK_COUNT") or len(indices)):
            raise unclear
        return f"{indices.index(task) + 1}/{len(indices)}"
    except (KeyError, ValueError):
        raise unclear from None
