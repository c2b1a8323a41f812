"""Every kind of timeline must place exactly as a table with one cell for each unit of time does."""

import random

import numpy as np
import pytest

import rcpspmr_evo as mr
from rcpspmr_evo.chromosome.encoding import Encoding
from rcpspmr_evo.evaluation.evaluator import Evaluator


def crowded(count, crews, pools):
    rng = random.Random(count + crews)

    def activity(number):
        uses = {f"pool{pool}": rng.randint(1, 3) for pool in range(pools)}
        mode = mr.Mode(f"crew{rng.randrange(crews)}" if crews else None, duration=rng.randint(1, 15), uses=uses)
        after = {str(rng.randrange(number)) for _ in range(rng.randrange(3) if number else 0)}
        return mr.Activity(str(number), [mode], after=sorted(after), release=rng.choice([0, 0, rng.randrange(count)]))

    resources = [mr.Resource(f"crew{crew}") for crew in range(crews)]
    resources += [mr.Resource(f"pool{pool}", max(crews // 2, 9)) for pool in range(pools)]
    return mr.Instance(overhead=1, resources=resources, activities=[activity(number) for number in range(count)])


@pytest.mark.parametrize(
    ("count", "crews", "pools", "kind"),
    [(900, 3, 0, "Gaps"), (600, 5, 2, "Profiles"), (400, 0, 20, "Profiles"), (2000, 60, 1, "Watermarked")],
)
def test_long_timelines_give_the_earliest_fit(count, crews, pools, kind):
    instance = crowded(count, crews, pools)
    evaluator = Evaluator(Encoding(instance))
    plan = evaluator.plan(mr.make_toolbox(instance, seed=1).individual())
    assert type(evaluator.decoder.lines).__name__ == kind

    free = {resource.id: np.full(16 * count, resource.capacity) for resource in instance.resources}
    finish = {}
    for node in plan.order:
        activity = instance.activities[node]
        mode, ready = activity.modes[0], max([activity.release, *(finish[link.id] for link in activity.after)])
        short = np.flatnonzero(np.any([free[name] < units for name, units in mode.demands.items()], axis=0))
        walls = np.concatenate([[ready - 1], short[short >= ready], [10**9]])
        start = walls[np.argmax(np.diff(walls) > mode.duration)] + 1
        assert plan.start[node] == start
        finish[activity.id] = start + mode.duration
        for name, units in mode.demands.items():
            free[name][start : start + mode.duration] -= units
