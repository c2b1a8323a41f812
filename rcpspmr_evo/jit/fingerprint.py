"""A digest of everything that shapes a kernel's machine code.

It follows what the kernel refers to, from module to module: functions, their overloads, constants and the fields of
named tuples. It reads the loaded objects, not the files, which may have been replaced since they were imported.
"""

import dis
import enum
import functools
import hashlib
import sys
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, types
from numba.core.typing.templates import builtin_registry
from numba.extending import is_jitted

_PACKAGE = __name__.partition(".")[0]
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT", "JIT_COVERAGE")
_PLAIN = (bool, int, float, complex, str, bytes, slice, range, type(None), np.generic, np.dtype, enum.Enum)


def fingerprint(compiled: Any, argument_types: Iterable[Any]) -> str:
    versions = numba.__version__, llvmlite.__version__, np.__version__, sys.implementation.cache_tag
    settings = [repr(getattr(config, name, None)) for name in _SETTINGS]
    processor = compiled.targetctx.codegen().magic_tuple()
    walk = _Walk({_PACKAGE, compiled.py_func.__module__.partition(".")[0]})
    walk.add([versions, settings, processor, tuple(argument_types), compiled])
    return walk.digest.hexdigest()[:32]


class _Walk:
    def __init__(self, packages: set[str]) -> None:
        self.digest = hashlib.sha256()
        self._packages = packages
        self._seen: dict[int, tuple[int, Any]] = {}  # holds each object, so that its id is not used again
        self._overloads: dict[int, list[Any]] = {}
        for function, function_type in builtin_registry.globals:
            self._overloads.setdefault(id(function), []).extend(getattr(function_type, "templates", ()))

    def add(self, value: Any) -> None:
        if isinstance(value, _PLAIN):
            self.digest.update(repr(value).encode() + b"\0")
            return
        if callable(value) or isinstance(value, ModuleType):
            if id(value) in self._seen and not isinstance(value, types.Type):
                self.add(f"as number {self._seen[id(value)][0]}")
                return
            if not isinstance(value, types.Type):
                self._seen[id(value)] = len(self._seen), value
        self.add(f"{type(value).__name__}(")
        for part in self._parts(value):
            self.add(part)
        self.add(")")

    def _parts(self, value: Any) -> Iterable[Any]:
        if isinstance(value, tuple | list):
            return [getattr(value, "_fields", None), *value]
        if isinstance(value, dict):
            return value.items()
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        if isinstance(value, np.ndarray):
            return value.dtype, value.shape, value.tobytes()
        if isinstance(value, types.BaseTuple):
            return getattr(value, "instance_class", None), *value.types  # type: ignore[attr-defined]
        if isinstance(value, types.Type):
            return [value.name]
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars
            return value.co_code, value.co_exceptiontable, value.co_argcount, names, value.co_consts
        if isinstance(value, functools.partial):
            return value.func, value.args, value.keywords
        if is_jitted(value):
            return value.targetoptions, value.locals, value.py_func
        if isinstance(value, ModuleType):
            return value.__name__, _members(value) if self._is_ours(value.__name__) else None
        name = getattr(value, "__module__", None) or "", getattr(value, "__qualname__", None)
        if not self._is_ours(name[0]):
            return name
        if isinstance(value, FunctionType):
            return *name, *self._function_parts(value)
        if isinstance(value, type):
            constants = {key: member for key, member in _members(value).items() if isinstance(member, _PLAIN)}
            return *name, getattr(value, "_fields", None), getattr(value, "_field_defaults", None), constants
        return *name, getattr(value, "__wrapped__", None) or getattr(value, "__dict__", None)  # as an intrinsic

    def _function_parts(self, function: FunctionType) -> Iterator[Any]:
        yield function.__code__, function.__defaults__, function.__kwdefaults__
        yield [cell.cell_contents for cell in function.__closure__ or ()]
        yield [function.__globals__.get(name) for name in _global_names(function.__code__)]
        for template in self._overloads.get(id(function), ()):
            yield [getattr(template, name, None) for name in ("_overload_func", "_jit_options", "generic")]

    def _is_ours(self, module: str) -> bool:
        return module.partition(".")[0] in self._packages


def _members(owner: Any) -> dict[str, Any]:
    """A package's submodules are left out: they come and go with what has been imported."""
    return {
        name: member
        for name, member in sorted(vars(owner).items())
        if not name.startswith("__") and not (hasattr(owner, "__path__") and isinstance(member, ModuleType))
    }


@functools.cache
def _global_names(code: CodeType) -> list[str]:
    names = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    return sorted(names.union(*(_global_names(inner) for inner in code.co_consts if isinstance(inner, CodeType))))
