"""What each node waits for, as one record, so that the decoder's inner loop reads one place."""

import numpy as np

from ..jit import Array
from .arrays import Arcs

DIRECT_PREDECESSORS = 3
"""So many predecessors are read for every node, without a loop. A node that never takes place pads them."""

_WAIT = np.dtype(
    [
        ("release", np.int64),
        ("lag", np.int64, DIRECT_PREDECESSORS),
        ("before", np.uint32, DIRECT_PREDECESSORS),
        ("more_first", np.uint32),  # the further predecessors, among the arcs
        ("more_end", np.uint32),
    ],
    align=True,
)


def waits_of(arcs: Arcs, release: Array) -> Array:
    table = np.zeros(len(release), _WAIT)
    table["release"], table["before"] = release, len(release)
    for index in range(DIRECT_PREDECESSORS):
        having = np.flatnonzero(np.diff(arcs.first) > index)
        table["before"][having, index] = arcs.node[arcs.first[having] + index]
        table["lag"][having, index] = arcs.lag[arcs.first[having] + index]
    table["more_first"], table["more_end"] = arcs.first[:-1] + DIRECT_PREDECESSORS, arcs.first[1:]
    return table
