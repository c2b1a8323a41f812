import csv
import json
import sys
import tomllib

import pytest
from support import ROOT, run

import rcpspmr_evo as mr
from rcpspmr_evo.study import report

pytest.importorskip("optuna")
from rcpspmr_evo.study.tuning.plan import plan_tuning
from rcpspmr_evo.study.tuning.runner import tune

SPEC = """
seeds = 1
evaluations = 60
baseline = "sa"
instances = ["test.json"]

[tuning]
instances = [{ generate = "021-024", seed = 7 }]
runs = 60

[[algorithms]]
name = "mine"
algorithm = "mine.py:sample"
settings.effort = { low = 1, high = 60 }
settings.idle = { low = 0.1, high = 10, log = true }

[[algorithms]]
algorithm = "sa"
settings.hot = { low = 1, high = 2 }
operators.neighbour.function = "deap.tools:mutShuffleIndexes"
operators.neighbour.part = { choices = ["main", "level"] }
operators.neighbour.indpb = { low = 0, high = 0.5 }
"""
# The more it draws, the better it does, and `idle` does nothing.
MINE = """
def sample(search, *, effort=1, idle=1.0):
    search.evaluate(search.toolbox.population(n=effort))
"""


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "mine.py").write_text(MINE)
    mr.write(mr.generate("021"), tmp_path / "in" / "test.json")
    (path := tmp_path / "in" / "study.toml").write_text(SPEC)
    return path


def trials_in(folder):
    with open(folder / "trials.csv", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_tuning_finds_what_matters_and_writes_a_study_that_runs(spec, tmp_path, monkeypatch):
    outcome = tune(spec, tmp_path / "out", workers=1)
    trials = trials_in(tmp_path / "out")
    for name in ("mine", "sa"):
        assert 60 - 4 < sum(int(trial["runs"]) for trial in trials if trial["algorithm"] == name) <= 60
    assert {trial["runs"] for trial in trials if trial["state"] == "pruned"} == {"1", "2"}
    mine, annealing = tomllib.loads(outcome.study.read_text())["algorithms"]
    assert mine["settings"]["effort"] > 20
    assert 1 <= annealing["settings"]["hot"] <= 2
    assert outcome.summary.index("| effort") < outcome.summary.index("| idle")

    monkeypatch.setattr(report, "figures_of", lambda *scope: [])
    tested = mr.run_study(outcome.study, tmp_path / "tested", workers=1)
    assert (tested.ran, tested.failures) == (2, {})


def test_neither_workers_nor_an_interruption_shape_the_trials(spec, tmp_path):
    def interrupt(progress):
        if progress.done > 60:
            raise KeyboardInterrupt

    spec.write_text(SPEC.replace("runs = 60", "runs = 44"))
    whole = tune(spec, tmp_path / "whole", workers=1)
    with pytest.raises(KeyboardInterrupt):
        tune(spec, tmp_path / "broken", workers=1, callback=interrupt)
    kept = len(list(tmp_path.glob("broken/runs/*.json")))
    resumed = tune(spec, tmp_path / "broken", workers=2, backend="scoop")
    assert (resumed.reused, resumed.ran) == (kept, whole.ran - kept)
    assert trials_in(tmp_path / "broken") == trials_in(tmp_path / "whole")
    assert json.loads((tmp_path / "broken" / "trials.json").read_text())["format"] == "rcpsp-mr-tuning/1"


def test_values_that_fail_or_do_not_go_together_lose(spec, tmp_path):
    rules = "    assert effort < 30, 'too many'\ndef validate(effort, idle):\n    import rcpspmr_evo as mr\n"
    rules += "    if idle > 2: raise mr.InputError('too idle')\nsample.validate = validate\n"
    (spec.parent / "mine.py").write_text(MINE + rules)
    spec.write_text(SPEC.partition('[[algorithms]]\nalgorithm = "sa"')[0].replace('baseline = "sa"', ""))
    outcome = tune(spec, tmp_path / "out", workers=1)
    assert {"failed", "refused"} < {trial["state"] for trial in trials_in(tmp_path / "out")}
    settings = tomllib.loads(outcome.study.read_text())["algorithms"][0]["settings"]
    assert (settings["effort"] < 30, settings["idle"] <= 2, "too many" in outcome.report.read_text()) == (True,) * 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (", seed = 7", "", "'shape-021' is the test instance 'test'"),
        (", seed = 7", ", overhead = 3", "is the test instance"),
        ("runs = 60", "runs = 7", "give 8 at the very least"),
        ("runs = 60", "trials = 60", "tuning: unknown field 'trials'"),
        ("evaluations = 60", "generations = 60", "give time_limit or evaluations"),
        ('name = "mine"', "evaluations = 5", "the same budget"),
        ("settings.hot", "settings.hit", "did you mean 'hot'"),
        ("low = 1, high = 2", "low = 0, high = 2", "hot: it cannot be 0"),
        ("low = 1, high = 2", "low = 2, high = 1", "low must be below high"),
        ("low = 1, high = 2", "low = 1", "needs numbers for low and high"),
        ("log = true", "lg = true", "did you mean 'log'"),
        ("low = 0.1", "low = 0", "low must be above 0"),
        ('"level"', '"levle"', "did you mean 'level'"),
        (', "level"', "", "two or more"),
        ("indpb", "indbp", "cannot be called like that"),
    ],
)
def test_the_whole_file_is_validated_before_anything_runs(spec, tmp_path, old, new, message):
    spec.write_text(SPEC.replace(old, new))
    with pytest.raises(mr.InputError, match=rf"study\.toml: .*{message}"):
        tune(spec, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_file_with_ranges_is_no_study_yet(spec, tmp_path):
    with pytest.raises(mr.InputError, match="give it to rcpspmr tune"):
        mr.run_study(spec, tmp_path / "out")


def test_without_optuna_one_line_says_what_to_install(spec, tmp_path):
    hidden = "import sys; sys.modules['optuna'] = None; from rcpspmr_evo.cli import main; main()"
    done = run(sys.executable, "-c", hidden, "tune", spec, "--output", tmp_path / "out")
    assert (done.returncode, done.stderr.count("\n"), "rcpspmr-evo[tuning]" in done.stderr) == (2, 1, True)


def test_the_shipped_tuned_values_lie_in_the_shipped_ranges():
    tuned = {
        entry.get("name"): entry for entry in tomllib.loads((ROOT / "experiments/tuned.toml").read_text())["algorithms"]
    }
    for candidate in plan_tuning(ROOT / "experiments/tuning.toml", None).candidates:
        entry = tuned[candidate.name]
        for (owner, key), values in candidate.ranges.items():
            value = (entry["settings"] if owner == "settings" else entry["operators"][owner])[key]
            assert min(values.ends) <= value <= max(values.ends)
