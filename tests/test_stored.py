"""Files that a release wrote. They are never regenerated: every later release must open them whole."""

import shutil

import pytest
from support import ROOT

import rcpspmr_evo as mr

STORED = ROOT / "tests" / "stored" / "1"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_instances(footbridge, suffix):
    assert mr.read(STORED / f"instance.{suffix}") == footbridge


def test_a_result(footbridge):
    result = mr.read_result(STORED / "result.json")
    assert (result.total_cost, len(result.front), mr.check(footbridge, result)) == (144, 3, [])


@pytest.mark.parametrize("algorithm", ["auto", "exact", "ga-mr", "pso-mr", "islands", "sa", "tabu", "aco", "nsga2"])
def test_checkpoints(footbridge, algorithm, tmp_path):
    path = shutil.copy(STORED / f"checkpoint-{algorithm}.json", tmp_path)
    small = {"population": 4} if algorithm in ("ga-mr", "islands", "nsga2") else {}
    result = mr.solve(footbridge, algorithm, evaluations=2000, checkpoint=path, settings=small)
    assert (result.seed, result.total_cost) == (7, 144)


def test_a_study_folder(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    outcome = mr.run_study(folder / "study.toml", folder)
    assert (outcome.ran, outcome.reused) == (0, 2)
