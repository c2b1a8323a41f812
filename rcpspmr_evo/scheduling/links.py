"""Links of any type, between moments: node n starts at moment 2n and finishes at moment 2n + 1."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, inline, later
from ..problem.arrays import UNPLACED, firsts
from ..problem.links import lie_along, with_plain
from ..problem.project import FlatProject

_LINK = np.dtype([("source", np.uint32), ("target", np.uint32), ("lag", np.int64)], align=True)


class LinkLists(NamedTuple):
    into_first: Array  # by node
    into: Array
    out_first: Array  # by node, twice: its links that the order of placement follows, and then the free ones
    out: Array


def make_links(project: FlatProject) -> LinkLists:
    every, count = with_plain(project.links, project.problem.successors), project.nodes.count
    table = np.zeros(len(every.lag), _LINK)
    table["source"], table["target"] = 2 * every.source + every.from_finish, 2 * every.target + every.to_finish
    table["lag"] = every.lag
    is_free = ~lie_along(every, project.ordering.successors) | np.isin(every.target, list(project.begun))
    group = 2 * every.source + is_free
    return LinkLists(
        firsts(np.bincount(every.target, minlength=count).tolist()),
        table[np.argsort(every.target, kind="stable")],
        firsts(np.bincount(group, minlength=2 * count).tolist()),
        table[np.argsort(group, kind="stable")],
    )


@inline
def linked_until(links: LinkLists, moments: Array, node: int, start: int, finish: int) -> tuple[int, int]:
    """Raise an earliest start and finish to what the links from placed nodes ask."""
    for index in range(links.into_first[node], links.into_first[node + 1]):
        few_rounds()
        link = links.into[index]
        moment = moments[link.source] + link.lag
        start = later(start, either(link.target & 1 == 0, moment, 0))
        finish = later(finish, moment)
    return start, finish


@inline
def shortfall(links: LinkLists, moments: Array, at_fault: Array) -> int:
    """By how many ticks the links are missed in all. Marks the nodes at both ends of each."""
    missed = 0
    for index in range(len(links.out)):
        link = links.out[index]
        if UNPLACED < moments[link.target] < moments[link.source] + link.lag:
            missed += moments[link.source] + link.lag - moments[link.target]
            at_fault[link.source >> 1] = at_fault[link.target >> 1] = True
    return missed
