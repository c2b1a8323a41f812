"""The two errors that users see, and the wording that their messages share."""

import unicodedata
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
    by_lower_case = {_composed(choice).lower(): choice for choice in islice(known, 5000)}
    message = f"unknown {kind} {quoted(name)}"
    if nearest := get_close_matches(_composed(name).lower()[:200], by_lower_case, n=1):
        meant = by_lower_case[nearest[0]]
        if meant != name and _composed(meant) == _composed(name):
            return f"{message}; it is encoded as {name!a}, but defined as {meant!a}: copy one over the other"
        return f"{message}; did you mean {quoted(meant)}?"
    if 0 < len(by_lower_case) <= 12:
        return f"{message}; known: {', '.join(by_lower_case.values())}"
    return message


def _composed(name: object) -> str:
    """An accent may be part of its letter or a character of its own, and both look the same."""
    return unicodedata.normalize("NFC", str(name))
