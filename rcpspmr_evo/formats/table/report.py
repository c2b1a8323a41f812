"""What reading a table has to tell: all of its mistakes at once, its doubts, and what it was taken to hold."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...errors import InputError

_SCREENFUL, _MOST_MISTAKES, _DOUBTS_OF_A_KIND = 20, 50, 3


class _Enough(Exception):
    pass


class Report:
    def __init__(self) -> None:
        self.mistakes: dict[str, tuple[int, int]] = {}  # each with its place in the file
        self.near_misses: dict[str, tuple[int, int]] = {}
        self.notes: dict[str, None] = {}  # the headers of columns that change nothing
        self.remarks: dict[str, None] = {}
        self._doubts: list[str] = []
        self._kinds: Counter[str] = Counter()

    def mistake(self, text: str, order: tuple[int, int]) -> None:
        self.mistakes[text] = order
        if len(self.mistakes) >= _MOST_MISTAKES:
            raise _Enough

    def doubt(self, text: str, kind: str = "") -> None:
        """Something that may change the answer. Only the first few of one `kind` are spelt out."""
        if text not in self._doubts:
            self._kinds[kind or text] += 1
            if self._kinds[kind or text] <= _DOUBTS_OF_A_KIND:
                self._doubts.append(text)

    def remark(self, text: str) -> None:
        self.remarks[text] = None

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Afterwards raise the mistakes as one error, or else warn of the doubts."""
        with suppress(_Enough):
            yield
        if self.mistakes:
            found = self.mistakes | self.near_misses
            lines = sorted(found, key=found.__getitem__)
            if len(lines) == 1:
                raise InputError(lines[0])
            count = f"{len(lines)}{' or more' * (len(self.mistakes) >= _MOST_MISTAKES)} mistakes"
            shown = f", of which the first {_SCREENFUL}" * (len(lines) > _SCREENFUL)
            raise InputError("\n  ".join([f"{count}{shown}:", *lines[:_SCREENFUL]]))
        unsaid = {kind: count - _DOUBTS_OF_A_KIND for kind, count in self._kinds.items() if count > _DOUBTS_OF_A_KIND}
        for text in (*self.near_misses, *self._doubts, *(f"{n} more rows have {kind}" for kind, n in unsaid.items())):
            warnings.warn(text, stacklevel=3)
