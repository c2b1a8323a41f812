"""A SCOOP run that we start: the broker in a thread, this process as its origin, and agents on the hosts.

SCOOP's broker hands the tasks to the workers. The origin only submits and collects, so it answers signals
at once, and it submits again whatever a dead worker may have held.
"""

import itertools
import os
import queue
import random
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any
from unittest import mock

import scoop
import zmq
from scoop import _control, _types, shared

from ..errors import RunError
from . import secure
from .agent import tracked_task
from .host_link import HostLink, Report
from .hosts import Hosts
from .pool import KEEPS_DYING, MOST_ATTEMPTS, POLL_SECONDS, Job, Outcomes, Publisher, never

_START_SECONDS = 120


class ScoopPool:
    def __init__(self, hosts: Hosts) -> None:
        self.size = sum(hosts.values())
        self._hosts = hosts
        self._links: list[HostLink] = []
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._publisher = Publisher(lambda key, blob: self._socket.sendVariable(key, blob))
        self._serials = itertools.count()
        self._undelivered = 0

    def __enter__(self) -> "ScoopPool":
        if scoop.IS_RUNNING:
            raise RunError("a process can take part in only one SCOOP run at a time")
        with ExitStack() as stack:
            stack.callback(self._end_agents)
            self._links.extend(HostLink(name, count, self._reports) for name, count in self._hosts.items())
            tickets = self._start_broker(stack, self._addresses())
            for link in self._links:
                link.send_orders(tickets[link])
            for _ in range(self.size):
                self._await("ready", "its workers did not start")
            for link in self._links:
                link.relay = True
            stack.callback(self._end_agents)  # before the broker goes, and harmless the second time
            self._close = stack.pop_all().close
        return self

    def __exit__(self, *error: object) -> None:
        self._close()

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        key = self._publisher.key_of(job)
        waiting = deque(range(len(items)))
        running: dict[int, int] = {}  # by serial number, which no other call shares
        deaths: Counter[int] = Counter()
        while (waiting or running) and not cancelled():
            # Few tasks are out at a time, so that few need to be sent again.
            while waiting and len(running) < 2 * self.size:
                serial = next(self._serials)
                running[serial] = waiting.popleft()
                self._send(key, serial, items[running[serial]])
            self._socket._poll(POLL_SECONDS * 1000)
            for serial, value in [future.resultValue for future in self._socket.recvFuture()]:
                if serial in running:
                    yield running.pop(serial), value
            if losses := self._losses():
                deaths.update(losses)
                for serial in list(running):
                    if deaths[serial] >= MOST_ATTEMPTS:
                        yield running.pop(serial), KEEPS_DYING
                    elif serial in losses or min(losses) < 0:
                        self._send(key, serial, items[running[serial]])

    def _send(self, key: str, serial: int, item: Any) -> None:
        future = _types.Future((scoop.worker, -1), tracked_task, key, serial, item)
        del _control.futureDict[future.id]
        self._socket.sendFuture(future)

    def _losses(self) -> list[int]:
        """The tasks that died with their workers. -1 stands for a loss that might be any."""
        losses = [-1] * (self._broker.undelivered - self._undelivered)
        self._undelivered += len(losses)
        while not self._reports.empty():
            link, (event, *details) = self._reports.get()
            if event == "lost":
                losses.append(int(details[0]))
            elif event == "ended":
                self._live.discard(link)
                if not self._live:
                    raise link.failure("it was lost, and no worker is left")
                print(f"host {link.name} was lost; the others take over its work", file=sys.stderr)
                losses.append(-1)
        return losses

    def _addresses(self) -> dict[HostLink, str]:
        """By host: our address that it can reach. Local workers use the loopback."""
        addresses = {}
        for _ in self._links:
            link, seen_as = self._await("hello", "cannot start workers there")
            addresses[link] = "127.0.0.1"
            if link.remote:
                addresses[link] = os.environ.get("RCPSPMR_LISTEN") or next(iter(seen_as), "127.0.0.1")
        self._live = set(self._links)
        return addresses

    def _start_broker(self, stack: ExitStack, addresses: dict[HostLink, str]) -> dict[HostLink, secure.Ticket]:
        self._broker = broker = secure.SecureBroker()
        try:
            tickets = {address: broker.listen(address) for address in set(addresses.values())}
        except zmq.ZMQError as error:
            broker.shutdown()
            raise RunError(
                f"cannot listen on {', '.join(set(addresses.values()))}: {error.strerror}; "
                "set RCPSPMR_LISTEN to this machine's address on the cluster's network"
            ) from None
        thread = threading.Thread(target=broker.run, daemon=True)
        thread.start()
        stack.callback(thread.join, 2)
        own = next(iter(tickets.values()))
        stack.enter_context(mock.patch.multiple(scoop, create=True, **secure.scoop_globals(own, origin=True)))
        stack.enter_context(mock.patch.object(shared, "elements", None))
        random_state = random.getstate()  # SCOOP draws a port from the global generator
        futures = stack.enter_context(mock.patch.object(_control, "execQueue", secure.connect(own)))
        random.setstate(random_state)
        self._socket = futures.socket
        stack.callback(self._socket.shutdown)
        return {link: tickets[address] for link, address in addresses.items()}

    def _await(self, expected: str, otherwise: str) -> tuple[HostLink, list[str]]:
        try:
            link, (event, *details) = self._reports.get(timeout=_START_SECONDS)
        except queue.Empty:
            raise RunError(f"no answer in {_START_SECONDS} s from one of: {', '.join(self._hosts)}") from None
        if event != expected:
            raise link.failure(otherwise)
        return link, details

    def _end_agents(self) -> None:
        for link in self._links:
            link.hang_up()
        until = time.monotonic() + 0.7
        for link in self._links:
            link.wait(until - time.monotonic())
