"""What a SLURM job has been given, and how to start a program on one of its nodes."""

import functools
import os
import re
import shutil

from ..errors import InputError, quoted
from .host_names import expand

# srun reads these as options, and they describe the tasks of the job or of the step that we run in.
_OF_OTHER_TASKS = re.compile(
    r"SRUN_CPUS_PER_TASK|SLURM_(N(TASKS|PROCS|NODES)|JOB_NUM_NODES|(CPUS|TRES)_PER_TASK|(CPU|MEM)_BIND|DISTRIBUTION"
    r"|HINT|EXACT|EXCLUSIVE|LABELIO|STD(IN|OUT|ERR)MODE|UNBUFFEREDIO|LAUNCH_NODE_IPADDR)"
)


def job_nodes() -> list[str]:
    """Empty outside a job."""
    return _nodes(os.environ.get("SLURM_JOB_NODELIST") or os.environ.get("SLURM_NODELIST", ""))


def workers_by_node() -> dict[str, int]:
    """One for each CPU of each of the job's tasks."""
    nodes, per_task = job_nodes(), _number("SLURM_CPUS_PER_TASK") or 1
    step_tasks = _number("SLURM_STEP_NUM_TASKS")
    if step_tasks > 1 and "SLURM_PTY_PORT" not in os.environ:  # each of the step's tasks is a coordinator
        return {"localhost": per_task}
    tasks, cpus = _by_node("SLURM_TASKS_PER_NODE"), _by_node("SLURM_JOB_CPUS_PER_NODE")
    # Within a step, the tasks are the step's, and only the CPUs still describe the job.
    if len(cpus) == len(nodes) and (step_tasks or len(tasks) != len(nodes)):
        return dict(zip(nodes, cpus, strict=True))
    if tasks and len(tasks) != len(nodes):
        nodes = _nodes(os.environ.get("SLURM_STEP_NODELIST", "")) or nodes
    if tasks and len(tasks) != len(nodes):
        stated = quoted(os.environ["SLURM_TASKS_PER_NODE"])
        raise InputError(f"SLURM_TASKS_PER_NODE: {stated} does not fit the {len(nodes)} nodes")
    return {node: count * per_task for node, count in zip(nodes, tasks or [1] * len(nodes), strict=True)}


def needs_srun(host: str) -> bool:
    """A batch script has all the job's CPUs on its own node. A step may be bound to a few of them."""
    own = host == os.environ.get("SLURMD_NODENAME") and "SLURM_STEP_NUM_TASKS" not in os.environ
    return not own and "SLURM_JOB_ID" in os.environ and host in job_nodes() and shutil.which("srun") is not None


def srun(node: str, command: list[str]) -> tuple[list[str], dict[str, str]]:
    """A step of one task with all the job's CPUs on the node, and its environment.

    Each node has a step of its own, so that losing one leaves the others running.
    """
    options = ["--nodes=1", "--ntasks=1", f"--nodelist={node}", "--cpu-bind=none", "--mpi=none", "--export=ALL"]
    environment = {name: value for name, value in os.environ.items() if not _OF_OTHER_TASKS.match(name)}
    # As a variable, because versions before 20.11, whose steps always overlap, refuse the option.
    return ["srun", *options, "--job-name=rcpspmr-workers", *command], {**environment, "SLURM_OVERLAP": "1"}


@functools.cache
def _nodes(listed: str) -> list[str]:
    return expand(listed, "SLURM's list of nodes") if listed else []


def _number(variable: str) -> int:
    text = os.environ.get(variable, "")
    return int(text) if text.isdecimal() else 0


def _by_node(variable: str) -> list[int]:
    """From a list such as `4(x3),1`."""
    runs = re.findall(r"([0-9]+)(?:\(x([0-9]{1,6})\))?", os.environ.get(variable, ""))
    return [int(count) for count, repeats in runs for _ in range(int(repeats or 1))]
