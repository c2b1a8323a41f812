"""The files of MS Project, Primavera and GanttProject, through MPXJ.

Java runs in a process of its own, `java_side`. Its messages, signal handlers and threads thus stay out of ours, and a
program that has started a JVM itself is not disturbed.
"""

import importlib.util
import json
import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...errors import InputError, RunError
from ...files import decode_text
from ...model.instance import Instance
from ...model.result import Result
from .. import instance_json, result_json
from .java import NO_EXTRA

_SUFFIXES = (".mpp", ".mpt", ".mpx", ".xer", ".gan", ".pmxml", ".mspdi")
_XML_ROOT = re.compile(rb"\s*(<[?!][^>]*>\s*)*<(\w+:)?(Project|project|APIBusinessObjects|BusinessObjects)\b")


def recognises(data: bytes, suffix: str) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):  # the container of old Excel files too
        return suffix in _SUFFIXES or b"MSProject" in data
    head = _head(data)
    if head.startswith((b"ERMHDR", b"MPX,", b"MPX;")) or _XML_ROOT.match(head):
        return True
    return suffix in _SUFFIXES or (suffix == ".xml" and head.lstrip().startswith(b"<"))


def parse(data: bytes, name: str, overhead: float | None, project: str | None, tell: Callable[[str], None]) -> Instance:
    """`tell` gets a line on what was read. What could not be carried over is warned of."""
    if _head(data).lstrip().startswith((b"ERMHDR", b"<")):
        data = _as_utf8(data)
    text = _ask_java("read", data, tell, name=name, overhead=overhead, project=project)
    return instance_json.parse(text.decode(), name)


def render(instance: Instance | None, result: Result) -> bytes:
    """A plan as MS Project XML."""
    if instance is None or not result.feasible:
        raise InputError("a file for MS Project needs the instance, and a result that has a schedule")
    return _ask_java("write", instance_json.render(instance).encode(), result=result_json.render(result))


def require_java() -> None:
    """Refuse now what would fail later, for want of the extra or of Java."""
    _ask_java("start", b"")


def _as_utf8(data: bytes) -> bytes:
    """MPXJ overlooks an XML file's declared encoding, and an XER file declares none."""
    text = None
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", data, re.IGNORECASE):
        with suppress(LookupError, UnicodeError):
            text = data.decode(declared[1].decode())
    declaration = '<?xml version="1.0" encoding="UTF-8"?>'
    return re.sub(r"\A\s*<\?xml[^>]*>", declaration, text or decode_text(data)).encode(errors="replace")


def _head(data: bytes) -> bytes:
    """The beginning as ASCII, whether it is in UTF-8 or UTF-16."""
    return data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")


def _ask_java(job: str, content: bytes, tell: Callable[[str], None] | None = None, **arguments: object) -> bytes:
    if not all(map(importlib.util.find_spec, ("jpype", "mpxj"))):
        raise InputError(NO_EXTRA)
    with tempfile.TemporaryDirectory(prefix="rcpspmr-") as name:
        folder = Path(name)
        (folder / "input").write_bytes(content)
        (folder / "request").write_text(json.dumps({"job": job, **arguments}))
        done = subprocess.run(
            [sys.executable, "-P", "-m", f"{__name__}.java_side", name],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        if not (folder / "answer").exists():
            said = done.stdout.decode(errors="replace").strip().splitlines() or [f"exit status {done.returncode}"]
            raise RunError(f"MPXJ, which reads and writes project files, failed: {said[-1][:300]}")
        answer = json.loads((folder / "answer").read_text())
        if tell and "summary" in answer:
            tell(answer["summary"])
        for note in answer["notes"]:
            warnings.warn(note, stacklevel=4)
        if "error" in answer:
            raise InputError(answer["error"])
        return (folder / "output").read_bytes()
