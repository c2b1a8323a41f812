"""The efficiency of hundreds of real SCOOP workers on one Linux machine, for docs/benchmarks.md:

    python scaling.py [map] [ga-mr] [islands] [--workers N] [--sleep SECONDS]

The fitness sleeps and then decodes, so that it needs hardly any core. Efficiency is the share of the workers' time
that they sleep. On a few cores it is a lower limit, since the workers also queue for those.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import rcpspmr_evo as mr

SHAPE = Path(__file__).parent / "instances" / "shape-046.json"


def sleeping(seconds: float, fitness: Callable[..., tuple[float]], individual: mr.Individual) -> tuple[float]:
    time.sleep(seconds)
    return fitness(individual)


def megabytes(path: str, field: str) -> float:
    return next(int(line.split()[1]) for line in Path(path).read_text().splitlines() if line.startswith(field)) / 1024


def workers_in_half_the_memory(toolbox: mr.Toolbox) -> int:
    def own_memory(individual: mr.Individual) -> float:
        toolbox.evaluate(individual)
        return megabytes("/proc/self/smaps_rollup", "Private_Dirty")

    with mr.parallel_map(2, "scoop") as spread:
        each = max(spread(own_memory, toolbox.population(n=50)))
    count = int(megabytes("/proc/meminfo", "MemTotal") / 2 / each)
    print(f"a worker takes {each:.0f} MB of its own, so {count} fit in half of the memory")
    return count


def map_rates(toolbox: mr.Toolbox, workers: int, loads: tuple[int, ...] = (1, 4, 16, 32)) -> dict[str, float]:
    """Evaluations a second, by the number of individuals for each worker in one call."""
    population = toolbox.population(n=max(loads) * workers)
    with mr.parallel_map(workers, "scoop") as spread:

        def rate(count: int) -> float:
            began = time.perf_counter()
            spread(toolbox.evaluate, population[:count])
            return count / (time.perf_counter() - began)

        for _ in range(2):  # until every worker has the instance
            rate(workers)
        return {
            f"a map of {each} for each": statistics.median(rate(each * workers) for _ in range(3 if each < 10 else 1))
            for each in loads
        }


def search_rate(toolbox: mr.Toolbox, workers: int, algorithm: str, seconds: float, **settings: int) -> float:
    """Evaluations a second, from the first generation to the end."""
    marks: list[mr.Progress] = []
    options = {"workers": workers, "backend": "scoop", "settings": settings, "callbacks": [marks.append]}
    result = mr.solve(toolbox.instance, algorithm, toolbox=toolbox, time_limit=seconds, **options)
    return (result.evaluations - marks[0].evaluations) / (result.seconds - marks[0].seconds)


def measure(parts: list[str], workers: int | None, sleep: float) -> None:
    toolbox = mr.make_toolbox(mr.read(SHAPE), 1)
    toolbox.evaluate(toolbox.individual())
    workers = workers or workers_in_half_the_memory(toolbox)
    toolbox.register("evaluate", sleeping, sleep, toolbox.evaluate)
    settings = {
        "ga-mr": {"population": workers, "pairs": workers, "mutated": 0},  # 20 children for each worker
        "islands": {"islands": workers, "population": 10, "pairs": 1, "mutated": 0},
    }
    for part in parts:
        if part == "map":
            rates = map_rates(toolbox, workers)
        else:
            rates = {part: search_rate(toolbox, workers, part, 200 * sleep, **settings[part])}
        for name, rate in rates.items():
            print(f"{workers} workers, {1000 * sleep:.0f} ms, {name}: {rate * sleep / workers:.1%}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["map", "ga-mr", "islands"])
    parser.add_argument("--workers", type=int, help="by default, as many as fit in half of the memory")
    parser.add_argument("--sleep", type=float, default=0.1)
    asked = parser.parse_args()
    measure(asked.parts, asked.workers, asked.sleep)
