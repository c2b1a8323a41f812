"""The lane for disjunctive instances: routes compete in short anneals, and the winners get long ones."""

import random
from collections.abc import Generator

import numpy as np

from ...bounds.starts import cheapest_in_groups, chosen_routes, picks_of, priced_plan
from ...jit import Array
from ...problem.plan import Plan
from .annealer import Annealer
from .board import Board, Lane, Report

_STEP_WORK = 2_000_000
_TRIAL_SWEEPS = 500
_RACE_SHARE = 0.3
_REHEATS = (0.0, 0.4)  # a run starts afresh, or from part of the way down


def annealing(board: Board, rng: random.Random, *, race: bool) -> Lane:
    start, until = board.best, 1.0
    if race and board.encoding.nodes.flexible and _sweeps_until(board, until) > 40 * _TRIAL_SWEEPS:
        start = yield from _race_routes(board, rng, board.progress + _RACE_SHARE * (until - board.progress))
    size = len(start.order)
    longest = max(_TRIAL_SWEEPS, 0.7 * size**2)  # beyond this many sweeps, several runs do better than one
    if _sweeps_until(board, until) < longest:  # one run would take it all, and have little to show meanwhile
        yield from _anneal(board, rng, start, until=board.progress + 0.1 * (until - board.progress))
        yield from _anneal(board, rng, board.best, until=until)
        return
    start_from = 0.0
    while True:
        last = _sweeps_until(board, until) < 1.5 * longest
        length = {"until": until} if last else {"sweeps": int(longest)}
        yield from _anneal(board, rng, start, heat=2.5 ** rng.uniform(-0.5, 1), begin=start_from, **length)
        if last:
            return
        start, start_from = board.best, rng.choice(_REHEATS)


def _sweeps_until(board: Board, until: float) -> float:
    return board.work_left * (until - board.progress) / max(1 - board.progress, 1e-3) / len(board.best.order)


def first_anneal(board: Board, rng: random.Random) -> Lane:
    """A quick one, so that a good schedule exists early."""
    yield from _anneal(board, rng, board.best, sweeps=min(_TRIAL_SWEEPS, 20 + 200_000 // len(board.best.order)))


def _race_routes(board: Board, rng: random.Random, until: float) -> Generator[Report, None, Plan]:
    """Local search over the routes by trial anneals, and then longer and longer ones for the best few."""
    encoding, halfway = board.encoding, (board.progress + until) / 2
    picks = picks_of(encoding, board.best.chosen)
    tried = {board.best.chosen.tobytes(): (yield from _anneal(board, rng, board.best, sweeps=_TRIAL_SWEEPS))}
    repeats = 0
    while board.progress < halfway and repeats < 50:
        chosen = chosen_routes(encoding, _other_picks(board, rng, picks))
        repeats = repeats + 1 if chosen.tobytes() in tried else 0
        if not repeats:
            plan = priced_plan(encoding, board.mode_guide, chosen)
            tried[chosen.tobytes()] = yield from _anneal(board, rng, plan, sweeps=_TRIAL_SWEEPS)
            picks = picks_of(encoding, min(tried.values(), key=_cost)[1].chosen)
    field = sorted(tried.values(), key=_cost)[:8]
    while len(field) > 1:
        share = (until - board.progress) / (len(field).bit_length() - 1) / len(field)
        for index, (cost, plan) in enumerate(field):
            again = yield from _anneal(board, rng, plan, until=board.progress + share)
            field[index] = min((cost, plan), again, key=_cost)
        field = sorted(field, key=_cost)[: len(field) // 2]
    return field[0][1]


def _cost(entry: tuple[int, Plan]) -> int:
    return entry[0]


def _other_picks(board: Board, rng: random.Random, picks: Array) -> Array:
    """Redraw the routes of a few flexible activities, the likelier the less regret they carry."""
    regret, first = board.route_guide, board.encoding.problem.routes.first
    noise = np.random.default_rng(rng.getrandbits(64)).gumbel(size=len(regret))
    slack = min(board.best_cost, 2 * board.prices.bound + 1) - board.prices.bound
    drawn = cheapest_in_groups(regret - noise * max(slack, 1) / len(picks) ** 0.5, first)
    changed = picks.copy()
    different = np.flatnonzero(drawn != picks).tolist()
    for flexible in rng.sample(different, min(len(different), rng.choice((1, 1, 2)))):
        changed[flexible] = drawn[flexible]
    return changed


def _anneal(
    board: Board,
    rng: random.Random,
    plan: Plan,
    *,
    sweeps: int = 0,
    until: float = 0.0,
    heat: float = 1.0,
    begin: float = 0.0,
) -> Generator[Report, None, tuple[int, Plan]]:
    """Cool over a number of sweeps, or else until a point of the budget. Returns the best cost and plan."""
    allowed = board.prices.mode_regret <= max(board.best_cost - board.prices.bound, 0)
    annealer = Annealer(board.encoding, board.evaluator, plan, allowed, rng.getrandbits(64))
    began, done, cooled, whole = board.progress, 0, 0.0, _sweeps_until(board, until)
    offered = board.best_cost
    while True:
        pairs = max(1, min(_STEP_WORK // annealer.size // 2, board.quota // 2 - 1))
        if sweeps:
            pairs = min(pairs, (sweeps - done + 1) // 2)
            ahead = (done + 2 * pairs) / sweeps
        else:
            pairs = max(1, min(pairs, int(whole / 2) + 1))
            ahead = min(
                1.0,
                max(cooled, (board.progress - began) / max(until - began, 1e-9)) + 2 * pairs / max(whole, 1),
            )
        annealer.cool(begin + (1 - begin) * cooled, begin + (1 - begin) * ahead, pairs, heat)
        done, cooled = done + 2 * pairs, ahead
        better = annealer.best_cost < min(offered, board.best_cost)
        offered = min(offered, annealer.best_cost)
        yield Report("anneal", 2 * pairs + (done == 2 * pairs), annealer.best_plan() if better else None)
        if cooled >= 1:
            return annealer.best_cost, annealer.best_plan()
