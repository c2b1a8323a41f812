"""What of a search goes into its checkpoint, and comes back from it."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..chromosome.individual import Individual
from ..jit import Array
from ..problem.plan import Plan
from . import randomness, state_codec
from .batches import set_fitness
from .checkpoint import Checkpoint
from .search import Search


@contextmanager
def checkpointed(search: Search, checkpoint: Checkpoint | None) -> Iterator[None]:
    """Resume the search if the checkpoint holds one, and save it as it goes and when it ends."""
    if checkpoint is None:
        yield
        return
    # These may be newer than the snapshot. Until the end they stay out, so that the search repeats its course.
    best, plan = _resume(search, checkpoint) if checkpoint.stored else (None, None)
    if best is not None and search.incumbent.own_fitness:
        _compare_fitness(search, best)

    def snapshot() -> dict[str, Any]:
        record = search.record
        return {
            "record": record.to_data(),
            "state": search.state,
            "random": randomness.get_states(search.rng),
            "plan": record.plan and (tuple(record.plan), record.plan_units),
            "front": record.front,
            "improve_decodes": record.improve_decodes,
            "money": str(search.incumbent.project.money),
        }

    def latest() -> dict[str, Any]:
        return {"seconds": search.seconds, "best": search.best, "plan": search.record.plan}

    search.between_generations.append(
        lambda: checkpoint.between_generations(snapshot, latest, last=bool(search.stopped_by))
    )
    try:
        yield
    finally:
        if best is not None:
            search.incumbent.consider(best)
        if plan is not None:
            search.incumbent.keep(plan)
        if search.incumbent.found:
            checkpoint.write(latest())


def _resume(search: Search, checkpoint: Checkpoint) -> tuple[Individual | None, Plan | None]:
    assert checkpoint.stored is not None
    template = search.admitted(search.toolbox.population(n=1))[0]

    def make_individual(genes: Array) -> Individual:
        individual = search.toolbox.clone(template)
        individual.genes[:] = genes
        return individual

    try:
        snapshot, latest = (state_codec.decode(checkpoint.stored[k], make_individual) for k in ("snapshot", "latest"))
        search.budget.clock.advance(latest["seconds"])
        if snapshot is not None:
            _restore(search, snapshot)
        return latest["best"], Plan(*latest["plan"]) if latest.get("plan") else None
    except (ValueError, KeyError, TypeError, IndexError):
        raise checkpoint.refusal("the checkpoint is damaged") from None


def _compare_fitness(search: Search, best: Individual) -> None:
    """A checkpoint knows a function only by its name. No refusal, since a noisy fitness differs too."""
    toolbox, states = search.toolbox, randomness.get_states(search.rng)
    twin = toolbox.clone(best)
    set_fitness(twin, *toolbox.map(toolbox.evaluate, [twin]))
    randomness.set_states(search.rng, states)
    stored, now = best.fitness.values, twin.fitness.values
    if not all(map(math.isclose, stored, now)):
        cause = f"the checkpoint's best had the fitness {stored}, and now has {now}"
        warnings.warn(f"{cause}; if the objective has changed, the result is wrong, so give another file", stacklevel=2)


def _restore(search: Search, snapshot: dict[str, Any]) -> None:
    record, search.state = search.record, snapshot["state"]
    record.restore(snapshot["record"])
    randomness.set_states(search.rng, snapshot["random"])
    record.front, record.improve_decodes = snapshot.get("front", []), snapshot.get("improve_decodes", 0)
    if stored := snapshot.get("plan"):
        record.plan, record.plan_units = Plan(*stored[0]), stored[1]
    if snapshot.get("money") != str(search.incumbent.project.money):
        # An earlier version may have counted in other units. Its bound holds only if the best costs the same.
        units = math.nan if record.best is None else search.evaluator.measure(record.best)[0]
        if units != record.best_units:
            record.best_units, record.bound_units = units, -math.inf
        if record.best is None:
            record.feasible, record.history = False, []
