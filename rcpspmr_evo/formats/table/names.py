"""Names that people spell in several ways."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

_MOST_COMPARED = 300


def folded(name: str) -> str:
    """Without case and spacing."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """Ids, found by their exact spelling, else without case and spacing, else by another name that only one has."""

    def __init__(self, ids: Iterable[str] = (), others: Iterable[tuple[str, str]] = ()) -> None:
        self._ids: dict[str, None] = {}
        self._folded: dict[str, str | None] = {}
        self._others: dict[str, str | None] = {}
        for name in ids:
            self.add(name)
        for other, name in others:
            self._others[folded(other)] = name if self._others.get(folded(other), name) == name else None

    def add(self, name: str) -> None:
        if name not in self._ids:
            key = folded(name)
            self._ids[name], self._folded[key] = None, None if key in self._folded else name

    def find(self, name: str) -> str | None:
        return name if name in self._ids else self._folded.get(key := folded(name), self._others.get(key))

    def __contains__(self, name: object) -> bool:
        return name in self._ids

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)


def near_miss(name: str, others: Names) -> str | None:
    """Another name that differs as by a slip of the finger, and not as `crew A` does from `crew B`."""
    words = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    for other in others if len(others) <= _MOST_COMPARED else ():
        theirs = re.findall(r"[^\W\d_]+|\d+", other.casefold())
        if (words == theirs and name != other) or name.startswith(f"{other} (") or other.startswith(f"{name} ("):
            return other
        if len(words) == len(theirs):
            differing = [(a, b) for a, b in zip(words, theirs, strict=True) if a != b]
            if len(differing) == 1 and _one_slip_apart(*differing[0]):
                return other
    return None


def _one_slip_apart(first: str, second: str) -> bool:
    if not (first + second).isalpha() or max(len(first), len(second)) < 5 or abs(len(first) - len(second)) > 2:
        return False
    if len(first) == len(second) and first[:-1] == second[:-1]:
        return False  # crewA and crewB
    return sorted(first) == sorted(second) or SequenceMatcher(None, first, second).ratio() >= 0.83
