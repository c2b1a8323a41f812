"""What size and the wider rules cost the decoder, for docs/benchmarks.md. Run it with nothing else going on:

python placement.py [MPLIB_FILE]...
"""

import random
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from speed import decoder_rate, in_turns

import rcpspmr_evo as mr


def crews_and_a_pool(size: int, per_crew: int) -> mr.Instance:
    """Each activity needs one of two crews and a few of a pool. A third of them have no predecessor."""
    rng, crews = random.Random(size), [f"crew{number}" for number in range(size // per_crew)]

    def activity(number: int) -> mr.Activity:
        modes = [
            mr.Mode(crew, duration=rng.randint(2, 15), uses={"pool": rng.randint(1, 3)})
            for crew in rng.sample(crews, 2)
        ]
        earlier = range(max(0, number - size // 10), number)
        return mr.Activity(str(number), modes, after=rng.sample(earlier, min(len(earlier), rng.randint(0, 2))))

    resources = [*map(mr.Resource, crews), mr.Resource("pool", len(crews))]
    return mr.Instance(overhead=1, resources=resources, activities=list(map(activity, range(size))))


def repeated(instance: mr.Instance, size: int) -> mr.Instance:
    """So many of its activities, from as many copies as it takes, on the same resources."""
    copies = range(size // len(instance.activities) + 1)
    activities = [
        replace(each, id=f"{copy}.{each.id}", after=[f"{copy}.{link.id}" for link in each.after])
        for copy in copies
        for each in instance.activities
    ]
    return replace(instance, activities=activities[:size])


def times_as_long(base: mr.Instance, other: mr.Instance) -> str:
    rates = in_turns(15, base=decoder_rate(base, 100), other=decoder_rate(other, 40))
    return f"{rates['base'] / rates['other']:.1f} times {1e6 / rates['base']:.0f} us"


def growth(mplib: list[str]) -> None:
    families: dict[str, Callable[[int], mr.Instance]] = {
        f"a crew for {count} activities": partial(crews_and_a_pool, per_crew=count) for count in (20, 100)
    }
    for name, make in (families | {path: partial(repeated, mr.read(path)) for path in mplib}).items():
        print(f"700 to 7,000 activities, {name}: {times_as_long(make(700), make(7000))}")


def rules() -> None:
    plain = mr.generate("tight-1000", 1, durations=(5, 15))
    resources = [replace(r, days=["Mon", "Tue", "Wed", "Thu"]) if n % 2 else r for n, r in enumerate(plain.resources)]
    dated = replace(plain, calendar=mr.Calendar("2027-01-04"), resources=resources)
    print(f"weekly days off: {times_as_long(plain, dated)}")
    for names in ("links", "setups", "due_dates", "investment", "discount,payments", "orders", "money"):
        ruled = mr.generate("tight-1000", 1, durations=(5, 15), rules=names)
        # Only a feasible schedule is retimed, and random ones miss a tight deadline.
        print(f"{names}: {times_as_long(plain, replace(ruled, deadline=ruled.deadline and 4 * ruled.deadline))}")


if __name__ == "__main__":
    growth(sys.argv[1:])
    rules()
