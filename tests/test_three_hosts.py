"""A real run over ssh. The hosts are network namespaces that the test makes, cut off from any real network."""

import json
import os
import sys

import pytest
from support import ROOT, run

ISOLATED = ["unshare", "--net", "--pid", "--fork", "--mount-proc", "--kill-child"]
SCRIPT = """
import json, os, pathlib, sys, time
import psutil
import rcpspmr_evo as mr

folder = pathlib.Path(sys.argv[1])
instance = mr.generate("021")

def slow_cost(result):
    (folder / ("worked in " + os.readlink("/proc/self/ns/net"))).touch()
    time.sleep(0.004)
    return result.total_cost

def solve(objective, **options):
    toolbox = mr.make_toolbox(instance, 1, objective=objective)
    return mr.solve(instance, "ga-mr", toolbox=toolbox, evaluations=600, **options).schedule

listening = set()
def look(news):
    listening.update(c.laddr.ip for c in psutil.Process().net_connections() if c.status == "LISTEN")

cluster = {"backend": "scoop", "hostfile": folder / "hosts"}
same = solve(slow_cost, callbacks=[look], **cluster) == solve(lambda result: result.total_cost)
time.sleep(1)
left = [p.pid for p in psutil.process_iter() if p.status() != "zombie" and "agent import" in " ".join(p.cmdline())]

known = folder / "known_hosts"
known.write_text("".join(known.read_text().splitlines(keepends=True)[:2]))
try:
    refusal = str(solve(slow_cost, **cluster))
except mr.RunError as error:
    refusal = str(error)
print(json.dumps({"same": same, "listening": list(listening), "left": left, "refusal": refusal}))
"""


def test_a_run_over_ssh_on_three_hosts(tmp_path):
    probe = f"test -x /usr/sbin/sshd && {' '.join(ISOLATED)} ip link add hub type bridge"
    if run("sh", "-c", probe).returncode:
        pytest.skip("needs root, openssh-server, iproute2, and the right to make network namespaces")
    (script := tmp_path / "coordinator.py").write_text(SCRIPT)
    done = run(*ISOLATED, "bash", ROOT / "tests" / "three_hosts.sh", tmp_path, sys.executable, script, tmp_path)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert (seen["same"], seen["listening"], seen["left"]) == (True, ["192.0.2.1"], [])
    assert len([name for name in os.listdir(tmp_path) if name.startswith("worked in")]) == 3
    assert "host 192.0.2.4" in seen["refusal"]
    assert "Host key verification failed" in seen["refusal"]
