"""Files in and out. An input's format is recognised from its content, an output's from its extension."""

import dataclasses
from collections.abc import Callable, Sequence
from pathlib import Path

from ..errors import InputError, naming
from ..files import StrPath, decode_text, ensure_writable, read_bytes, read_text, write_atomically
from ..memory import collector_paused
from ..model import fields
from ..model.instance import Instance
from ..model.result import Result
from . import benchmarks, instance_json, project_files, result_json, table

PROJECT_OUTPUTS = (".json", ".xlsx", ".csv")
RESULT_OUTPUTS = (*PROJECT_OUTPUTS, ".xml")


def read(path: StrPath, *, overhead: float | None = None, project: str | None = None) -> Instance:
    """Read an instance in any supported format. `overhead` replaces the file's cost per time unit.

    `project` chooses among several in a Primavera file, by id, name or number.
    """
    return read_telling(path, overhead, project, lambda line: None)


def read_telling(path: StrPath, overhead: float | None, project: str | None, tell: Callable[[str], None]) -> Instance:
    """`tell` is given a line or two on what was read, by the formats that leave room for doubt."""
    if overhead is not None:
        fields.number(overhead, "overhead")
    data = read_bytes(path)
    with naming(path), collector_paused():
        if project_files.recognises(data, Path(path).suffix.lower()):
            return project_files.parse(data, _name_of(Path(path)), overhead, project, tell)
        if project is not None:
            raise InputError("a project can only be chosen in a file of MS Project, Primavera or GanttProject")
        instance = _parse(data, Path(path), overhead, tell)
    return instance if overhead is None else dataclasses.replace(instance, overhead=overhead)


def write(instance: Instance, path: StrPath) -> None:
    """Write an instance as .json, .xlsx or .csv."""
    suffix = _output_suffix(path)
    with naming(path):
        content = instance_json.render(instance) if suffix == ".json" else table.render(instance, suffix)
    write_atomically(path, content)


def write_template(path: StrPath) -> None:
    """A small project with a note on each row."""
    source, suffix = Path(table.__file__).with_name("template.csv"), _output_suffix(path)
    if suffix == ".json":
        write(read(source), path)
    else:
        write_atomically(path, table.render_template(read_text(source), suffix))


def read_result(path: StrPath) -> Result:
    """Read a result that was written as .json, .xlsx or .csv."""
    data, suffix = read_bytes(path), Path(path).suffix.lower()
    with naming(path):
        if project_files.recognises(data, suffix):
            raise InputError("this is a project; a result is read from the .json, .xlsx or .csv file that solve wrote")
        if data.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".csv"):
            return table.parse_result(data)
        if suffix in (".html", ".png", ".svg", ".pdf"):
            raise InputError("this is only to look at; a result is read from a .json, .xlsx or .csv file")
        return result_json.parse(decode_text(data))


def write_result(result: Result, path: StrPath, instance: Instance | None = None) -> None:
    """Write a result as .json, .xlsx or .csv, or as .xml for MS Project.

    Given the instance, a table shows each activity's name and cost. The .xml needs it.
    """
    suffix = _output_suffix(path, RESULT_OUTPUTS)
    with naming(path):
        if suffix == ".xml":
            content: str | bytes = project_files.render(instance, result)
        else:
            content = result_json.render(result) if suffix == ".json" else table.render_result(result, instance, suffix)
    write_atomically(path, content)


def check_output(path: StrPath, suffixes: Sequence[str] = PROJECT_OUTPUTS) -> None:
    """Refuse now a path that `write` or `write_result` would refuse later."""
    ensure_writable(path)
    if _output_suffix(path, suffixes) == ".xml":
        with naming(path):
            project_files.require_java()


def _output_suffix(path: StrPath, suffixes: Sequence[str] = PROJECT_OUTPUTS) -> str:
    suffix = Path(path).suffix.lower() or ".json"
    if suffix not in suffixes:
        raise InputError(f"{path}: cannot write the format {suffix}; end the name in {', '.join(suffixes)}")
    return suffix


def _name_of(path: Path) -> str:
    return "".join(c if c.isprintable() else "?" for c in path.stem).strip() or "project"


def _parse(data: bytes, path: Path, overhead: float | None, tell: Callable[[str], None]) -> Instance:
    name, suffix = _name_of(path), path.suffix.lower()
    if data.startswith(b"PK\x03\x04"):
        return table.parse_workbook(data, name, overhead, tell)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Excel file; save it as a plain .xlsx or .csv")
    text = decode_text(data)
    head = text[:20_000].lstrip()
    if head.startswith("{") or (suffix == ".json" and not head[:1].isalnum()):
        return instance_json.parse(text, name)
    if (benchmark := benchmarks.parse(text, path, name, overhead)) is not None:
        return benchmark
    if suffix == ".json" and not table.looks_like_one(head):
        return instance_json.parse(text, name)
    return table.parse_text(text, name, overhead, tell)
