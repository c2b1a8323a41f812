"""A study as a job array."""

import pytest
from support import cli

import rcpspmr_evo as mr
from rcpspmr_evo.study import report
from rcpspmr_evo.study.shares import share_in_job_array

SPEC = 'seeds = 2\nevaluations = 100\ninstances = [{ generate = ["001", "002"] }]\nalgorithms = ["sa", "tabu"]'


@pytest.fixture
def spec(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "figures_of", lambda *scope: [])
    (path := tmp_path / "study.toml").write_text(SPEC)
    return path


def array(task, first, last, count, step=1):
    values = {"ID": task, "MIN": first, "MAX": last, "COUNT": count, "STEP": step}
    return {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in values.items()}


def test_shares_do_each_run_once_and_the_last_writes_the_report(spec, tmp_path):
    seen = []
    for share in ("3/3", "1/3", "1/3", "2/3"):
        outcome = mr.run_study(spec, tmp_path / "out", workers=1, share=share)
        seen.append((outcome.ran, outcome.reused, outcome.waiting, outcome.report.exists()))
    assert seen == [(2, 0, 6, False), (3, 0, 3, False), (0, 3, 3, False), (3, 0, 0, True)]
    assert len((tmp_path / "out" / "results.csv").read_text().splitlines()) == 1 + 8
    assert mr.run_study(spec, tmp_path / "out").ran == 0


def test_the_report_lists_the_failures_of_other_shares(spec, tmp_path):
    (tmp_path / "bad.py").write_text("def step(individual):\n    raise ValueError('no luck')\n")
    spec.write_text(SPEC.replace('"tabu"', '{ algorithm = "tabu", operators.neighbour = "bad.py:step" }'))
    outcomes = [mr.run_study(spec, tmp_path / "out", workers=1, share=f"{k}/9") for k in range(1, 10)]
    assert sum(len(outcome.failures) for outcome in outcomes) == 4
    assert outcomes[-1].report.read_text().count("ValueError: no luck") == 4


def test_a_task_of_a_job_array_takes_its_share(spec, tmp_path):
    done = cli("experiment", spec, "--output", tmp_path / "out", "--workers", 1, env=array(0, 0, 3, 4))
    assert ("share 1/4" in done.stdout, "2 runs done now" in done.stdout, done.returncode) == (True, True, 0)


def test_the_indices_of_job_arrays():
    assert share_in_job_array({}) is None
    assert share_in_job_array(array(8, 1, 8, 8)) == "8/8"
    assert share_in_job_array(array(4, 0, 12, 4, step=4)) == "2/4"
    assert share_in_job_array(array(5, 5, 5, 1)) == "1/1"
    for unclear in (array(3, 1, 7, 3), {"SLURM_ARRAY_TASK_ID": "1"}):
        with pytest.raises(mr.InputError, match="give --share"):
            share_in_job_array(unclear)


@pytest.mark.parametrize("share", ["0/4", "5/4", "2", "a/b", ""])
def test_a_bad_share_is_refused(spec, tmp_path, share):
    with pytest.raises(mr.InputError, match="K from 1 to N"):
        mr.run_study(spec, tmp_path / "out", share=share)
