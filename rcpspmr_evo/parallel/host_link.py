"""The coordinator's hold on one host's agent."""

import json
import os
import re
import shlex
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from ..errors import RunError
from . import slurm
from .hosts import is_this_machine
from .worker import Ticket

_AGENT = [sys.executable, "-P", "-c", f"from {__package__}.agent import main; main()"]
_SEARCH_MODULE = re.compile(r"rcpspmr_evo\.(algorithms|search|solver|study\.execution)\b")  # which tasks will import
# Nothing here touches host keys: they are checked as the user has configured.
_SSH_OPTIONS = ["BatchMode=yes", "ConnectTimeout=15", "ServerAliveInterval=10", "ServerAliveCountMax=3"]


class HostLink:
    def __init__(self, name: str, workers: int, number: int, reports: SimpleQueue[Any]) -> None:
        self.name, self.workers = name, workers
        self.prefix = f"host{number}/"
        """How its workers' names begin."""
        self.last_words: deque[str] = deque(maxlen=12)
        self.relay = False
        """Whether the host's output is passed on. Until its workers are up, it is kept for an error message."""
        command, environment = _launch(name)
        self.remote = not is_this_machine(name)
        try:
            pipe = subprocess.PIPE
            # In a session of its own, Ctrl-C does not reach it before the best schedule is safe.
            self._process: Any = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, start_new_session=True
            )
        except OSError as error:
            raise RunError(f"host {name}: cannot run {command[0]}: {error.strerror}") from None
        self._output_reader = threading.Thread(target=self._read_output, daemon=True)
        self._output_reader.start()
        threading.Thread(target=self._read_reports, args=(reports,), daemon=True).start()

    def send_orders(self, ticket: Ticket) -> None:
        path = [os.path.abspath(folder) for folder in sys.path]
        orders = {
            "ticket": ticket,
            "workers": self.workers,
            "prefix": self.prefix,
            "modules": [name for name in list(sys.modules) if _SEARCH_MODULE.match(name)],
            "folder": os.getcwd(),
            "path": path,
        }
        with suppress(BrokenPipeError):  # its end is reported anyway
            self._process.stdin.write(json.dumps(orders).encode() + b"\n")
            self._process.stdin.flush()

    def hang_up(self) -> None:
        with suppress(BrokenPipeError):
            self._process.stdin.close()

    def wait(self, hung_up_at: float) -> None:
        patience = 3 if self._process.args[0] == "srun" else 0.7  # srun has a step to end in good order
        try:
            self._process.wait(max(hung_up_at + patience - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, 9)
            self._process.wait()

    def failure(self, what: str) -> RunError:
        self._output_reader.join(0.5)
        return RunError("\n".join([f"host {self.name}: {what}", *self.last_words]))

    def _read_output(self) -> None:
        with self._process.stderr as lines:
            for line in lines:
                self.last_words.append(line.decode(errors="replace").rstrip())
                if self.relay:
                    print(f"{self.name}: {self.last_words[-1]}", file=sys.stderr)

    def _read_reports(self, reports: SimpleQueue[Any]) -> None:
        with self._process.stdout as lines:
            for line in lines:
                if line.startswith(b"rcpspmr "):  # a login script may print too
                    reports.put((self, line.decode().split()[1:]))
        reports.put((self, ["ended"]))


def _launch(host: str) -> tuple[list[str], dict[str, str] | None]:
    """The command that starts the host's agent, and its environment."""
    if "RCPSPMR_SSH" not in os.environ and slurm.needs_srun(host):
        return slurm.srun(host, _AGENT)
    if is_this_machine(host):
        return _AGENT, None
    options = [word for option in _SSH_OPTIONS for word in ("-o", option)]
    ssh = shlex.split(os.environ.get("RCPSPMR_SSH", "ssh"))
    return [*ssh, "-T", *options, "--", host, shlex.join(_AGENT)], None
