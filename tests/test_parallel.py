import contextlib
import functools
import heapq
import itertools
import math
import os
import pickle
import signal
import sys
import time

import numpy as np
import psutil
import pytest
import zmq
from scoop import shared
from support import INSTANCES, ROOT, cli, run, start_cli, wait_until

import rcpspmr_evo as mr
from rcpspmr_evo import solver
from rcpspmr_evo.algorithms.auto import relay
from rcpspmr_evo.parallel import launched, mapping, open_pool
from rcpspmr_evo.parallel.hosts import find_hosts
from rcpspmr_evo.parallel.pool import KEEPS_DYING, News, SerialPool, in_order, tell

both_backends = pytest.mark.parametrize("backend", [None, "scoop"])


def listening(process):
    everyone = [process, *process.children(recursive=True)]
    return [c.laddr for p in everyone if p.status() != "zombie" for c in p.net_connections() if c.status == "LISTEN"]


def alive(processes):
    return [process for process in processes if process.is_running() and process.status() != "zombie"]


@pytest.mark.parametrize("algorithm", ["ga-mr", "pso-mr", "islands"])
def test_serial_local_and_scoop_runs_give_the_same_schedule(medium, algorithm):
    settings = {"interval": 300} if algorithm == "islands" else {}
    solve = functools.partial(mr.solve, medium, algorithm, evaluations=3000, seed=1, settings=settings)
    assert solve().schedule == solve(workers=2).schedule == solve(workers=2, backend="scoop").schedule


def test_auto_works_on_scoop(medium):
    result = mr.solve(medium, time_limit=1.5, workers=2, backend="scoop", seed=1)
    assert result.total_cost < 1.05 * 5784


def test_auto_on_scoop_reports_during_its_legs(monkeypatch):
    monkeypatch.setattr(relay, "_FIRST_LEG", 900)
    project, counts = mr.generate("tight-250"), set()

    def enough(news):
        counts.add(news.evaluations)
        return len(counts) > 5

    result = mr.solve(project, time_limit=9000, workers=2, backend="scoop", callbacks=[enough])
    assert (result.stopped_by, result.evaluations, result.seconds < 900) == ("callback", max(counts), True)


class Laggard(SerialPool):
    """Two workers, of which one never finishes its first task."""

    size, arrivals = 2, 0

    def run(self, job, items, cancelled=None):
        if cancelled is None or not items[0].pace:  # the first individual's fitness, and the loading
            yield from super().run(job, items)
            return
        for index in itertools.count(1):
            self.arrivals += items[index].arrivals is not None
            yield index, job(items[index])


def test_under_a_time_limit_islands_migrate_without_waiting(medium, monkeypatch):
    monkeypatch.setattr(solver, "open_pool", lambda *options: contextlib.nullcontext(pool))
    pool, settings = Laggard(), {"islands": 3, "interval": 200, "population": 20}
    stop = [lambda news: pool.arrivals >= 4]
    result = mr.solve(medium, "islands", time_limit=9000, workers=2, settings=settings, callbacks=stop)
    assert result.stopped_by == "callback"
    assert result.evaluations >= 4 * 200


@both_backends
def test_a_job_goes_to_each_worker_once_and_errors_bring_their_traceback(backend, tmp_path):
    class Job:
        def __init__(self):
            self.log = tmp_path / "arrivals"

        def __setstate__(self, state):
            with open(state["log"], "a") as file:
                print(os.getpid(), file=file)

        def __call__(self, number):
            time.sleep(0.01)
            return 12 // number

    job = Job()
    with mr.parallel_map(2, backend) as spread:
        for _ in range(3):
            assert spread(job, range(1, 40)) == [12 // number for number in range(1, 40)]
        arrivals = job.log.read_text().split()
        assert len(arrivals) == len(set(arrivals)) == 2
        with pytest.raises(mr.RunError, match=r"(?s)in __call__.*ZeroDivisionError"):
            spread(job, [1, 0])
        assert [address.ip for address in listening(psutil.Process())] == ["127.0.0.1"] * (2 if backend else 0)


@both_backends
def test_killing_a_busy_or_an_idle_worker_loses_nothing(backend, tmp_path):
    def job(number):
        if number == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        if number < 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return number, os.getpid()

    with open_pool(2, backend, None) as pool:
        answers = in_order(pool.run(job, range(10)))
        assert [number for number, _ in answers] == list(range(10))
        idle = psutil.Process(in_order(pool.run(job, [0]))[0][1])
        idle.kill()
        wait_until(lambda: not alive([idle]))
        assert [number for number, _ in in_order(pool.run(job, range(10)))] == list(range(10))
        outcomes = dict(pool.run(job, [-1, 5]))
        assert (outcomes[0], outcomes[1][0]) == (KEEPS_DYING, 5)


@both_backends
def test_items_may_be_added_while_a_job_runs(backend):
    items = [1, 100]
    with open_pool(2, backend, None) as pool:
        for _, value in pool.run(lambda number: number + 1, items):
            items += [value] * (value < 5)
    assert items == [1, 100, 2, 3, 4]


def test_a_task_on_scoop_sends_news_and_each_worker_has_its_own_random_numbers(tmp_path):
    def job(name):
        tell(name)
        while not (tmp_path / name).exists():
            time.sleep(0.01)
        return np.random.random()

    heard, draws = [], set()
    with open_pool(2, "scoop", None) as pool:
        for _, value in pool.run(job, "ab"):
            if not isinstance(value, News):
                draws.add(value)
            elif len(heard := [*heard, value.value]) == 2:
                for name in heard:
                    (tmp_path / name).touch()
    assert (sorted(heard), len(draws)) == (["a", "b"], 2)


@pytest.mark.parametrize("seconds_each", [1e-6, 0.01, 10])
def test_chunks_are_few_and_leave_no_worker_waiting(seconds_each):
    for count, workers in itertools.product([1, 7, 1000, 1024, 100_000], [1, 2, 256]):
        sizes = np.diff(cuts := mapping._cuts(count, seconds_each, workers))
        loads = [0] * workers
        for size in sizes:
            heapq.heapreplace(loads, loads[0] + size)
        assert (cuts[0], cuts[-1], max(loads)) == (0, count, math.ceil(count / workers))
        assert len(sizes) <= workers * (2 + math.log2(count))


def test_a_task_may_use_scoops_own_futures():
    def job(count):
        from scoop import futures

        return list(futures.map(abs, range(-count, 0)))

    with open_pool(2, "scoop", None) as pool:
        assert in_order(pool.run(job, [3, 2, 1])) == [[3, 2, 1], [2, 1], [1]]


def test_a_worker_that_missed_a_job_asks_the_broker():
    def miss(key):
        launched._BROADCAST_SECONDS = 0
        launched.fetch_job(key)
        shared.elements.clear()

    with open_pool(1, "scoop", None) as pool:
        key = pool._publisher.key_of(abs)
        in_order(pool.run(miss, [key]))
        assert in_order(pool.run(abs, [-3])) == [3]


class Tripwire:
    """Unpickling it makes a folder."""

    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_a_client_without_the_key_gets_nothing_accepted(tmp_path):
    def credentials(_):
        from scoop._control import execQueue

        return execQueue.socket._ticket, execQueue.socket._keys

    with open_pool(1, "scoop", None) as pool, zmq.Context() as context:
        (ticket, right), wrong = in_order(pool.run(credentials, [0]))[0], zmq.curve_keypair()
        for child in alive(psutil.Process().children(recursive=True)):
            assert right[1].decode() not in str([child.cmdline(), child.environ(), ticket])
        for name, keys in (("no key", None), ("own key", wrong), ("the run's key", right)):
            with context.socket(zmq.DEALER) as tasks, context.socket(zmq.SUB) as news:
                for client, port in ((tasks, ticket.task_port), (news, ticket.info_port)):
                    client.linger = 0
                    if keys:
                        client.curve_serverkey = ticket.broker_key.encode()
                        client.curve_publickey, client.curve_secretkey = keys
                    client.connect(f"tcp://127.0.0.1:{port}")
                news.subscribe(b"")
                tasks.send_multipart([b"SU", pickle.dumps(Tripwire(tmp_path / name))])  # the broker unpickles these
                time.sleep(0.5)
                assert in_order(pool.run(functools.partial(max, len(name)), [0])) == [len(name)]
                assert bool(news.poll(2000 if keys is right else 200)) == (keys is right)
        assert os.listdir(tmp_path) == ["the run's key"]


@pytest.mark.parametrize(
    ("backend", "how", "status"),
    [
        ([], signal.SIGINT, 130),
        (["--backend", "scoop"], signal.SIGTERM, 143),
        (["--backend", "scoop"], signal.SIGKILL, -9),
    ],
)
def test_a_signal_leaves_no_process_behind(backend, how, status, medium, tmp_path):
    options = ["--algorithm", "islands", "--time-limit", 9999, "--workers", 2, *backend]
    process = start_cli(
        "solve",
        INSTANCES / "shape-034.json",
        *options,
        "--checkpoint",
        tmp_path / "state",
        "--output",
        tmp_path / "r.json",
    )
    wait_until((tmp_path / "state").exists)
    family = psutil.Process(process.pid).children(recursive=True)
    assert len(family) >= 2
    os.killpg(process.pid, how)
    _, errors = process.communicate(timeout=60)
    wait_until(lambda: not alive(family), 20)
    assert (process.returncode, "Traceback" in errors) == (status, False)
    assert how == signal.SIGKILL or mr.check(medium, mr.read_result(tmp_path / "r.json")) == []


def test_an_unreachable_host_is_named(tmp_path):
    (tmp_path / "hosts").write_text("localhost 1\nnode7 2\n")
    (ssh := tmp_path / "ssh").write_text('#!/bin/sh\necho "$@" >&2\necho "No route to host" >&2\nexit 255\n')
    ssh.chmod(0o755)
    options = ["--algorithm", "ga-mr", "--backend", "scoop", "--hostfile", tmp_path / "hosts"]
    done = cli("solve", INSTANCES / "footbridge.json", *options, env={"RCPSPMR_SSH": str(ssh)})
    assert done.returncode == 1
    assert "host node7: cannot start workers there" in done.stderr
    assert "No route to host" in done.stderr
    assert "HostKey" not in done.stderr


def test_hosts_come_from_a_file_or_an_allocation(tmp_path, monkeypatch):
    (path := tmp_path / "hosts").write_text("# rack 1\na 2\nb slots=3\nc\nc\nn[08-10] 1\n")
    assert find_hosts(None, path, 9) == {"a": 2, "b": 3, "c": 2, "n08": 1, "n09": 1, "n10": 1}
    assert find_hosts(2, path, 9) == {"a": 1, "b": 1}
    assert find_hosts(None, None, 9) == {"localhost": 9}
    path.write_text("n1:4\nn2 slots=4 max_slots=8\nn3 max-slots=6 slots = 2\nn4 max_slots=3\nfe80::1:2\nm[1-2]:2\n")
    assert find_hosts(None, path, 9) == {"n1": 4, "n2": 4, "n3": 2, "n4": 3, "fe80::1:2": 1, "m1": 2, "m2": 2}
    for line in ("n1:0", "n1:x", "n1:4 2", "n1 slots=0", "n1 gpus=2", "n1 slots=2x"):
        path.write_text(line)
        with pytest.raises(mr.InputError, match="line 1: expected a host"):
            find_hosts(None, path, 9)
    path.write_text("p1\np1\np2\n")
    monkeypatch.setenv("PBS_NODEFILE", str(path))
    assert find_hosts(None, None, 9) == {"p1": 2, "p2": 1}
    monkeypatch.setenv("SLURM_JOB_NODELIST", "n[1-2,7],gpu1")
    monkeypatch.setenv("SLURM_TASKS_PER_NODE", "4(x3),1")
    assert find_hosts(None, None, 9) == {"n1": 4, "n2": 4, "n7": 4, "gpu1": 1}
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "8(x3),4")
    assert find_hosts(None, None, 9) == {"n1": 8, "n2": 8, "n7": 8, "gpu1": 2}
    monkeypatch.setenv("SLURM_TASKS_PER_NODE", "1")
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "1")
    assert find_hosts(None, None, 9) == {"n1": 8, "n2": 8, "n7": 8, "gpu1": 4}
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "3")
    assert find_hosts(None, None, 9) == {"localhost": 2}
    path.write_text("a\n-oSomeOption 1\n")
    with pytest.raises(mr.InputError, match=r"line 2: .* is not a host name"):
        find_hosts(None, path, 9)


def test_scoops_own_launcher_gives_the_serial_result():
    # That launcher listens on every interface, so it gets a network that has only a loopback.
    if run("sh", "-c", "unshare -rn ip link set lo up").returncode:
        pytest.skip("needs unshare, ip, and the right to make a network namespace")
    script = ROOT / "toolboxes" / "on_scoop.py"
    isolated = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]
    launched = run(*isolated, sys.executable, "-m", "scoop", "--hosts", "127.0.0.1", "-n", 2, script)
    assert "total_cost" in launched.stdout, launched.stderr
    assert launched.stdout == run(sys.executable, script).stdout


def test_the_scaling_benchmark_measures():
    done = run(sys.executable, ROOT / "experiments" / "scaling.py", "map", "--workers", 4, "--sleep", 0.005)
    assert done.stdout.count("4 workers, 5 ms") == 4, done.stderr
