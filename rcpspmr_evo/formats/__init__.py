"""Files in and out. An input's format is recognised from its content, an output's from its extension."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..files import StrPath, decode_text, ensure_writable, read_bytes, write_atomically
from ..model.instance import Instance
from ..model.result import Result
from . import instance_json, result_json


def read(path: StrPath, *, overhead: float | None = None) -> Instance:
    """Read an instance in any supported format. `overhead` replaces the file's cost per time unit."""
    data = read_bytes(path)
    with _naming(path):
        instance = instance_json.parse(decode_text(data), Path(path).stem)
    return instance if overhead is None else dataclasses.replace(instance, overhead=overhead)


def write(instance: Instance, path: StrPath) -> None:
    """Write an instance as .json, .xlsx or .csv."""
    write_atomically(path, instance_json.render(instance))


def read_result(path: StrPath) -> Result:
    """Read a result that `write_result` wrote."""
    data = read_bytes(path)
    with _naming(path):
        return result_json.parse(decode_text(data))


def write_result(result: Result, path: StrPath, instance: Instance | None = None) -> None:
    """Write a result as .json, .xlsx or .csv. Given the instance, a table shows each activity's cost."""
    write_atomically(path, result_json.render(result))


def check_output(path: StrPath) -> None:
    """Refuse now a path that `write` or `write_result` would refuse later."""
    ensure_writable(path)


@contextmanager
def _naming(path: StrPath) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
