"""The program that runs on each host: it starts that host's SCOOP workers, and replaces any that die.

Its standard output carries one-line reports. Its standard input brings the orders, and then stays open: when
it closes, the coordinator is gone, however it went, and every process here ends. srun does not encrypt these
streams, so the host makes its own keys, and only the public one leaves it.
"""

import importlib
import itertools
import json
import mmap
import os
import select
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from typing import Any

import zmq


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # stopping is the coordinator's decision
    reports = os.dup(1)
    os.dup2(2, 1)  # what users' code prints must not be taken for a report

    def report(*words: str) -> None:
        os.write(reports, f"\nrcpspmr {' '.join(words)}\n".encode())

    keys = zmq.curve_keypair()
    report("hello", keys[0].decode(), *_coordinator_address())
    if not (line := sys.stdin.readline()):
        return
    orders = json.loads(line)
    sys.path[:0] = [folder for folder in orders["path"] if folder not in sys.path]
    if os.path.isdir(orders["folder"]):
        os.chdir(orders["folder"])

    from .pool import warm_up
    from .worker import Ticket, work

    # Before the forks, so that the workers share the time and the memory that it takes.
    for module in orders["modules"]:
        importlib.import_module(module)
    _load_decoders()
    warm_up()
    names = (f"{orders['prefix']}{number}/" for number in itertools.count())
    workers: dict[int, tuple[str, mmap.mmap]] = {}

    def start_worker() -> None:
        name, has_joined = next(names), mmap.mmap(-1, 1)

        def joined() -> None:
            has_joined[0] = 1
            report("ready")

        workers[_fork(work, name, Ticket(*orders["ticket"]), keys, joined)] = name, has_joined

    for _ in range(orders["workers"]):
        start_worker()
    while workers:
        name, has_joined = workers.pop(os.wait()[0])
        if select.select([0], [], [], 0)[0]:  # the input has closed
            continue
        if has_joined[0]:
            report("lost", name)
            start_worker()
        else:
            report("failed")
    os._exit(0)  # sooner than unloading numba


def _coordinator_address() -> list[str]:
    """As this host sees it, if srun or ssh says so."""
    return (os.environ.get("SLURM_LAUNCH_NODE_IPADDR") or os.environ.get("SSH_CONNECTION", "")).split()[:1]


def _load_decoders() -> None:
    """For projects without wider rules, if they are compiled: with a resource to oneself, and with a shared one."""
    from ..jit.ahead import first_missing_kernel
    from ..model.instance import Activity, Instance, Mode, Resource
    from ..toolbox import make_toolbox

    def evaluate(capacity: int) -> None:
        activities, crew = [Activity("work", [Mode("crew", duration=1)])], Resource("crew", capacity=capacity)
        toolbox = make_toolbox(Instance(activities=activities, resources=[crew], overhead=1))
        toolbox.evaluate(toolbox.individual())

    for capacity in (1, 2):
        first_missing_kernel(partial(evaluate, capacity))


def _fork(function: Callable[..., None], *arguments: Any) -> int:
    if pid := os.fork():
        return pid
    try:
        import numpy as np

        np.random.seed()  # or all workers would draw the same numbers
        threading.Thread(target=_exit_with_coordinator, daemon=True).start()
        function(*arguments)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _exit_with_coordinator() -> None:
    while os.read(0, 4096):
        pass
    os._exit(0)
