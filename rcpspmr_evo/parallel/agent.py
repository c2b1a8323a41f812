"""The program that runs on each host: it starts that host's SCOOP workers, and replaces any that die.

Its standard output carries one-line reports. Its standard input brings the orders, and then stays open: when
it closes, the coordinator is gone, however it went, and every process here ends.
"""

import json
import mmap
import os
import signal
import sys
import threading
import traceback
from typing import Any

_STARTING, _IDLE = -2, -1
_doing: Any = [_IDLE]
"""This worker's task, in memory that the agent shares and reads after a death."""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # stopping is the coordinator's decision
    reports = os.dup(1)
    os.dup2(2, 1)  # what users' code prints must not be taken for a report
    # On an ssh connection, the first word is the coordinator's address as this host sees it.
    _report(reports, "hello", *os.environ.get("SSH_CONNECTION", "").split()[:1])
    if not (line := sys.stdin.readline()):
        return
    orders = json.loads(line)
    sys.path[:0] = [folder for folder in orders["path"] if folder not in sys.path]
    if os.path.isdir(orders["folder"]):
        os.chdir(orders["folder"])
    workers = dict(_fork(orders, reports) for _ in range(orders["workers"]))
    while workers:
        pid, status = os.wait()
        task = workers.pop(pid)[0]
        if task != _STARTING and status != 0:
            _report(reports, "lost", str(task))
            workers.update([_fork(orders, reports)])
        elif status != 0:
            _report(reports, "failed")


def tracked_task(key: str, serial: int, item: Any) -> tuple[int, Any]:
    from .launched import scoop_task

    _doing[0] = serial
    answer = scoop_task(key, serial, item)
    _doing[0] = _IDLE
    return answer


def _report(reports: int, *words: str) -> None:
    os.write(reports, f"\nrcpspmr {' '.join(words)}\n".encode())


def _fork(orders: dict[str, Any], reports: int) -> tuple[int, Any]:
    global _doing
    _doing = memoryview(mmap.mmap(-1, 8)).cast("q")
    _doing[0] = _STARTING
    if pid := os.fork():
        return pid, _doing
    try:
        threading.Thread(target=_exit_with_coordinator, daemon=True).start()
        _work(orders, reports)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _work(orders: dict[str, Any], reports: int) -> None:
    import scoop
    from scoop import _control, futures

    from . import secure
    from .pool import warm_up

    warm_up()
    ticket = secure.Ticket(*orders["ticket"])
    vars(scoop).update(secure.scoop_globals(ticket, origin=False))
    _control.execQueue = secure.connect(ticket)
    _doing[0] = _IDLE
    _report(reports, "ready")
    futures._startup(None)


def _exit_with_coordinator() -> None:
    while os.read(0, 4096):
        pass
    os._exit(0)
