"""Speed figures for docs/benchmarks.md. Run it with nothing else going on:

    python speed.py [start] [large] [decoder] [loops] [parallel] [islands] [--j120 FILE]

Rates that are compared are measured in turns, so that a noisy machine slows both alike.
"""

import argparse
import dataclasses
import pickle
import random
import resource
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from list_ga import list_based_ga

import rcpspmr_evo as mr

HERE = Path(__file__).parent
SHAPE = HERE / "instances" / "shape-046.json"


def in_turns(rounds: int, **measures: Callable[[], float]) -> dict[str, float]:
    """The median of each, after a round to warm up."""
    samples = [{name: measure() for name, measure in measures.items()} for _ in range(rounds + 1)][1:]
    return {name: statistics.median(sample[name] for sample in samples) for name in measures}


def seconds_of(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def decoder_rate(instance: mr.Instance, count: int = 2000) -> Callable[[], float]:
    """Of random chromosomes, as one array."""
    toolbox = mr.make_toolbox(instance, seed=1)
    genes = np.array([individual.genes for individual in toolbox.population(n=count)])
    return lambda: count / seconds_of(partial(toolbox.evaluate.func.decode, genes))


def in_seconds(instance: mr.Instance) -> mr.Instance:
    """Each duration times 86,400, plus a few seconds so that no common unit is left."""
    rng = random.Random(1)

    def stretched(mode: mr.Mode) -> mr.Mode:
        return dataclasses.replace(mode, duration=mode.duration and mode.duration * 86_400 + rng.randrange(60))

    activities = [dataclasses.replace(a, modes=list(map(stretched, a.modes))) for a in instance.activities]
    return dataclasses.replace(instance, activities=activities)


def decoder(j120: Path | None) -> None:
    rates = {"shape-046": decoder_rate(mr.read(SHAPE))}
    if j120:
        rates |= {"j120": decoder_rate(mr.read(j120)), "j120 in seconds": decoder_rate(in_seconds(mr.read(j120)))}
    for name, rate in in_turns(200, **rates).items():
        print(f"decoder, {name}: {rate:,.0f} schedules/s")
    sizes = {f"tight-{size}": mr.generate(f"tight-{size}") for size in (1000, 10_000)}
    rates = in_turns(20, **{name: decoder_rate(instance, 50) for name, instance in sizes.items()})
    for name, instance in sizes.items():
        toolbox = mr.make_toolbox(instance)
        individual = toolbox.individual()
        tracemalloc.start()
        toolbox.evaluate(individual)
        print(f"decoder, {name}: {1e6 / rates[name]:,.0f} us, {tracemalloc.get_traced_memory()[1] / 1e6:.2f} MB")
        tracemalloc.stop()


def loops() -> None:
    instance = mr.read(SHAPE)

    def rate(algorithm: str) -> float:
        result = mr.solve(instance, algorithm, evaluations=40_000, seed=1)
        return result.evaluations / result.seconds

    rates = in_turns(5, ga=partial(rate, "ga-mr"), lists=partial(list_based_ga, instance), pso=partial(rate, "pso-mr"))
    print(
        f"GA-MR {rates['ga']:,.0f}/s, {rates['ga'] / rates['lists']:.1f}x the list-based GA's {rates['lists']:,.0f}/s"
    )
    print(f"PSO-MR {rates['pso']:,.0f}/s")
    random_search = runpy.run_path(str(HERE.parent / "operators" / "random_search.py"))["random_search"]
    for algorithm in ("pso-mr", random_search):
        costs = [mr.solve(instance, algorithm, evaluations=40_000, seed=seed).total_cost for seed in range(3)]
        print(f"{getattr(algorithm, '__name__', algorithm)}: mean cost {statistics.fmean(costs):,.0f}")


def start() -> None:
    """Run it first: a child's peak memory is never reported below its parent's."""

    def command(*arguments: object) -> Callable[[], float]:
        line = [sys.executable, "-m", "rcpspmr_evo", *map(str, arguments)]
        return partial(seconds_of, partial(subprocess.run, line, capture_output=True, check=True))

    commands = {name: command("solve", SHAPE, "--algorithm", name, "--evaluations", 1) for name in ("auto", "ga-mr")}
    for name, seconds in in_turns(5, help=command("--help"), **commands).items():
        print(f"whole command, {name}: {seconds:.2f} s")
    command("solve", SHAPE, "--algorithm", "ga-mr", "--time-limit", 3)()
    print(f"peak memory of such a command: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")
    importing = [sys.executable, "-c", "import numba; from ortools.sat.python import cp_model"]
    print(f"importing numba and CP-SAT: {seconds_of(partial(subprocess.run, importing, check=True)):.1f} s")
    for path in (HERE / "instances" / "paper-example.json", SHAPE, HERE / "instances" / "clinic.csv"):
        with tempfile.TemporaryDirectory() as empty:
            line = [
                "env",
                f"NUMBA_CACHE_DIR={empty}",
                sys.executable,
                "-m",
                "rcpspmr_evo",
                "solve",
                str(path),
                "--time-limit",
                "0.5",
            ]
            print(f"first run, {path.name}: {seconds_of(partial(subprocess.run, line, capture_output=True)):.1f} s")


def large() -> None:
    mr.solve(mr.generate("tight-100"), time_limit=0.5)
    result = mr.solve(mr.generate("tight-10000"), time_limit=60, seed=1)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"tight-10000: first schedule at {result.history[0].seconds:.1f} s, {result.gap:.1%} above the bound")
    print(f"after {result.seconds:.1f} s, peak memory {memory:.0f} MB")


def parallel() -> None:
    instance, pools = (
        mr.read(SHAPE),
        {"serial": {"workers": 1}, "local": {"workers": 2}, "scoop": {"workers": 2, "backend": "scoop"}},
    )
    expected_cost = runpy.run_path(str(HERE.parent / "operators" / "expected_cost.py"))["expected_cost"]

    def islands(**pool: object) -> float:
        return mr.solve(instance, "islands", evaluations=240_000, seed=1, **pool).seconds

    def fitness(**pool: object) -> float:
        toolbox = mr.make_toolbox(instance, 1, objective=partial(expected_cost, instance=instance))
        return mr.solve(instance, "ga-mr", toolbox=toolbox, evaluations=1500, **pool).seconds

    def study(**pool: object) -> float:
        moments = []
        with tempfile.TemporaryDirectory() as folder:
            spec = Path(folder, "study.toml")
            spec.write_text(
                'instances = [{generate = "046"}]\nalgorithms = ["ga-mr"]\nevaluations = 50_000\nseeds = 16'
            )
            mr.run_study(spec, folder, callback=lambda news: moments.append(time.perf_counter()), **pool)
        return moments[-1] - moments[0]

    for work, rounds in ((islands, 9), (fitness, 9), (study, 3)):
        samples = [{name: work(**pool) for name, pool in pools.items()} for _ in range(rounds)]
        for name in ("local", "scoop"):
            gains = [sample["serial"] / sample[name] for sample in samples]
            print(f"{work.__name__}, {name}: {statistics.median(gains):.2f}x ({min(gains):.2f} to {max(gains):.2f})")
    coordinator(mr.make_toolbox(instance, 1))


def coordinator(toolbox: mr.Toolbox) -> None:
    """What a task of 16 individuals costs the process that hands out the work, its broker included."""
    population, calls = toolbox.population(n=32), 1000

    def loopback_bytes() -> int:
        return int(next(line for line in Path("/proc/net/dev").read_text().splitlines() if "lo:" in line).split()[1])

    with mr.parallel_map(2, "scoop") as spread:
        for _ in range(20):
            spread(toolbox.evaluate, population)
        before = loopback_bytes(), time.process_time()
        for _ in range(calls):
            spread(toolbox.evaluate, population)  # so cheap that each worker gets one chunk
        sent, busy = (loopback_bytes() - before[0]) / calls / 2, (time.process_time() - before[1]) / calls / 2
    print(f"a task of 16 individuals: {sent:,.0f} bytes over all hops, {1000 * busy:.2f} ms of the coordinator")
    print(f"the instance, sent once: {len(pickle.dumps(toolbox.evaluate)):,} bytes")


def islands_in_time(rounds: int = 5, seconds: float = 2) -> None:
    """Evaluations within a time limit, where islands do not wait for each other."""
    instance = mr.read(SHAPE)

    def rate(**pool: object) -> float:
        result = mr.solve(instance, "islands", time_limit=seconds, **pool)
        return result.evaluations / result.seconds

    pools = {"serial": {"workers": 1}, "local": {"workers": 2}, "scoop": {"workers": 2, "backend": "scoop"}}
    rates = in_turns(rounds, **{name: partial(rate, **pool) for name, pool in pools.items()})
    for name in ("local", "scoop"):
        print(f"islands under a time limit, {name}: {rates[name] / rates['serial']:.2f}x")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["start", "large", "decoder", "loops", "parallel", "islands"])
    parser.add_argument("--j120", type=Path, help="a PSPLIB file, for the decoder with shared resources")
    asked = parser.parse_args()
    parts = {
        "decoder": partial(decoder, asked.j120),
        "loops": loops,
        "start": start,
        "large": large,
        "parallel": parallel,
        "islands": islands_in_time,
    }
    for part in asked.parts:
        parts[part]()
