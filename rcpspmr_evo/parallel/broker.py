"""SCOOP's broker, in a thread of the coordinator, behind ZeroMQ's CURVE.

As shipped, it listens on every interface and unpickles whatever arrives. Here it listens only where it is told,
and completes a handshake only with holders of a key that it was given.
"""

import pickle
import threading
from collections.abc import Callable
from typing import Any
from unittest import mock

import zmq
from scoop import utils
from scoop._comm.scoopzmq import REPLY, REQUEST, SHUTDOWN, TASK, VARIABLE
from scoop.broker.brokerzmq import Broker
from zmq.auth.thread import ThreadAuthenticator

from .worker import GREETING, NEWS, Assignment, Ticket, bracketed, quiet_logger

Deliver = Callable[[int, bytes | None, bool], None]
"""Gets a task's serial number, its pickled value or None if its worker is lost, and whether the task has ended."""

_LOST = b"lost"


class SecureBroker(Broker):
    """Call `listen`, then `start`. From then on, only its thread touches its sockets."""

    task_socket: Any

    def __init__(self, member_keys: list[str], deliver: Deliver) -> None:
        with mock.patch.object(utils, "initLogging", quiet_logger):
            super().__init__("inproc://tasks", "inproc://info")
        self._member_keys = {key.encode() for key in member_keys}
        self._public_key, secret = zmq.curve_keypair()
        self._authenticator = ThreadAuthenticator(self.context, log=quiet_logger())
        self._authenticator.start()
        self._authenticator.configure_curve_callback("run", self)
        self._sockets = self.task_socket, self.info_socket
        for socket in self._sockets:
            socket.curve_secretkey, socket.curve_server, socket.zap_domain = secret, True, b"run"
            socket.linger, socket.backlog = 0, 4096
        self.task_socket = _Dispatch(self.task_socket, self, deliver)
        self._origin = self.context.socket(zmq.DEALER)
        self._origin.sndhwm = 0
        self._origin.connect("inproc://tasks")
        self._thread = threading.Thread(target=self.run, daemon=True)

    def callback(self, domain: str, key: bytes) -> bool:
        """The authenticator's question: may this client in?"""
        return key in self._member_keys

    def listen(self, address: str) -> Ticket:
        ports = []
        for socket in self._sockets:
            socket.ipv6 = ":" in address
            ports.append(socket.bind_to_random_port(f"tcp://{bracketed(address)}"))
        return Ticket(address, ports[0], ports[1], self._public_key.decode())

    def start(self) -> None:
        self._thread.start()

    def publish(self, key: str, job: bytes) -> None:
        self._origin.send_multipart([VARIABLE, *map(pickle.dumps, (key, job, b"origin"))])

    def submit(self, key: str, serial: int, item: Any) -> None:
        self._origin.send_multipart([TASK, b"%d" % serial, pickle.dumps(Assignment(key, serial, item), -1)])

    def give_up_on(self, prefix: str) -> None:
        """The workers whose names begin so are gone, and their tasks with them."""
        self._origin.send_multipart([_LOST, prefix.encode()])

    def close(self) -> None:
        if self._thread.is_alive():
            self._origin.send(SHUTDOWN)
            self._thread.join(2)
        if not self._thread.is_alive():
            self._authenticator.stop()
            self.context.destroy(0)

    def shutdown(self) -> None:
        """SCOOP's would tell the workers, which end with their agents anyway."""


class _Dispatch:
    """Stands between SCOOP's loop and its socket.

    Answers go straight to the coordinator, and count as requests for more: that halves what a task costs it.
    And left alone, a message for a dead worker kills the broker and hangs the run.
    """

    def __init__(self, socket: zmq.Socket[bytes], broker: SecureBroker, deliver: Deliver) -> None:
        self._socket, self._broker, self._deliver = socket, broker, deliver
        self._gone: tuple[bytes, ...] = ()
        self._unreachable: bytes | None = None

    def poll(self, timeout: int) -> bool:
        return True  # receiving blocks anyway

    def recv_multipart(self) -> list[bytes]:
        if self._unreachable is not None:  # only now has SCOOP noted the task that it could not send
            self._forget(self._unreachable)
            self._unreachable = None
        while True:
            sender, kind, *rest = frames = self._socket.recv_multipart()
            if kind == _LOST:
                self._forget(rest[0])
            elif kind == GREETING:
                self._broker.info_socket.send(sender)
            elif kind == NEWS:
                self._deliver(int(rest[0]), rest[1], False)
            elif sender.startswith(self._gone):
                continue
            elif kind == REPLY:
                self._broker.assigned_tasks[sender].discard(rest[0])
                self._deliver(int(rest[0]), rest[1], True)
                return [sender, REQUEST]
            else:
                return frames

    def send_multipart(self, frames: list[bytes]) -> None:
        try:
            self._socket.send_multipart(frames)
        except zmq.ZMQError as error:
            if error.errno != zmq.EHOSTUNREACH:
                raise
            self._unreachable = frames[0]

    def _forget(self, prefix: bytes) -> None:
        broker = self._broker
        self._gone += (prefix,)
        for name in [name for name in broker.available_workers if name.startswith(prefix)]:
            broker.available_workers.remove(name)
        for name in [name for name in broker.assigned_tasks if name.startswith(prefix)]:
            for serial in broker.assigned_tasks.pop(name):
                self._deliver(int(serial), None, True)
