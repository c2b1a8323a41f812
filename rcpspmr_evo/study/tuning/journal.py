"""The values that were tried, in `trials.json`. With the stored runs, they let a tuning resume."""

from pathlib import Path
from typing import Any

import msgspec

from ...errors import InputError, naming
from ...files import read_text, write_atomically
from ...formats import json_text

FORMAT = "rcpsp-mr-tuning/1"
Values = dict[str, Any]


class Journal:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "trials.json"
        self._tried: dict[str, list[Values]] = {}
        if self._path.exists():
            text = read_text(self._path)
            with naming(self._path):
                try:
                    self._tried = msgspec.convert(json_text.parse(text, FORMAT), dict[str, list[Values]])
                except (InputError, msgspec.ValidationError) as error:
                    raise InputError(f"{error}; delete this file, and the stored runs are still used") from None

    def of(self, key: str) -> list[Values]:
        """A race's trials in their order. What is appended is kept at the next `save`."""
        return self._tried.setdefault(key, [])

    def save(self) -> None:
        write_atomically(self._path, json_text.render({"format": FORMAT, **self._tried}))
