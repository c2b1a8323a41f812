"""The loop that calls a user's compiled objective on each schedule of a batch."""

from typing import Any

import numba
from numba import literal_unroll, types
from numba.extending import overload

from ..jit import Array
from .schedule_arrays import ScheduleArrays


@numba.njit(nogil=True)  # not a kernel: the objective may allocate, and is another in each process
def apply_to_rows(objective: Any, arguments: tuple[Any, ...], batch: ScheduleArrays, values: Array) -> int:
    """Returns how many values the objective gives, which ends the loop if `values` has not that many columns."""
    for row in range(len(values)):
        schedule = ScheduleArrays(
            batch.start[row],
            batch.finish[row],
            batch.takes_place[row],
            batch.mode[row],
            batch.resource[row],
            batch.makespan[row],
            batch.total_cost[row],
        )
        count = _store(objective(schedule, *arguments), values[row])
        if count != values.shape[1]:
            return count
    return values.shape[1]


def _store(returned: Any, row: Array) -> int:
    """Write a number, a tuple or an array to the row, if it fits. Returns its length."""
    raise NotImplementedError("only in compiled code")


@overload(_store)
def _store_by_type(returned: Any, row: Any) -> Any:
    def number(returned: Any, row: Any) -> Any:
        row[0] = returned
        return 1

    def mixed(returned: Any, row: Any) -> Any:
        place = 0
        for value in literal_unroll(returned):
            row[min(place, len(row) - 1)] = value
            place += 1
        return place

    def alike(returned: Any, row: Any) -> Any:
        for place in range(min(len(returned), len(row))):
            row[place] = returned[place]
        return len(returned)

    if isinstance(returned, types.Number | types.Boolean):
        return number
    return mixed if isinstance(returned, types.Tuple) else alike
