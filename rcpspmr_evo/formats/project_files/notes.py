"""The list of what was not carried over as it stood: one line for each kind, naming the first few."""

from ...errors import quoted

_NAMED = 4


class Notes:
    def __init__(self) -> None:
        self._subjects: dict[str, dict[str, None]] = {}

    def add(self, text: str, subject: str | None = None) -> None:
        self._subjects.setdefault(text, {}).update({} if subject is None else {subject: None})

    def lines(self) -> list[str]:
        return [f"{text}: {_listed(list(names))}" if names else text for text, names in self._subjects.items()]


def _listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:_NAMED])) + f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)
