"""Commands on a machine that has compiled nothing yet."""

import contextlib
import os
import signal

import numba
import psutil
import pytest
from support import INSTANCES, cli, start_cli, wait_until

import rcpspmr_evo as mr
from rcpspmr_evo.algorithms import cold_start


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def compiling(processes):
    for process in processes:
        with contextlib.suppress(psutil.Error):  # it has ended
            if "compile_ordered" in " ".join(process.cmdline()):
                return True
    return False


def test_a_small_project_is_proved_without_the_decoder(cache, paper, tmp_path):
    done = cli("solve", INSTANCES / "paper-example.json", "--output", tmp_path / "plan.json")
    result = mr.read_result(tmp_path / "plan.json")
    assert (done.returncode, result.status, result.total_cost, result.stopped_by) == (0, "optimal", 1654, "proof")
    assert mr.check(paper, result) == []
    assert not list(cache.rglob("*decode_batch*.nbc"))


@pytest.mark.parametrize(("how", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_signal_ends_the_compilers_too(cache, how, status):
    process = start_cli("solve", INSTANCES / "paper-example.json", "--evaluations", 100)
    children = psutil.Process(process.pid).children
    wait_until(lambda: compiling(children()))
    compilers = children()
    os.kill(process.pid, how)
    _, errors = process.communicate(timeout=120)
    wait_until(lambda: not compiling(compilers))
    assert (process.returncode, "Traceback" in errors) == (status, False)
    assert not list(cache.rglob("*decode_batch*.nbc"))


@pytest.mark.parametrize("name", ["shape-034.json", "clinic.csv"])
def test_what_is_compiled_ahead_is_what_the_search_uses(name, monkeypatch):
    foreseen = []
    monkeypatch.setattr(cold_start, "missing_kernels", foreseen.extend)
    mr.solve(mr.read(INSTANCES / name), evaluations=2000, seed=1, settings={"prove": False})
    assert len(foreseen) >= 2
    for kernel, arguments in foreseen:
        assert tuple(map(numba.typeof, arguments)) in kernel.signatures
