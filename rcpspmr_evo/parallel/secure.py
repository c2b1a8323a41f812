"""SCOOP's broker and communicator, behind ZeroMQ's CURVE.

As shipped, both listen on every interface and unpickle whatever arrives. Here the broker listens only where
it is told, and completes a handshake only with holders of the run's key. Workers listen nowhere: their
results take SCOOP's fallback path, through the broker.
"""

import logging
import secrets
import time
from typing import Any, NamedTuple
from unittest import mock

import scoop
import zmq
from scoop import _types, utils
from scoop._comm.scoopzmq import ZMQCommunicator
from scoop.broker.brokerzmq import Broker
from scoop.broker.structs import BrokerInfo
from zmq.auth.thread import ThreadAuthenticator

_JOIN_SECONDS = 20


class Ticket(NamedTuple):
    """What it takes to join a run. It travels on a worker's standard input, never on a command line."""

    address: str
    task_port: int
    info_port: int
    broker_key: str
    public_key: str
    secret_key: str


def _quiet_logger(*arguments: Any, **keywords: Any) -> logging.Logger:
    """SCOOP's own set-up would reconfigure the caller's logging."""
    logger = logging.Logger("scoop", logging.ERROR)
    logger.addHandler(logging.StreamHandler())
    return logger


class SecureBroker(Broker):
    task_socket: Any

    def __init__(self) -> None:
        with mock.patch.object(utils, "initLogging", _quiet_logger):
            super().__init__("inproc://tasks", "inproc://info")
        self._broker_key, secret = zmq.curve_keypair()
        self._member_keys = zmq.curve_keypair()
        self._authenticator = ThreadAuthenticator(self.context, log=_quiet_logger())
        self._authenticator.start()
        self._authenticator.configure_curve_callback("run", self)
        for socket in (self.task_socket, self.info_socket):
            socket.curve_secretkey, socket.curve_server, socket.zap_domain = secret, True, b"run"
            socket.linger = 0
        self._sockets = self.task_socket, self.info_socket
        self.task_socket = _Forgiving(self.task_socket, self)
        self.undelivered = 0

    def callback(self, domain: str, key: bytes) -> bool:
        """The authenticator's question: may this client in?"""
        return secrets.compare_digest(key, self._member_keys[0])

    def listen(self, address: str) -> Ticket:
        """Call before `run`."""
        ports = []
        for socket in self._sockets:
            socket.ipv6 = ":" in address
            ports.append(socket.bind_to_random_port(f"tcp://{_bracketed(address)}"))
        public, secret = (key.decode() for key in self._member_keys)
        return Ticket(address, ports[0], ports[1], self._broker_key.decode(), public, secret)

    def shutdown(self) -> None:
        self._authenticator.stop()
        self.context.destroy(0)


class _Forgiving:
    """The broker's task socket. Left alone, a message for a dead worker kills the broker and hangs the run."""

    def __init__(self, socket: zmq.Socket[bytes], broker: SecureBroker) -> None:
        self._socket, self._broker = socket, broker
        self.poll, self.recv_multipart = socket.poll, socket.recv_multipart

    def send_multipart(self, frames: list[bytes]) -> None:
        try:
            self._socket.send_multipart(frames)
        except zmq.ZMQError as error:
            if error.errno != zmq.EHOSTUNREACH:
                raise
            while frames[0] in self._broker.available_workers:
                self._broker.available_workers.remove(frames[0])
            self._broker.undelivered += 1


class _Unconnected(zmq.Socket[bytes]):
    """Stands in for the socket between workers."""

    def bind(self, addr: str) -> Any:
        # SCOOP names a worker after the port that it gets here. Without a port, that might not be unique.
        scoop.worker = b"w" + secrets.token_hex(6).encode()

    def connect(self, addr: str) -> Any:
        pass


class _SecureCommunicator(ZMQCommunicator):
    def __init__(self, ticket: Ticket) -> None:
        self._ticket = ticket
        super().__init__()

    def createZMQSocket(self, sock_type: int) -> Any:
        if sock_type == zmq.ROUTER:
            unconnected = self.ZMQcontext.socket(sock_type, socket_class=_Unconnected)
            unconnected.router_mandatory = 1
            return unconnected
        socket = super().createZMQSocket(sock_type)
        socket.curve_serverkey = self._ticket.broker_key.encode()
        socket.curve_publickey = self._ticket.public_key.encode()
        socket.curve_secretkey = self._ticket.secret_key.encode()
        return socket

    def _addBroker(self, entry: BrokerInfo) -> None:
        """Have the broker broadcast greetings until any broadcast arrives, so that no shared instance is missed.

        A finished handshake is not enough: the broker drops broadcasts until the subscription has reached it.
        """
        super()._addBroker(entry)
        until = time.monotonic() + _JOIN_SECONDS
        while not self.infoSocket.poll(20):
            if time.monotonic() > until:
                raise ConnectionError(f"cannot reach the coordinator at {entry.hostname}, port {entry.info_port}")
            if self.socket.poll(0, zmq.POLLOUT):
                self.sendVariable("joined", True)

    def _poll(self, timeout: float) -> int:
        """SCOOP takes a broadcast that arrives during the poll for a task, and then blocks on receiving it."""
        super()._poll(timeout)
        return self.socket.poll(0)

    def _reportFutures(self) -> None:
        """No heartbeat. SCOOP's shares a socket between threads, and declares healthy tasks lost."""

    def shutdown(self) -> None:
        """Only the coordinator ends a run, and it does so once."""
        if scoop.IS_ORIGIN is True and not self.ZMQcontext.closed:
            self.socket.send(b"S")
            self.ZMQcontext.destroy(1000)


def scoop_globals(ticket: Ticket, *, origin: bool) -> dict[str, Any]:
    """What SCOOP's bootstrap would set on its package."""
    return {
        "IS_RUNNING": True,
        "IS_ORIGIN": origin,
        "BROKER": BrokerInfo(_bracketed(ticket.address), ticket.task_port, ticket.info_port, ticket.address),
        "SIZE": 2,  # anything above 1, or SCOOP keeps tasks to itself
        "MAIN_MODULE": __package__,
        "CONFIGURATION": {"headless": False, "backend": "ZMQ"},
        "logger": _quiet_logger(),
        "worker": b"",
    }


def connect(ticket: Ticket) -> Any:
    """SCOOP's queue of futures, connected to the broker. `scoop_globals` must be in place."""
    communicator = _SecureCommunicator(ticket)
    with mock.patch.object(_types, "Communicator", lambda: communicator):
        return _types.FutureQueue()


def _bracketed(address: str) -> str:
    return f"[{address}]" if ":" in address else address
