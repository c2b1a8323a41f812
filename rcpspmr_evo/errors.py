"""The two errors that users see, and the wording that their messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class RunError(RuntimeError):
    """A run failed for a reason other than its input, such as a lost host or a failing operator."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file or a place in front of the message of any bad input found inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value as it appears in a message: quoted, on one line, and short."""
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:76]}...{text[-1]}"


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is not a known `kind`, and suggest the nearest one."""
    by_lower_case = {choice.lower(): choice for choice in islice(known, 5000)}
    message = f"unknown {kind} {quoted(name)}"
    if nearest := get_close_matches(str(name).lower()[:200], by_lower_case, n=1):
        return f"{message}; did you mean {quoted(by_lower_case[nearest[0]])}?"
    if 0 < len(by_lower_case) <= 12:
        return f"{message}; known: {', '.join(by_lower_case.values())}"
    return message
