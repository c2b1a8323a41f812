"""For large projects: a memory of how far into the past nothing fits any more.

Resources only fill up, so what a search found too crowded stays so for the same demands and any longer duration.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, inline
from ..problem.arrays import Demands, Modes

_LENGTHS = 16

_MARKS = np.dtype([("read", np.uint32), ("write_first", np.uint32), ("write_end", np.uint32)])


class Watermarked(NamedTuple):
    lines: Any
    of_mode: Array
    marks: Array  # by kind of demands and by duration, rounded down to one of a few


def kinds_of_demands(demands: Demands) -> Array:
    """By mode: a number that it shares with the modes that hold just the same."""
    first, held = demands.first.tolist(), list(zip(demands.resource.tolist(), demands.units.tolist(), strict=True))
    number: dict[tuple[tuple[int, int], ...], int] = {}
    return np.array([number.setdefault(tuple(held[a:b]), len(number)) for a, b in pairwise(first)])


def watermarked(lines: Any, modes: Modes, kinds: Array) -> Watermarked:
    lengths = np.unique(np.quantile(modes.duration, np.arange(_LENGTHS) / _LENGTHS, method="lower"))
    of_mode, row = np.zeros(len(kinds), _MARKS), kinds * len(lengths)
    of_mode["read"] = row + np.searchsorted(lengths, modes.duration, "right") - 1
    of_mode["write_first"], of_mode["write_end"] = row + np.searchsorted(lengths, modes.duration), row + len(lengths)
    return Watermarked(lines, of_mode, np.zeros(row.max() + len(lengths), np.int64))


@inline
def watermark(lines: Watermarked, mode: int) -> int:
    return lines.marks[lines.of_mode[mode].read]


@inline
def raise_watermarks(lines: Watermarked, mode: int, start: int) -> None:
    """After a search from the mode's watermark has found `start`."""
    for length in range(lines.of_mode[mode].write_first, lines.of_mode[mode].write_end):
        lines.marks[length] = max(lines.marks[length], start)
