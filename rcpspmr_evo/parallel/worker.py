"""A SCOOP worker that listens nowhere, and talks only to the broker, behind ZeroMQ's CURVE."""

import logging
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple
from unittest import mock

import scoop
import zmq
from scoop import _control, _types, futures
from scoop._comm.scoopzmq import REPLY, REQUEST, VARIABLE, ZMQCommunicator
from scoop.broker.structs import BrokerInfo

from .launched import fetch_job
from .pool import Failure, perform

GREETING, NEWS = b"greeting", b"news"

_JOIN_SECONDS = 30

KeyPair = tuple[bytes, bytes]


class Ticket(NamedTuple):
    """Where a run's broker is, and its public key."""

    address: str
    task_port: int
    info_port: int
    broker_key: str


@dataclass
class Assignment:
    """A task as it travels. It arrives as one of SCOOP's futures, which are slow to pickle."""

    key: str
    serial: int
    item: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return _future_of, (self.key, self.serial, self.item)


def work(name: str, ticket: Ticket, keys: KeyPair, joined: Callable[[], None]) -> None:
    """Perform tasks for ever. The globals are those that SCOOP's bootstrap would set."""
    vars(scoop).update(
        IS_RUNNING=True,
        IS_ORIGIN=False,
        BROKER=BrokerInfo(bracketed(ticket.address), ticket.task_port, ticket.info_port, ticket.address),
        SIZE=1,  # so that futures which a task submits stay here
        MAIN_MODULE=__package__,
        CONFIGURATION={"headless": False, "backend": "ZMQ"},
        logger=quiet_logger(),
    )
    with mock.patch.object(_types, "Communicator", partial(_SecureCommunicator, name, ticket, keys)):
        _control.execQueue = _Queue()
    joined()
    futures._startup(None)


def quiet_logger(*arguments: Any, **keywords: Any) -> logging.Logger:
    """SCOOP's own set-up would reconfigure the caller's logging."""
    logger = logging.Logger("scoop", logging.ERROR)
    logger.addHandler(logging.StreamHandler())
    return logger


def bracketed(address: str) -> str:
    return f"[{address}]" if ":" in address else address


def _future_of(key: str, serial: int, item: Any) -> Any:
    future = _types.Future((b"origin", -1), perform, key, fetch_job, item, partial(_send, NEWS, serial))
    del _control.futureDict[future.id]
    future.id = b"origin", serial
    _control.futureDict[future.id] = future
    return future


def _send(kind: bytes, serial: int, value: Any) -> None:
    _control.execQueue.socket.socket.send_multipart([kind, b"%d" % serial, pickle.dumps(value, -1)])


class _Queue(_types.FutureQueue):
    def pop(self) -> Any:
        """SCOOP's polls three sockets several times for each task, and can take a broadcast for one."""
        if waiting := self.ready or self.movable:
            return waiting.popleft()
        return pickle.loads(self.socket.socket.recv_multipart()[1])


class _Unconnected(zmq.Socket[bytes]):
    """Stands in for the socket between workers."""

    name = b""

    def bind(self, addr: str) -> Any:
        scoop.worker = self.name  # SCOOP would name the worker after the port that it gets here

    def connect(self, addr: str) -> Any:
        pass


class _SecureCommunicator(ZMQCommunicator):
    def __init__(self, name: str, ticket: Ticket, keys: KeyPair) -> None:
        self._name, self._ticket, self._keys = name.encode(), ticket, keys
        super().__init__()
        self.socket.send(REQUEST)  # from now on, each answer counts as one

    def createZMQSocket(self, sock_type: int) -> Any:
        if sock_type == zmq.ROUTER:
            unconnected = self.ZMQcontext.socket(sock_type, socket_class=_Unconnected)
            unconnected.name = self._name
            return unconnected
        socket = super().createZMQSocket(sock_type)
        socket.curve_serverkey = self._ticket.broker_key.encode()
        socket.curve_publickey, socket.curve_secretkey = self._keys
        return socket

    def sendResult(self, future: Any) -> None:
        failed = future.exceptionValue is not None
        _send(REPLY, future.id[1], Failure(future.exceptionTraceback) if failed else future.resultValue)

    def shutdown(self) -> None:
        """Only the coordinator ends a run."""

    def _addBroker(self, entry: BrokerInfo) -> None:
        """Have the broker call this worker by name until it hears that, so that no shared instance is missed.

        A finished handshake is not enough: the broker drops broadcasts until the subscription has reached it.
        """
        self.socket.connect(f"tcp://{entry.hostname}:{entry.task_port}")
        self.infoSocket.connect(f"tcp://{entry.hostname}:{entry.info_port}")
        self.infoSocket.subscribe(VARIABLE)
        self.infoSocket.subscribe(self._name)
        self.broker_set.add(entry)
        until, milliseconds = time.monotonic() + _JOIN_SECONDS, 10
        while not self.infoSocket.poll(milliseconds):
            if time.monotonic() > until:
                raise ConnectionError(f"cannot reach the coordinator at {entry.hostname}, port {entry.info_port}")
            if self.socket.poll(0, zmq.POLLOUT):
                self.socket.send(GREETING)
            milliseconds = min(2 * milliseconds, 500)

    def _reportFutures(self) -> None:
        """No heartbeat. SCOOP's shares a socket between threads, and declares healthy tasks lost."""
