"""Loading the functions that a study names, and noticing when they change."""

import ast
import glob
import hashlib
import importlib
import inspect
import os
import sys
import tempfile
import types
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, reduce
from pathlib import Path
from typing import Any

import numba

from ..errors import InputError, quoted, unknown
from ..files import read_bytes

_PREFIX = "study_code_"
_SEEN: dict[Path, bytes] = {}  # the user's files, as this process has loaded them


class UserCode:
    """A reference is `file.py:name`, relative to the study file, or `package.module:name`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.sources: dict[str, bytes] = {}
        """By path. Workers are sent these, so an edit during the study changes nothing."""
        self._imports: dict[str, set[bytes]] = {}

    def load(self, reference: str) -> tuple[Callable[..., Any], str]:
        """The function, and a digest of its source file and of the files beside it that this imports."""
        place, _, name = reference.rpartition(":" if ":" in reference else ".")
        if not place or not name or reference.endswith(".py"):
            raise InputError(f"{quoted(reference)}: expected file.py:function or module:function")
        try:
            module = self._module(place)
            if reference not in self._imports:
                module = self._up_to_date(module, place, reference)
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"{quoted(reference)} cannot be loaded: {type(error).__name__}: {error}") from None
        try:
            function = reduce(getattr, name.split("."), module)
        except AttributeError:
            raise InputError(f"{place}: {unknown('function', name, (n for n in dir(module) if n[0] != '_'))}") from None
        if not callable(function):
            raise InputError(f"{quoted(reference)} is not a function")
        sources = _local_sources(module, {})
        with suppress(TypeError, OSError):
            if not getattr(function, "__module__", "").startswith("rcpspmr_evo"):
                sources["defined"] = Path(inspect.getfile(function)).read_bytes()
        return function, hashlib.sha256(b"\0".join(sorted(set(sources.values())))).hexdigest()

    def imports_digest(self, references: Iterable[str]) -> str:
        """Of the user's files that these loaded references import; empty if there are none.

        The digest of `load`, which names the stored runs, misses a file that gives only a constant, or that is
        imported inside a function.
        """
        sources = {source for reference in references for source in self._imports.get(reference, ())}
        return hashlib.sha256(b"\0".join(sorted(sources))).hexdigest() if sources else ""

    def _up_to_date(self, module: types.ModuleType, place: str, reference: str) -> types.ModuleType:
        """In a notebook, Python keeps a module as it was before an edit, which the digests would not show."""
        file = Path(getattr(module, "__file__", None) or "")
        if not file.name or "site-packages" in file.parts or place.startswith("rcpspmr_evo"):
            return module
        files = _imported_sources(file, self._folder)
        self._imports[reference] = {source for path, source in files.items() if path != file}
        edited = any(_SEEN.get(path, source) != source for path, source in files.items())
        _SEEN.update(files)
        if not edited:
            return module
        paths = set(map(str, files))
        for name, loaded in list(sys.modules.items()):
            if name != "__main__" and getattr(loaded, "__dict__", {}).get("__file__") in paths:
                del sys.modules[name]
        return self._module(place)

    def _module(self, place: str) -> types.ModuleType:
        if place.endswith(".py"):
            return self._from_file(self._folder / place)
        _search_in(self._folder, Path.cwd())
        return importlib.import_module(place)

    def _from_file(self, path: Path) -> types.ModuleType:
        path = path.resolve()
        return module_from(str(path), self.sources.setdefault(str(path), read_bytes(path)))


def module_from(path: str, source: bytes) -> types.ModuleType:
    """Run from its source, never from stale bytecode, under a name that is the same on every worker."""
    name = f"{_PREFIX}{hashlib.sha256(path.encode() + source).hexdigest()[:12]}"
    if name not in sys.modules:
        _search_in(Path(path).parent)
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = path
        try:
            with _numba_cache_apart(Path(path), name):
                exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _search_in(*folders: Path) -> None:
    sys.path += (str(folder) for folder in folders if str(folder) not in sys.path)


@contextmanager
def _numba_cache_apart(path: Path, name: str) -> Iterator[None]:
    """numba files its cache by the source's path, but stores the module's name in it, and imports that on loading.

    So a study and a plain import, which know the file by different names, must not share a cache.
    """
    config: Any = numba.config
    usual = config.CACHE_DIR
    for stored in (path.parent / "__pycache__").glob(f"{glob.escape(path.stem)}.*.nbc"):
        with suppress(OSError):
            if _PREFIX.encode() in stored.read_bytes():  # left by a version that did share it
                stored.unlink()
    home = usual or (path.parent / "__pycache__" if os.access(path.parent, os.W_OK) else _scratch().name)
    config.CACHE_DIR = os.path.join(home, name)
    try:
        yield
    finally:
        config.CACHE_DIR = usual


@cache
def _scratch() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="rcpspmr-")


def _local_sources(module: types.ModuleType, found: dict[str, bytes]) -> dict[str, bytes]:
    file = getattr(module, "__file__", None)
    if file is None or file in found or module.__name__.partition(".")[0] == "rcpspmr_evo":
        return found
    found[file] = Path(file).read_bytes()
    if "site-packages" not in Path(file).parts:
        for value in list(vars(module).values()):
            used = value if isinstance(value, types.ModuleType) else sys.modules.get(getattr(value, "__module__", ""))
            beside = Path(getattr(used, "__file__", None) or "/")
            if used is not None and beside.is_relative_to(Path(file).parent) and "site-packages" not in beside.parts:
                _local_sources(used, found)
    return found


def _imported_sources(first: Path, folder: Path) -> dict[Path, bytes]:
    """Its own, and those of the files that its import statements reach, beside it or in `folder`."""
    found, waiting = {first: b""}, [first]
    while waiting:
        file = waiting.pop()
        with suppress(OSError, SyntaxError, ValueError):
            found[file] = file.read_bytes()
            for name in _imported_names(found[file]):
                dots = len(name) - len(name.lstrip("."))
                for home in file.parents[dots - 1 : dots] if dots else (first.parent, folder):
                    path = home.joinpath(*name.split("."))
                    places = path.parent / f"{path.name}.py", path / "__init__.py"
                    waiting += (place for place in places if place not in found and place.is_file())
    return found


def _imported_names(source: bytes) -> set[str]:
    names: set[str] = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = "." * node.level + (node.module or "")
            names.update([package], (package + "." * bool(node.module) + alias.name for alias in node.names))
    return {name for name in names if name.partition(".")[0] != "rcpspmr_evo"}
