"""Helpers that several test files share."""

import os
import subprocess
import sys
import time
from pathlib import Path

import rcpspmr_evo as mr

ROOT = Path(__file__).parents[1]
INSTANCES = ROOT / "experiments" / "instances"
COMMAND = [sys.executable, "-m", "rcpspmr_evo"]


def run(*command, timeout=240, env=None, **options):
    environment = {**os.environ, **(env or {})}
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=timeout, env=environment, **options
    )


def cli(*arguments, **options):
    return run(*COMMAND, *arguments, **options)


def start_cli(*arguments):
    """In a session of its own, as from a terminal."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True)


def wait_until(condition, seconds=120):
    until = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < until, "the awaited moment never came"
        time.sleep(0.02)


def task(name, duration, resource="crew", *, rate=0, **fields):
    return mr.Activity(name, [mr.Mode(resource, duration=duration, rate=rate)], **fields)


def project(*activities, overhead=1, **fields):
    fields.setdefault("resources", [mr.Resource("crew"), mr.Resource("other")])
    return mr.Instance(activities=activities, overhead=overhead, **fields)
