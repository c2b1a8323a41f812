"""Reading the benchmark formats' streams of numbers, with the line at hand for messages."""

import re
from collections.abc import Iterable

from ..errors import InputError, quoted
from ..input_limits import MAX_ACTIVITIES, MAX_NUMBER

Line = tuple[int, str]


def numbered_lines(text: str) -> list[Line]:
    """The lines that hold something, each with its number."""
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


class Tokens:
    def __init__(self, lines: Iterable[Line], whole: str = "file") -> None:
        self._words = ((number, word) for number, line in lines for word in line.split())
        self._whole = whole
        self.line = 1

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")

    def word(self, what: str) -> str:
        try:
            self.line, word = next(self._words)
        except StopIteration:
            raise self.error(f"the {self._whole} is cut off: {what} is missing") from None
        return word

    def whole(self, what: str, low: int = 0, high: int = MAX_NUMBER) -> int:
        word = self.word(what)
        if not re.fullmatch(r"-?[0-9]{1,20}", word):
            raise self.error(f"{what} must be a whole number, not {quoted(word)}")
        if not low <= int(word) <= high:
            allowed = f"at least {low}" if int(word) < low else f"at most {high:,}"
            raise self.error(f"{what} must be {allowed}, not {word}")
        return int(word)

    def count(self, what: str, low: int = 0) -> int:
        return self.whole(what, low, MAX_ACTIVITIES)

    def decimal(self, what: str) -> float:
        word = self.word(what)
        if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]*)?|\.[0-9]+", word):
            raise self.error(f"{what} must be a number that is not negative, not {quoted(word)}")
        return float(word)

    def rest(self) -> list[Line]:
        """The words that are left, each with its line."""
        return list(self._words)

    def end(self, after: str) -> None:
        for self.line, word in self._words:  # noqa: B020
            raise self.error(f"unexpected {quoted(word)} after {after}")


def line_tokens(line: Line) -> Tokens:
    return Tokens([line], "line")
