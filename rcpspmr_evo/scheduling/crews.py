"""Timelines for many crews beside some shared resources: gaps for the first, and profiles for the second.

In one profile, every crew's bookings would stand in the way of every other's search.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Array, inline
from ..problem.arrays import Demands, Modes, firsts, owner_of_entry
from . import gaps, profiles

_clear_gaps, _fit_gaps, _place_in_gaps = inline(gaps.clear), inline(gaps.earliest_fit), inline(gaps.place)
_clear_profiles = inline(profiles.clear)


class Crews(NamedTuple):
    own: gaps.Gaps
    shared: profiles.Profiles


def crews_among(demands: Demands) -> Array:
    """By resource: whether it serves one mode at a time, and no such resource is held beside it."""
    is_crew = np.ones(len(demands.capacity), bool)
    is_crew[demands.resource[demands.units < demands.capacity[demands.resource]]] = False
    entries = np.flatnonzero(is_crew[demands.resource])
    mode = np.searchsorted(demands.first, entries, "right")
    is_crew[demands.resource[entries[:-1][np.diff(mode) == 0]]] = False
    return is_crew


def make_crews(modes: Modes, demands: Demands, is_crew: Array) -> Crews:
    mode_of = owner_of_entry(demands.first)

    def only(kept: Array) -> Demands:
        entries, number = kept[demands.resource], (np.cumsum(kept) - 1).astype(np.uint32)
        first = firsts(np.bincount(mode_of[entries], minlength=len(modes.duration)).tolist())
        return Demands(first, number[demands.resource[entries]], demands.units[entries], demands.capacity[kept])

    return Crews(gaps.make_gaps(modes, only(is_crew)), profiles.make_profiles(only(~is_crew)))


def clear(lines: Crews) -> None:
    _clear_gaps(lines.own)
    _clear_profiles(lines.shared)


def earliest_fit(lines: Crews, mode: int, ready: int, duration: int) -> int:
    return _agree(lines, mode, ready, duration)[0]


def place(lines: Crews, mode: int, ready: int, duration: int) -> int:
    start, opening, closing = _agree(lines, mode, ready, duration)
    profiles.take_all(lines.shared, mode, start, duration, opening, closing)
    return _place_in_gaps(lines.own, mode, start, duration)


@inline
def _agree(lines: Crews, mode: int, ready: int, duration: int) -> tuple[int, int, int]:
    ready = _fit_gaps(lines.own, mode, ready, duration)
    while True:
        start, opening, closing = profiles.fit_all(lines.shared, mode, ready, duration)
        if start > ready:
            ready = _fit_gaps(lines.own, mode, start, duration)
        if start == ready:
            return start, opening, closing
