"""The materials whose stock could run out."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import InputError
from ..jit import Array
from ..model.instance import Instance
from ..model.numbers import Exact, exact, on_grid
from .arrays import Stocks, firsts, indices
from .grid import LARGEST, common_unit, in_units


def flat_stocks(
    instance: Instance, amounts: Sequence[Mapping[str, Exact]], node_of_mode: Array, unworkable: Sequence[int]
) -> tuple[Stocks, list[str | None]]:
    """With each stock's name. To every solver, an `unworkable` mode needs a nameless material that is out of stock."""
    stocked = {m.id: m.stock for m in instance.materials if m.stock is not None}
    users: dict[str, dict[int, Exact]] = {name: {} for name in stocked}
    for mode, used in enumerate(amounts if stocked else ()):
        for name, amount in used.items():
            if name in users and on_grid(amount):
                users[name][mode] = on_grid(amount)
    names: list[str | None] = []
    entries: list[tuple[int, int, int]] = []
    limit: list[int] = []
    weight = []
    for name, by_mode in users.items():
        unit = common_unit(by_mode.values())
        *whole, stock = in_units([*by_mode.values(), on_grid(exact(stocked[name]))], unit)
        most: dict[int, int] = {}
        for node, units in zip(node_of_mode[list(by_mode)].tolist(), whole, strict=True):
            most[node] = max(units, most.get(node, 0))
        if sum(most.values()) <= stock:
            continue
        if sum(whole) > LARGEST:
            raise InputError(f"material {name!r}: round its amounts to fewer digits")
        entries += ((mode, len(limit), units) for mode, units in zip(by_mode, whole, strict=True))
        names.append(name)
        limit.append(stock)
        weight.append(len(whole) / sum(whole))
    if unworkable:
        entries += ((mode, len(limit), 1) for mode in unworkable)
        names.append(None)
        limit.append(0)
        weight.append(1.0)
    table = np.array(sorted(entries), np.int64).reshape(-1, 3)
    first = firsts(np.bincount(table[:, 0], minlength=len(amounts)).tolist())
    stocks = Stocks(first, indices(table[:, 1]), table[:, 2].copy(), np.array(limit, np.int64), np.array(weight, float))
    return stocks, names
