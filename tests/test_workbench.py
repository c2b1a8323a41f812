import dataclasses
import math
import os
import runpy
import sys

import pytest
from hypothesis import assume, given
from strategies import instances
from support import ROOT, project, run, task

import rcpspmr_evo as mr

SCRIPTS = sorted(
    [*(ROOT / "operators").glob("*.py"), *(ROOT / "toolboxes").glob("*.py"), ROOT / "experiments" / "list_ga.py"]
)
expected_cost = runpy.run_path(ROOT / "operators" / "expected_cost.py")["expected_cost"]
negative_npv = runpy.run_path(ROOT / "operators" / "net_present_value.py")["negative_npv"]


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_each_script_runs_and_leaves_no_file(path, tmp_path):
    done = run(sys.executable, path, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("Traceback"), os.listdir(tmp_path)) == (0, 0, []), done.stderr
    assert any(character.isdigit() for character in done.stdout)


@given(instances(size=12))
def test_without_uncertainty_or_interest_both_objectives_are_the_total_cost(instance):
    toolbox = mr.make_toolbox(instance, 1)
    result = toolbox.decode(toolbox.individual())
    assume(result.feasible)
    assert expected_cost(result, instance=instance, scenarios=2, spread=0) == pytest.approx(result.total_cost)
    assert negative_npv(result, instance=instance, interest=0) == pytest.approx(result.total_cost)


def test_the_expected_end_of_two_parallel_activities():
    instance = project(task("a", 10), task("b", 10, "other"))
    # The mean of the larger of two such lognormals is 2 x Phi(spread / sqrt 2).
    by_formula = 10 * (1 + math.erf(0.3 / 2))
    assert expected_cost(mr.solve(instance), instance=instance, scenarios=100_000) == pytest.approx(
        by_formula, rel=0.005
    )


def test_net_present_value_discounts():
    instance = dataclasses.replace(project(task("a", 10, rate=3)), overhead=0)
    assert negative_npv(mr.solve(instance), instance=instance, payment=100, interest=0.1) == pytest.approx(-70 / math.e)


def test_the_job_script_starts_a_study_on_its_allocation(tmp_path):
    (tmp_path / "s.toml").write_text(
        'instances = [{generate = "001"}]\nalgorithms = ["sa"]\nevaluations = 50\nseeds = 2'
    )
    allocation = {"SLURM_JOB_NODELIST": "localhost", "SLURM_TASKS_PER_NODE": "2"}
    path = {"PATH": os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])}
    done = run("bash", ROOT / "experiments" / "cluster.slurm", "s.toml", "out", cwd=tmp_path, env=allocation | path)
    assert "2 runs done now" in done.stdout, done.stderr


def test_the_placement_benchmark_builds_its_projects(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    placement = runpy.run_path(ROOT / "experiments" / "placement.py")
    small = placement["crews_and_a_pool"](40, 10)
    assert len(placement["repeated"](small, 100).activities) == 100
    assert " times " in placement["times_as_long"](small, small)


def test_the_speed_benchmark_measures():
    done = run(sys.executable, ROOT / "experiments" / "speed.py", "decoder")
    assert "schedules/s" in done.stdout, done.stderr
