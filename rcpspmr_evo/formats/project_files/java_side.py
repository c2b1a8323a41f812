"""The process that holds the JVM. It finds its request in a folder, and leaves its answer there."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from ...errors import InputError
from .. import instance_json, result_json
from . import java, reading, writing
from .notes import Notes


def _do(request: dict[str, Any], folder: Path, notes: Notes) -> str:
    source, output = folder / "input", folder / "output"
    java.start(folder)
    output.touch()
    if request["job"] == "read":
        instance, summary = reading.read(source, request["name"], request["overhead"], request["project"], notes)
        output.write_bytes(instance_json.render(instance).encode())
        return summary
    if request["job"] == "write":
        instance = instance_json.parse(source.read_bytes().decode(), "project")
        writing.write(instance, result_json.parse(request["result"]), output, notes)
    return ""


def main(folder: Path) -> None:
    notes = Notes()
    try:
        answer = {"summary": _do(json.loads((folder / "request").read_text()), folder, notes), "notes": notes.lines()}
    except InputError as error:
        answer = {"error": str(error), "notes": []}
    (folder / "answer").write_text(json.dumps(answer))
    os._exit(0)  # shutting the JVM down takes time, and saves nothing


if __name__ == "__main__":
    main(Path(sys.argv[1]))
