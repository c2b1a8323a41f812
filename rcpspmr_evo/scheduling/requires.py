"""Changing a choice of routes until it keeps their requirements."""

from ..jit import Array, fill, inline, subroutine
from ..problem.arrays import Routes
from ..problem.requires import Requirements

_ROUNDS = 4


@subroutine
def keep_requirements(routes: Routes, needs: Requirements, picks: Array, has_yielded: Array, chosen: Array) -> int:
    """Change `picks`, the route of each flexible activity, and fill `chosen`. Returns how many are still broken.

    The required activity gives way, once; after that the one that requires.
    """
    fill(has_yielded[: len(routes.first)], 0)
    _choose(routes, picks, chosen)
    broken = 0
    for attempt in range(_ROUNDS + 1):
        broken = 0
        for need in range(len(needs.route)):
            if _is_broken(routes, needs, chosen, picks, need):
                broken += 1
                if attempt < _ROUNDS:
                    _give_way(routes, needs, picks, has_yielded, need)
                    _choose(routes, picks, chosen)
        if not broken:
            break
    return broken


@inline
def _is_broken(routes: Routes, needs: Requirements, chosen: Array, picks: Array, need: int) -> bool:
    flexible = needs.flexible[need]
    broken = chosen[needs.route[need]] != 0 and chosen[picks[flexible]] != 0
    for entry in range(needs.first[need], needs.first[need + 1]):
        broken &= needs.allowed[entry] != picks[flexible]
    return broken


@inline
def _give_way(routes: Routes, needs: Requirements, picks: Array, has_yielded: Array, need: int) -> None:
    flexible, route, count = needs.flexible[need], needs.route[need], needs.first[need + 1] - needs.first[need]
    # Work that has begun settles its route whether or not the genes agreed.
    for settled in range(len(needs.route)):
        if needs.route[settled]:
            break
        has_yielded[needs.flexible[settled]] = 1
    if count and (not route or not has_yielded[flexible]):
        picks[flexible], has_yielded[flexible] = needs.allowed[needs.first[need] + picks[flexible] % count], 1
    elif route:
        owner = 0
        while routes.first[owner + 1] <= route:
            owner += 1
        picks[owner], has_yielded[owner] = route + 1 if route + 1 < routes.first[owner + 1] else routes.first[owner], 1


@inline
def _choose(routes: Routes, picks: Array, chosen: Array) -> None:
    fill(chosen, 0)
    chosen[0] = 1
    for flexible in range(len(routes.first) - 1):
        chosen[picks[flexible]] = chosen[routes.of_node[routes.fixed_count + 2 * flexible]]
