"""The job script on a real SLURM. Its nodes are network namespaces that the test makes, cut off from any network.

Nothing here races against a clock: each job is held until the test has seen what it waits for.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time

import psutil
import pytest
from support import COMMAND, INSTANCES, ROOT, run, wait_until

import rcpspmr_evo as mr

ISOLATED = ["unshare", "--net", "--uts", "--pid", "--fork", "--mount-proc", "--kill-child"]
SCRIPT = ROOT / "experiments" / "cluster.slurm"
TWO_NODES = ["--nodes=2", "--ntasks-per-node=1"]
FILES = {
    "census.py": """
import collections, json, os, socket, sys, time
import psutil
import rcpspmr_evo as mr

def meet(number):
    os.makedirs(name, exist_ok=True)
    open(f"{name}/{os.getpid()}", "w").close()
    until = time.time() + 120
    while len(os.listdir(name)) < count and time.time() < until:
        time.sleep(0.05)
    return socket.gethostname(), os.getpid()

name, count = sys.argv[1], int(sys.argv[2])
with mr.parallel_map(backend="scoop") as spread:
    workers = set(spread(meet, range(count)))
    listening = {c.laddr.ip for c in psutil.Process().net_connections() if c.status == "LISTEN"}
with open(name + ".json", "w") as file:
    json.dump([collections.Counter(node for node, _ in workers), sorted(listening)], file)
""",
    "gated.py": """
import os, socket, time

def gated(search):
    open(f"held on {socket.gethostname()}", "w").close()
    while not os.path.exists("gate"):
        time.sleep(0.05)
    search.initial_population(1)
""",
    "study.toml": """
instances = [{generate = "001"}]
algorithms = ["ga-mr", "gated.py:gated"]
evaluations = 100
seeds = 2
""",
}


def saved(checkpoint):
    return dict(json.loads(checkpoint.read_text())["body"]["latest"]["dict"])


class Cluster:
    def __init__(self, folder, pid):
        self.folder = folder
        self._enter = ["nsenter", f"--target={pid}", "--net", "--uts", "--mount", f"--wd={folder}"]
        self._env = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": f"{folder}:{os.environ['PATH']}"}

    def __call__(self, *command):
        done = run(*self._enter, *command, env=self._env)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def submit(self, *arguments):
        return self("sbatch", "--parsable", f"--chdir={self.folder}", *arguments)

    def states(self, job):
        time.sleep(0.2)
        return set(self("squeue", "--noheader", "--states=all", "--format=%T", f"--jobs={job}").split())

    def ending(self, job):
        wait_until(lambda: not self.states(job) & {"PENDING", "CONFIGURING", "RUNNING", "COMPLETING"}, 240)
        return self.states(job)


@pytest.fixture
def slurm(tmp_path):
    tools = ["unshare", "nsenter", "ip", "sbatch", "/usr/sbin/slurmd", "/usr/sbin/slurmctld", "/usr/sbin/munged"]
    if not all(map(shutil.which, tools)) or os.getuid():
        pytest.skip("needs root, slurm-wlm, munge and iproute2")
    for name, text in {**FILES, "rcpspmr": f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@"\n'}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "rcpspmr").chmod(0o755)
    command, pipe = [*ISOLATED, "bash", ROOT / "tests" / "slurm_cluster.sh", tmp_path], subprocess.PIPE
    with (
        open(tmp_path / "start.log", "w") as log,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, text=True) as holder,
    ):
        if holder.stdout.readline() != "up\n":
            pytest.skip(f"SLURM does not start in namespaces here: {(tmp_path / 'start.log').read_text()[-300:]}")
        yield Cluster(tmp_path, psutil.Process(holder.pid).children()[0].pid)
    for path in [*sorted(tmp_path.glob("slurm-*.out")), tmp_path / "head.log"]:  # shown if the test fails
        print(f"--- {path.name}\n{path.read_text()}")


def test_jobs_run_resume_and_share_a_study(slurm, medium):
    mr.solve(medium, "ga-mr", evaluations=200)  # compiles once, not in each job
    _workers_are_the_jobs_cpus(slurm)
    _a_cancelled_study_is_finished_by_an_array(slurm)
    _an_island_search_outlives_the_time_limit_and_scancel(slurm, medium)


def _workers_are_the_jobs_cpus(slurm):
    census = shlex.join([sys.executable, "census.py"])
    wide = slurm.submit("--ntasks=1", "--cpus-per-task=16", f"--wrap={census} wide 16")
    step = slurm.submit("--nodes=2", "--ntasks-per-node=2", f"--wrap=srun -N1 -n1 -w n1 {census} step 4")
    assert slurm.ending(f"{wide},{step}") == {"COMPLETED"}
    wide, step = (json.loads((slurm.folder / f"{name}.json").read_text()) for name in ("wide", "step"))
    assert (list(wide[0].values()), wide[1]) == ([16], ["127.0.0.1"])
    assert step == [{"n1": 2, "n2": 2}, ["127.0.0.1", "192.0.2.1"]]


def _a_cancelled_study_is_finished_by_an_array(slurm):
    def stored():
        return {path.name: path.stat().st_mtime_ns for path in slurm.folder.glob("study/runs/*.json")}

    job = slurm.submit("--nodes=2", "--ntasks-per-node=2", SCRIPT, "study.toml", "study")
    wait_until(lambda: len(stored()) == 2 and list(slurm.folder.glob("held on *")))
    slurm("scancel", job)
    assert slurm.ending(job) == {"CANCELLED"}
    before = stored()
    (slurm.folder / "gate").touch()
    array = slurm.submit("--array=1-2", "--nodes=1", "--ntasks-per-node=1", SCRIPT, "study.toml", "study")
    assert slurm.ending(array) == {"COMPLETED"}
    assert (len(before), len(stored())) == (2, 4)
    assert before.items() <= stored().items()
    assert (slurm.folder / "study" / "report.html").exists()


def _an_island_search_outlives_the_time_limit_and_scancel(slurm, instance):
    def saved_seconds():
        path = slurm.folder / "search" / "checkpoint.json"
        return saved(path)["seconds"] if path.exists() else 0

    def result():
        return mr.read_result(slurm.folder / "search" / "result.json")

    search = [*TWO_NODES, SCRIPT, INSTANCES / "shape-034.json", "search", "--time-limit"]
    job = slurm.submit(*search, 9999)
    wait_until(lambda: saved_seconds() > 1)
    slurm("scancel", "--batch", "--signal=USR1", job)  # SLURM's warning of the time limit
    wait_until(lambda: slurm.states(job) == {"PENDING"})
    first = result()
    # Not at once: a node refuses a job that comes back within the second in which its credential was revoked.
    slurm("scontrol", "update", f"JobId={job}", "StartTime=now+2")
    wait_until(lambda: saved_seconds() > first.seconds + 1)
    slurm("scancel", job)
    assert slurm.ending(job) == {"CANCELLED"}
    assert slurm.ending(slurm.submit(*search, saved_seconds() + 1)) == {"COMPLETED"}
    last = result()
    assert (first.stopped_by, last.stopped_by, last.seed) == ("terminate", "time_limit", first.seed)
    assert last.evaluations > first.evaluations
    assert last.total_cost <= first.total_cost
    assert mr.check(instance, last) == []
