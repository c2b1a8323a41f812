"""The checkpoint file, `rcpsp-mr-checkpoint/1`: JSON with a checksum, replaced atomically."""

import hashlib
import json
import os
import time
import warnings
from collections.abc import Callable
from typing import Any

from ..errors import InputError, quoted
from ..files import StrPath, ensure_writable, write_atomically
from . import state_codec

FORMAT = "rcpsp-mr-checkpoint/1"
_ADDED_LATER = ("weights", "model")
_SNAPSHOT_SECONDS = 0.1
_WRITE_SECONDS = 2.0


class Checkpoint:
    """Keeps a recent snapshot, always taken between generations, and writes it now and then.

    A resumed search repeats the work since that snapshot, and so takes the course of an unbroken one.
    """

    def __init__(self, path: StrPath, identity: dict[str, Any]) -> None:
        """`identity` is what a stored checkpoint must match. A seed of None takes the stored one."""
        self._path = path
        self.identity = identity
        self.stored: dict[str, Any] | None = self._read() if os.path.exists(path) else None
        ensure_writable(path)
        self._snapshot = self.stored and self.stored["snapshot"]
        self._next_snapshot = self._next_write = 0.0
        self._failing = False

    def between_generations(self, snapshot: Callable[[], Any], latest: Callable[[], Any], *, last: bool) -> None:
        began = time.monotonic()
        if last or began >= self._next_snapshot:
            self._snapshot = state_codec.encode(snapshot())
            self._next_snapshot = began + max(_SNAPSHOT_SECONDS, 50 * (time.monotonic() - began))
        if not last and began >= self._next_write:
            self.write(latest())
            self._next_write = began + max(_WRITE_SECONDS, 50 * (time.monotonic() - began))

    def write(self, latest: Any) -> None:
        """`latest` is what must not be lost, although it may be newer than the snapshot.

        A failure is a warning, and the next write tries again: the search itself is worth more than its copy.
        """
        body = {"identity": self.identity, "snapshot": self._snapshot, "latest": state_codec.encode(latest)}
        text = json.dumps(body)
        try:
            write_atomically(self._path, f'{{"format": "{FORMAT}", "sha256": "{_digest(text)}", "body": {text}}}\n')
        except (InputError, OSError) as error:
            if not self._failing:
                warnings.warn(f"{error}; the search goes on, but its checkpoint is not up to date", stacklevel=2)
            self._failing = True
        else:
            self._failing = False

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self._path}: {cause}; it is left untouched. Give another file to start afresh")

    def _read(self) -> Any:
        try:
            with open(self._path, "rb") as file:
                document = json.load(file)
            stated = document["format"]
            body = document["body"] if stated == FORMAT else None
            sound = body is None or document["sha256"] == _digest(json.dumps(body))
            known: Any = body and {key: self.identity.get(key) for key in _ADDED_LATER} | body["identity"]
            stored = body and {key: known[key] for key in self.identity}
        except OSError as error:
            raise InputError(f"{self._path}: cannot read the checkpoint: {error.strerror}") from None
        except (ValueError, KeyError, TypeError, RecursionError):
            sound = False
        if not sound:
            raise self.refusal("this is not a checkpoint, or it is damaged")
        if not stored:
            raise self.refusal(f"this version reads checkpoints of format {FORMAT}, not {quoted(stated)}")
        if self.identity["seed"] is None:
            self.identity["seed"] = stored["seed"]
        for key, ours in self.identity.items():
            if key == "instance" and stored[key] != ours:
                raise self.refusal("the checkpoint belongs to another instance")
            if key == "model" and stored[key] != ours:
                raise self.refusal("the checkpoint belongs to another ExactModel")
            if difference := _difference(key, stored[key], ours):
                raise self.refusal(f"the checkpoint was made with {difference}")
        return body


def _difference(name: str, stored: Any, ours: Any) -> str:
    if name == "settings":  # one that a later version added is not in an older checkpoint
        return next(filter(None, (_difference(key, stored[key], ours.get(key)) for key in stored)), "")
    return "" if stored == ours else f"{name} {quoted(stored)}, not {quoted(ours)}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
