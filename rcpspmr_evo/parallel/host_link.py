"""The coordinator's hold on one host's agent."""

import json
import os
import shlex
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from ..errors import RunError
from .hosts import is_this_machine
from .secure import Ticket

Report = tuple["HostLink", list[str]]

_AGENT = [sys.executable, "-P", "-c", f"from {__package__}.agent import main; main()"]
# Nothing here touches host keys: they are checked as the user has configured.
_SSH_OPTIONS = ["BatchMode=yes", "ConnectTimeout=15", "ServerAliveInterval=10", "ServerAliveCountMax=3"]


class HostLink:
    def __init__(self, name: str, workers: int, reports: SimpleQueue[Report]) -> None:
        self.name, self.workers = name, workers
        self.remote = not is_this_machine(name)
        self.last_words: deque[str] = deque(maxlen=12)
        self.relay = False
        """Whether the host's output is passed on. Until its workers are up, it is kept for an error message."""
        command = _AGENT
        if self.remote:
            options = [word for option in _SSH_OPTIONS for word in ("-o", option)]
            ssh = shlex.split(os.environ.get("RCPSPMR_SSH", "ssh"))
            command = [*ssh, "-T", *options, "--", name, shlex.join(_AGENT)]
        try:
            pipe = subprocess.PIPE
            # In a session of its own, Ctrl-C does not reach it before the best schedule is safe.
            self._process: Any = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True)
        except OSError as error:
            raise RunError(f"host {name}: cannot run {command[0]}: {error.strerror}") from None
        self._output_reader = threading.Thread(target=self._read_output, daemon=True)
        self._output_reader.start()
        threading.Thread(target=self._read_reports, args=(reports,), daemon=True).start()

    def send_orders(self, ticket: Ticket) -> None:
        path = [os.path.abspath(folder) for folder in sys.path]
        orders = {"ticket": ticket, "workers": self.workers, "folder": os.getcwd(), "path": path}
        with suppress(BrokenPipeError):  # its end is reported anyway
            self._process.stdin.write(json.dumps(orders).encode() + b"\n")
            self._process.stdin.flush()

    def hang_up(self) -> None:
        with suppress(BrokenPipeError):
            self._process.stdin.close()

    def wait(self, seconds: float) -> None:
        try:
            self._process.wait(max(seconds, 0))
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

    def _read_reports(self, reports: SimpleQueue[Report]) -> None:
        with self._process.stdout as lines:
            for line in lines:
                if line.startswith(b"rcpspmr "):  # a login script may print too
                    reports.put((self, line.decode().split()[1:]))
        reports.put((self, ["ended"]))
