"""The limits that clash: limits are deleted for as long as the project stays provably impossible."""

import math

from ..model.explanation import Limit
from ..model.instance import Instance
from .budget import Budget
from .limits import keeping, limits_of, links_of


def find_conflict(instance: Instance, budget: Budget) -> tuple[list[Limit], bool]:
    """For a project that is proved infeasible. Also says whether each limit is proved to be needed.

    Links are what the project is, and are named only if they cannot hold even without any other limit.
    """
    limits, links = limits_of(instance), links_of(instance)
    needed, minimal = _irreducible(instance, limits, links, budget)
    return (needed, minimal) if needed else _irreducible(instance, links, [], budget)


def _irreducible(
    instance: Instance, candidates: list[Limit], always: list[Limit], budget: Budget
) -> tuple[list[Limit], bool]:
    """Whole blocks are tried first, so k limits among n are found in about 2k log n searches."""
    kept, blocks, minimal = dict.fromkeys(candidates), [candidates] if candidates else [], True
    share = 1 / (2 + math.log2(len(candidates) + 1))
    while blocks and not budget.spent:
        block = blocks.pop()
        rest = kept.keys() - block
        result = budget.solve(keeping(instance, [*always, *rest]), share=share)
        if result.status == "infeasible":
            kept = {limit: None for limit in kept if limit in rest}
        elif len(block) > 1:
            blocks += block[len(block) // 2 :], block[: len(block) // 2]
        else:
            minimal &= result.feasible
    return list(kept), minimal and not blocks
