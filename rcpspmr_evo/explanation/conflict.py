"""The limits that clash: limits are deleted for as long as the project stays provably impossible."""

import dataclasses
import math

from ..model.explanation import Explanation, Limit
from ..model.instance import Instance
from ..model.result import Result
from .budget import Budget
from .limits import keeping, limits_of, links_of


def find_conflict(instance: Instance, proof: Result, budget: Budget) -> Explanation:
    """For a project that is proved infeasible. The result's `violations` become those of the limits found.

    Links are what the project is, and are named only if they cannot hold even without any other limit.
    """
    limits, links = limits_of(instance), links_of(instance)
    found = _irreducible(instance, proof, limits, links, budget)
    return found if found.conflict else _irreducible(instance, found.result, links, [], budget)


def _irreducible(
    instance: Instance, proof: Result, candidates: list[Limit], always: list[Limit], budget: Budget
) -> Explanation:
    """Whole blocks are tried first, so k limits among n are found in about 2k log n searches."""
    kept, blocks, minimal = dict.fromkeys(candidates), [candidates] if candidates else [], True
    share = 1 / (2 + math.log2(len(candidates) + 1))
    while blocks and not budget.spent:
        block = blocks.pop()
        rest = kept.keys() - block
        result = budget.solve(keeping(instance, [*always, *rest]), share=share)
        if result.status == "infeasible":
            kept = {limit: None for limit in kept if limit in rest}
            proof = dataclasses.replace(proof, violations=result.violations)
        elif len(block) > 1:
            blocks += block[len(block) // 2 :], block[: len(block) // 2]
        else:
            minimal &= result.feasible
    return Explanation(result=proof, conflict=list(kept), minimal=minimal and not blocks)
