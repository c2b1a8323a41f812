import importlib
import os
import sys

import numba
import psutil
import pytest
from support import wait_until

from rcpspmr_evo.jit import ahead, cache

SOURCES = {
    "__init__": "",
    "shapes": "from typing import NamedTuple\nSTEP = 1\nclass Pair(NamedTuple):\n    a: int\n    b: int\n",
    "helpers": """
from numba.extending import overload
from rcpspmr_evo.jit import inline
from .shapes import STEP
@inline
def stepped(x):
    return x + STEP
def scaled(x): ...
@overload(scaled)
def _scaled(x):
    return lambda x: x * 10
def unrelated():
    return 7
""",
    "top": """
from rcpspmr_evo.jit import kernel
from .helpers import scaled, stepped
@kernel
def total(pair):
    return scaled(stepped(pair.a))
""",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Installs the sources afresh, with one edit, and gives the kernel's answer and whether it was compiled."""
    monkeypatch.setattr(cache, "FOLDERS", [tmp_path / "cache"])

    def run(old="", new=""):
        site = tmp_path / f"site{len(os.listdir(tmp_path))}"
        (site / "sample").mkdir(parents=True)
        for name, text in SOURCES.items():
            (site / "sample" / f"{name}.py").write_text(text.replace(old, new))
        monkeypatch.syspath_prepend(site)
        try:
            total = importlib.import_module("sample.top").total
            return total(sys.modules["sample.shapes"].Pair(2, 5)), bool(total.stats.cache_misses)
        finally:
            for name in [name for name in sys.modules if name.partition(".")[0] == "sample"]:
                del sys.modules[name]

    assert run() == (30, True)
    return run


def test_a_change_in_another_file_is_compiled_and_nothing_else_is(run, monkeypatch):
    assert run("x + STEP", "x - STEP") == (10, True)
    assert run("STEP = 1", "STEP = 2") == (40, True)
    assert run("x * 10", "x * 11") == (33, True)
    assert run("a: int\n    b: int", "b: int\n    a: int") == (60, True)
    assert run("return 7", "# a comment\n    return 8") == (30, False)
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK)
    assert run() == (30, True)


def test_a_damaged_entry_is_compiled_again_and_replaced(run, tmp_path):
    (entry,) = (tmp_path / "cache").iterdir()
    whole = entry.read_bytes()
    for damaged in (b"", whole[:500], whole[:900] + bytes([whole[900] ^ 1]) + whole[901:]):
        entry.write_bytes(damaged)
        assert run() == (30, True)
    assert run() == (30, False)


def test_a_failed_write_only_means_compiling_again(run, tmp_path):
    (entry,) = (tmp_path / "cache").iterdir()
    entry.unlink()
    entry.mkdir()
    assert [run(), run()] == [(30, True), (30, True)]
    assert list((tmp_path / "cache").iterdir()) == [entry]


def test_unused_entries_are_deleted(run, tmp_path, monkeypatch):
    (first,) = (tmp_path / "cache").iterdir()
    os.utime(first, (0, 0))
    run("STEP = 1", "STEP = 2")
    assert not first.exists()
    monkeypatch.setattr(cache, "_KEPT_PER_KERNEL", 1)
    run("STEP = 1", "STEP = 3")
    assert len(os.listdir(tmp_path / "cache")) == 1
    assert run("STEP = 1", "STEP = 3") == (50, False)


def test_children_fill_the_cache_and_end_with_their_block(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "FOLDERS", [tmp_path / "cache"])
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "doubling.py").write_text("from rcpspmr_evo.jit import kernel\n@kernel\ndef twice(x): return 2 * x")
    twice, children = importlib.import_module("doubling").twice, psutil.Process().children()
    missing = ahead.missing_kernels([(twice, (1,)), (twice, (2,))]) + ahead.first_missing_kernel(lambda: twice(0.5))
    assert [each.types for each in missing] == [(numba.int64,), (numba.float64,)]
    with ahead.Compilers(missing, 2) as compilers:
        assert compilers.advance()
    assert set(psutil.Process().children()) <= set(children)
    with ahead.Compilers(missing, 1) as compilers:
        wait_until(lambda: not compilers.advance())
    assert ahead.missing_kernels([(twice, (1,)), (twice, (0.5,))]) == []
    assert (twice(4), twice(0.25), twice.stats.cache_misses) == (8, 0.5, {})
