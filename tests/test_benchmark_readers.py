"""The readers against the brute force, and the peer's model against both."""

import runpy
from pathlib import Path

import pytest
import samples
from brute_force import least_cost
from support import ROOT

import rcpspmr_evo as mr
from rcpspmr_evo.formats import aslib, benchmarks

JOB_SHOP = "# a comment\n2 2\n0 3  1 2\n0 1  1 4"
IPPS = (
    "1 2 7\nout\n0 1 5\n1 (2,3)\n2 4\n3 4\n4 6\n5 6\nin\n4 (2,3)\n"
    "info\n0 start\n1 1 1 1\n2 1 1 4\n3 2 1 3 2 2\n4 supernode\n5 1 2 3\n6 end\n"
)
SCH = (
    "2 1 0 0\n0 1 2 1 2 [1] [0]\n1 1 2 2 3 [-2] [3]\n2 1 2 3 0 [4] [-9]\n3 1 0\n0 1 0 0\n1 1 3 1\n2 1 2 1\n3 1 0 0\n1\n"
)
MAKESPANS = {
    "job shop": (JOB_SHOP, 7),
    "job shop in two tables": ("2 2\n3 2\n1 4\n1 2\n1 2\n", 7),
    "machines from 0": ("2 2\n2 1 0 3 1 1 2\n1 2 0 4 1 9\n", 7),
    "joined ASLIB": (samples.ASLIB_A + samples.ASLIB_B, 5),
    "process plan": (IPPS, 1 + 2 + 3),
    "RCPSP/max": (SCH, 5),
    "the last dummy waits": (SCH.replace("[4]", "[8]"), 8),
    "contradictory lags": (SCH.replace("[-2]", "[1]").replace("[-9]", "[-3]"), None),
}


def read(text, name="unnamed"):
    return benchmarks.parse(text, Path(name), "p", None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", MAKESPANS)
def test_each_format_is_known_by_its_content(kind):
    text, makespan = MAKESPANS[kind]
    assert least_cost(read(text)) == least_cost(read(text.replace("\n", "\r\n"))) == makespan


def test_aslib_without_copies(monkeypatch):
    monkeypatch.setattr(aslib, "_MOST_MERGED", 0)
    instance = read(samples.ASLIB_A + samples.ASLIB_B)
    assert sorted(activity.id for activity in instance.walk() if activity.modes) == list("12345678")
    assert least_cost(instance) == 5


def test_psplib_has_a_release_date():
    project = "PROJECT INFORMATION:\npronr. #jobs rel.date duedate tardcost MPM-Time\n1 2 7 9 1 9\n****\n"
    assert least_cost(read(project + samples.PSPLIB)) == 7 + least_cost(read(samples.PSPLIB))


@pytest.mark.filterwarnings("error")
def test_numbers_that_fit_two_formats_are_named():
    text = "1 3\n1 2 1 3 2 1\n"
    with pytest.warns(UserWarning, match="read as a flexible job shop, but .* also fit a job shop"):
        read(text)
    assert (least_cost(read(text, "p.fjs")), least_cost(read(text, "p.jsp"))) == (1, 6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JOB_SHOP[:-4], "line 4: the file is cut off"),
        ("2 2\n1 1 0 3\n1 1 2 4\n", "both machine 0 and machine 2"),
        (IPPS.replace("3 2 1 3", "3 2 7 3"), "line 15: a machine of node 3"),
        (IPPS.replace("4 6\n", "4 1\n"), "cycle"),
        (SCH[:-3], "cut off"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(mr.InputError, match=message):
        read(text)


@pytest.mark.parametrize("kind", ["job shop", "joined ASLIB", "process plan", "the last dummy waits", "set-ups"])
def test_the_peer_solves_the_same_project(kind, monkeypatch):
    model = pytest.importorskip("pyjobshop").Model()
    monkeypatch.setattr(aslib, "_MOST_MERGED", 0)
    if kind == "set-ups":
        setups = [mr.Setup(from_="a", to="b", time=5), mr.Setup(from_="b", to="a", time=2)]
        activities = [mr.Activity(name, [mr.Mode("m", duration=1)], family=name) for name in "ab"]
        instance = mr.Instance(overhead=1, resources=[mr.Resource("m", setups=setups)], activities=activities)
    else:
        instance = read(MAKESPANS[kind][0])
    peers = runpy.run_path(ROOT / "experiments" / "peers.py")
    peer = peers["_Translation"](instance, model)
    result = peer.result(model.solve(display=False, num_workers=1).best.tasks)
    assert (mr.check(instance, result), result.total_cost) == ([], least_cost(instance))
    assert peers["_beyond_the_model"](instance) == []
    assert "calendars" in peers["_beyond_the_model"](mr.generate("001", rules="calendars"))
