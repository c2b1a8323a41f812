"""Machine code on disk, in place of numba's cache, which looks only at a kernel's own file.

An entry is one file, named by its fingerprint and written in one step. With no index there is nothing for processes
to race over, and installs with equal kernels can share a folder. Whatever goes wrong only means compiling again.
"""

import functools
import hashlib
import os
import pickle
import secrets
import tempfile
import time
import zlib
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from numba.core import caching, compiler, config, serialize, sigutils
from numba.misc.appdirs import AppDirs

from .fingerprint import fingerprint

_KEPT_SECONDS = 30 * 24 * 3600
_KEPT_PER_KERNEL = 64
_CHECKSUM_BYTES = 32

if _chosen := config.CACHE_DIR:  # type: ignore[attr-defined]
    FOLDERS = [Path(_chosen).absolute() / "rcpspmr_evo"]
else:
    FOLDERS = [
        Path(__file__).parent / "__pycache__" / "kernels",
        Path(AppDirs(appname="numba", appauthor=False).user_cache_dir) / "rcpspmr_evo",
    ]


compiling_forbidden = ContextVar("compiling_forbidden", default=False)


class Missing(Exception):
    """A kernel that would have to be compiled. It is raised while that is forbidden."""

    def __init__(self, kernel: Any, types: tuple[Any, ...]) -> None:
        self.kernel, self.types = kernel, types


class Turns:
    """Children that share a file compile a kernel that several need only once, by locking a byte of that file."""

    descriptor: int | None = None

    def take(self, name: str) -> None:
        self._lock(name, held=True)

    def end(self, name: str) -> None:
        self._lock(name, held=False)

    def _lock(self, name: str, *, held: bool) -> None:
        if self.descriptor is not None:
            import fcntl

            with suppress(OSError):
                fcntl.lockf(self.descriptor, fcntl.LOCK_EX if held else fcntl.LOCK_UN, 1, zlib.crc32(name.encode()))


turns = Turns()


class KernelCache(caching.NullCache):
    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        types = sigutils.normalize_signature(signature)[0]
        name = _file_name(self._compiled, types)
        turns.take(name)
        for folder in FOLDERS:
            with suppress(Exception):  # missing, damaged, or of classes that have moved
                loaded = compiler.CompileResult._rebuild(target_context, *pickle.loads(_read(folder / name)))
                turns.end(name)
                return loaded
        if compiling_forbidden.get():
            raise Missing(self._compiled, types)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        name = _file_name(self._compiled, sigutils.normalize_signature(signature)[0])
        for folder in () if result.library.has_dynamic_globals else FOLDERS:  # those are addresses in this process
            with suppress(OSError):
                _write(folder / name, serialize.dumps(result._reduce()))
                _forget_unused(folder / name)
                break
        turns.end(name)


def is_stored(kernel: Any, types: tuple[Any, ...]) -> bool:
    return any(os.path.isfile(folder / _file_name(kernel, types)) for folder in FOLDERS)


def is_writable() -> bool:
    for folder in FOLDERS:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return True
    return False


@functools.cache
def _file_name(kernel: Any, types: tuple[Any, ...]) -> str:
    function = kernel.py_func
    return f"{function.__module__.rpartition('.')[2]}.{function.__name__}-{fingerprint(kernel, types)}.nbc"


def _read(path: Path) -> bytes:
    data = path.read_bytes()
    if data[:_CHECKSUM_BYTES] != hashlib.sha256(data[_CHECKSUM_BYTES:]).digest():
        raise ValueError(f"{path} is damaged")
    with suppress(OSError):
        os.utime(path)  # marks it as in use
    return data[_CHECKSUM_BYTES:]


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        temporary.write_bytes(hashlib.sha256(content).digest() + content)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def _forget_unused(newest: Path) -> None:
    """Delete what has not been used for long, and the least recently used of this kernel's many versions."""
    used = {}
    for path in newest.parent.glob("*.nbc*"):
        with suppress(OSError):  # another process may be doing the same
            used[path] = path.stat().st_mtime
    prefix = newest.name.rpartition("-")[0] + "-"
    versions = sorted((path for path in used if path.name.startswith(prefix)), key=used.__getitem__)
    for path in versions[:-_KEPT_PER_KERNEL] + [path for path in used if used[path] < time.time() - _KEPT_SECONDS]:
        with suppress(OSError):
            path.unlink()
