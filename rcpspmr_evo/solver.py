"""The one entry point."""

import dataclasses
import secrets
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any

from .algorithms.cold_start import cold_start
from .errors import InputError
from .files import StrPath
from .model.instance import Instance
from .model.result import Result, Solution
from .parallel import available_cores, open_pool
from .parallel.mapping import PoolMap
from .registry import find_algorithm
from .search.checkpoint import Checkpoint
from .search.clock import Clock
from .search.identity import identity_of
from .search.randomness import seeded
from .search.result import result_of
from .search.run import run_algorithm
from .search.search import Callback, Search
from .search.settings import as_plain_data, checked_settings
from .search.signals import stop_on_signals
from .search.stopping import StopCriteria, default_seconds, whole_at_least
from .search.traits import Algorithm, traits_of
from .toolbox import Toolbox, built_in_fitness, fitting_plan, make_toolbox, operator_name


def solve(
    instance: Instance,
    algorithm: str | Algorithm = "auto",
    *,
    time_limit: float | None = None,
    evaluations: int | None = None,
    generations: int | None = None,
    stagnation: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    toolbox: Toolbox | None = None,
    start: Solution | None = None,
    callbacks: Iterable[Callback] = (),
    checkpoint: StrPath | None = None,
    workers: int | None = None,
    backend: str | None = None,
    hostfile: StrPath | None = None,
) -> Result:
    """Search for the cheapest schedule, and return it checked.

    The first limit reached stops the search: `time_limit` in seconds, `evaluations`, `generations`,
    `stagnation` (generations without improvement) or a `target` cost. With none but a target, the time limit
    follows the project's size, from 2 to 60 s. Ctrl-C returns the best schedule so far.

    `algorithm` is a name, or a function that takes a `Search`; `settings` are its parameters. The result is
    never worse than `start`, an earlier result. Each of the `callbacks` gets a `Progress` after every
    generation, and stops the search by returning True. A `checkpoint` file is resumed if it exists.

    `workers` are threads for `auto` and `exact`, which take all cores by default, and processes for the
    others. `backend="scoop"` starts those through SCOOP: here, on a `hostfile`'s hosts, or in a batch job's.
    """
    function = find_algorithm(algorithm) if isinstance(algorithm, str) else algorithm
    name = algorithm if isinstance(algorithm, str) else operator_name(algorithm)
    values = checked_settings(name, function, settings or {})
    traits = traits_of(function)
    criteria = StopCriteria(time_limit, evaluations, generations, stagnation, target)
    workers = None if workers is None else whole_at_least(workers, 1, "workers")
    if backend is not None and traits.one_machine:
        raise InputError(f"{name} runs on one machine; leave out the backend")
    plain = not settings and all(option is None for option in (toolbox, start, checkpoint, backend))
    prelude = partial(cold_start, algorithm=algorithm, may_answer=plain and not criteria.repeatable)

    with ExitStack() as stack:
        clock = stack.enter_context(Clock().running())
        toolbox = _checked_toolbox(instance, toolbox)
        seed = toolbox.seed if seed is None else seed
        seed = None if seed is None else whole_at_least(seed, 0, "the seed")
        if ignored := traits.ignored(toolbox, values):
            listed = " or ".join(ignored)
            warnings.warn(f"{name} never calls {listed}, so what is registered there has no effect", stacklevel=2)
        toolbox.tally.take()
        saved = None
        if checkpoint is not None:
            with clock.paused():
                saved = Checkpoint(checkpoint, identity_of(toolbox, name, seed, values))
            seed = saved.identity["seed"]
        seed = secrets.randbelow(2**31) if seed is None else seed

        if saved is not None:
            saved.identity["seed"] = seed
        first = fitting_plan(toolbox.project, start) if start is not None and start.total_cost is not None else None
        project = traits.project(instance=instance, **values) if traits.project else None
        search: Search | None = None
        stack.enter_context(stop_on_signals(lambda: search is not None and search.incumbent.found))

        threaded, pool = traits.threaded(toolbox), None
        if backend is not None or hostfile is not None or ((workers or 1) > 1 and not threaded):
            with clock.paused():
                pool = stack.enter_context(open_pool(workers, backend, hostfile))
            if "map" not in toolbox.replaced():
                toolbox = toolbox.with_map(PoolMap(pool))

        seconds = default_seconds(toolbox.project.nodes.count) if criteria.open_ended else time_limit
        search = Search(
            toolbox,
            dataclasses.replace(criteria, time_limit=seconds),
            clock,
            pool=pool,
            callbacks=[callbacks] if callable(callbacks) else callbacks,
            project=project,
        )
        search.stop_at_proof = criteria.open_ended
        if pool is None and threaded:
            search.workers = workers or available_cores()
        with seeded(toolbox, seed):
            run_algorithm(search, function, values, starts=[first], checkpoint=saved, prelude=prelude)
        return dataclasses.replace(
            result_of(search), algorithm=name, seed=seed, settings=as_plain_data(values), ignored_operators=ignored
        )


def _checked_toolbox(instance: Instance, toolbox: Toolbox | None) -> Toolbox:
    if toolbox is None:
        return make_toolbox(instance)
    if not isinstance(toolbox, Toolbox):
        raise InputError("the toolbox must come from make_toolbox; register your operators on that one")
    if toolbox.instance is not instance and toolbox.instance != instance:
        raise InputError(f"the toolbox was made for another instance, {toolbox.instance.name}")
    if toolbox.project.layout.weights != (-1,) and built_in_fitness(toolbox.evaluate):
        raise InputError(
            "weights are for the values of your own objective; give make_toolbox one, or register evaluate"
        )
    return toolbox
