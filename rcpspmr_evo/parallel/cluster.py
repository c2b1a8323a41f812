"""A SCOOP run that we start: the broker in a thread, and agents with their workers on the hosts.

This process only submits and collects, so it answers signals at once. It submits again what a dead worker held.
"""

import itertools
import os
import pickle
import queue
import resource
import socket
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import Any

import zmq

from ..errors import RunError
from .broker import SecureBroker
from .host_link import HostLink
from .hosts import Hosts
from .pool import KEEPS_DYING, MOST_ATTEMPTS, POLL_SECONDS, Backlog, Job, News, Outcomes, Publisher, never

_START_SECONDS = 120
_SIGNAL_SECONDS = 3  # when a batch job is cancelled, its workers may end before its coordinator hears of it


class ScoopPool:
    carries_news = True

    def __init__(self, hosts: Hosts) -> None:
        self.size = sum(hosts.values())
        self._hosts = hosts
        self._links: list[HostLink] = []
        self._events: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        """A host's link and its report, or what the broker delivers."""
        self._publisher = Publisher(lambda key, blob: self._broker.publish(key, blob))
        self._serials = itertools.count()

    def __enter__(self) -> "ScoopPool":
        _allow_open_files(3 * self.size + 3 * len(self._hosts) + 256)
        with ExitStack() as stack:
            stack.callback(self._end_agents)
            for number, (name, count) in enumerate(self._hosts.items()):
                self._links.append(HostLink(name, count, number, self._events))
            hellos = dict(self._await("hello", "cannot start workers there") for _ in self._links)
            self._broker = SecureBroker([key for key, *_ in hellos.values()], lambda *event: self._events.put(event))
            stack.callback(self._broker.close)
            self._send_orders({link: _our_address(link, *seen_as) for link, (_, *seen_as) in hellos.items()})
            for _ in range(self.size):
                self._await("ready", "its workers did not start")
            for link in self._links:
                link.relay = True
            self._live = set(self._links)
            self._close = stack.pop_all().close
        return self

    def __exit__(self, *error: object) -> None:
        self._close()

    def run(self, job: Job, items: Sequence[Any], cancelled: Callable[[], object] = never) -> Outcomes:
        key, waiting = self._publisher.key_of(job), Backlog(items)
        running: dict[int, int] = {}  # by serial number, which no other call shares
        deaths: Counter[int] = Counter()
        while (waiting or running) and not cancelled():
            # Few tasks are out at a time, so that few are left over after a cancellation.
            while waiting and len(running) < 2 * self.size:
                serial = next(self._serials)
                running[serial] = waiting.take()
                self._broker.submit(key, serial, items[running[serial]])
            try:
                source, *event = self._events.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(source, HostLink):
                self._note(source, event[0], cancelled)
            elif source in running:
                pickled, ended = event
                index = running.pop(source) if ended else running[source]
                if pickled is not None:
                    yield index, pickle.loads(pickled) if ended else News(pickle.loads(pickled))
                    continue
                deaths[index] += 1
                if deaths[index] < MOST_ATTEMPTS:
                    waiting.put_back(index)
                else:
                    yield index, KEEPS_DYING

    def _note(self, link: HostLink, report: list[str], cancelled: Callable[[], object]) -> None:
        if report[0] == "lost":
            self._broker.give_up_on(report[1])
        elif report[0] == "ended":
            self._broker.give_up_on(link.prefix)
            self._live.discard(link)
            until = time.monotonic() + _SIGNAL_SECONDS
            while not self._live and not cancelled():
                if time.monotonic() > until:
                    raise link.failure("it was lost, and no worker is left")
                time.sleep(POLL_SECONDS)
            if not cancelled():
                print(f"host {link.name} was lost; the others take over its work", file=sys.stderr)

    def _send_orders(self, addresses: dict[HostLink, str]) -> None:
        try:
            tickets = {address: self._broker.listen(address) for address in set(addresses.values())}
        except zmq.ZMQError as error:
            raise RunError(
                f"cannot listen on {', '.join(set(addresses.values()))}: {error.strerror}; "
                "set RCPSPMR_LISTEN to this machine's address on the cluster's network"
            ) from None
        self._broker.start()
        for link, address in addresses.items():
            link.send_orders(tickets[address])

    def _await(self, expected: str, otherwise: str) -> tuple[HostLink, list[str]]:
        try:
            link, (event, *details) = self._events.get(timeout=_START_SECONDS)
        except queue.Empty:
            said = [f"{link.name}: {line}" for link in self._links for line in list(link.last_words)[-1:]]
            silence = f"no answer in {_START_SECONDS} s from one of: {', '.join(self._hosts)}"
            raise RunError("\n".join([silence, *said[:10]])) from None
        if event != expected:
            raise link.failure(otherwise)
        return link, details

    def _end_agents(self) -> None:
        for link in self._links:
            link.hang_up()
        since = time.monotonic()
        for link in self._links:
            link.wait(since)


def _our_address(link: HostLink, seen_as: str = "127.0.0.1") -> str:
    """One that the host can reach. Local workers use the loopback."""
    if not link.remote:
        return "127.0.0.1"
    if chosen := os.environ.get("RCPSPMR_LISTEN"):
        return chosen
    if seen_as in ("0.0.0.0", "::"):  # SLURM does not know it, and that would mean every interface
        with suppress(OSError):
            return socket.gethostbyname(socket.gethostname())
        return "127.0.0.1"
    return seen_as


def _allow_open_files(count: int) -> None:
    """The usual limit of 1,024 would stop at about 500 workers."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft != resource.RLIM_INFINITY and soft < count:
        with suppress(OSError, ValueError):
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (count if hard == resource.RLIM_INFINITY else min(count, hard), hard)
            )
