import csv
import json
import math
import os
import signal
import sys

import numpy as np
import pytest
import samples
from support import ROOT, cli, run, start_cli, wait_until

import rcpspmr_evo as mr
from rcpspmr_evo.study import report
from rcpspmr_evo.study.plan import plan_study
from rcpspmr_evo.study.statistics import friedman, holm, wilcoxon

SPEC = """
seeds = 2
evaluations = 500
instances = [{ generate = ["021", "022"] }]
[[algorithms]]
algorithm = "ga-mr"
settings.pairs = [2, 5]
[[algorithms]]
name = "mine"
algorithm = "ga-mr"
operators.mutate = { function = "mine.py:shuffle", times = 2 }
operators.mate = { function = "deap.tools:cxOrdered", part = "main" }
"""
MINE = "def shuffle(individual, rng, times):\n    rng.shuffle(individual.main)\n    return (individual,)\n"


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    (path := tmp_path / "study.toml").write_text(SPEC)
    return path


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(report, "figures_of", lambda *scope: [])


def rows_of(folder):
    with open(folder / "results.csv", encoding="utf-8-sig") as file:
        return [{key: value for key, value in row.items() if "seconds" not in key} for row in csv.DictReader(file)]


def test_only_what_is_missing_or_changed_runs(spec, tmp_path, no_figures):
    def ran():
        return mr.run_study(spec, tmp_path / "out", workers=1).ran

    assert (ran(), ran()) == (12, 0)
    stored = sorted((tmp_path / "out" / "runs").iterdir())
    document = json.loads(stored[0].read_text())
    assert all(document[field] for field in ("schedule", "seed", "settings", "history"))
    assert "deap" in document["run"]["versions"]
    stored[0].write_text("{ cut off")
    assert ran() == 1
    (tmp_path / "mine.py").write_text(MINE.replace(".main", ".flex"))
    assert ran() == 4
    for old, new, expected in (
        ("seeds = 2", "seeds = 3", 6),
        ("[2, 5]", "[2, 6]", 4),
        ("= 500", "= 501", 12),
        ('"mine"', '"ours"', 0),
    ):
        spec.write_text(SPEC.replace(old, new))
        assert ran() == expected
        assert len(rows_of(tmp_path / "out")) == (18 if "seeds" in old else 12)


@pytest.mark.parametrize("line", ["from knobs.rates import RATE", "def later():\n    import knobs"])
def test_an_edit_to_an_imported_file_repeats_the_runs(spec, tmp_path, no_figures, line):
    (tmp_path / "knobs").mkdir()
    (tmp_path / "knobs" / "__init__.py").write_text("from . import rates")
    (tmp_path / "mine.py").write_text(f"{line}\n{MINE}")
    spec.write_text(SPEC.replace("= 500", "= 5").replace("seeds = 2", "seeds = 1"))
    ran = []
    for rate in (1, 1, 2):
        (tmp_path / "knobs" / "rates.py").write_text(f"RATE = {rate}")
        ran.append(mr.run_study(spec, tmp_path / "out", workers=1).ran)
    assert ran == [6, 0, 2]


def test_an_edit_to_an_imported_file_reaches_a_running_process(spec, tmp_path):
    (tmp_path / "mine.py").write_text("from dial import TURN\nshuffle = lambda individual, times: TURN")
    for turn in (1, 22):
        (tmp_path / "dial.py").write_text(f"TURN = {turn}")
        assert plan_study(spec, None).runs[-1].contender.operators["mutate"](None) == turn


def test_one_objective_may_be_spelt_in_two_ways(spec):
    first = '{ algorithm = "sa", objective = "builtins:id" }'
    second = '{ algorithm = "tabu", objective.function = "builtins:id", weights = [-1] }'
    spec.write_text(f'measure = "objective"\nalgorithms = [{first}, {second}]' + SPEC.partition("[[")[0])
    assert plan_study(spec, None).measure == "objective"


def test_results_do_not_depend_on_the_workers(spec, tmp_path, no_figures):
    for name, options in (
        ("one", {"workers": 1}),
        ("two", {"workers": 2}),
        ("scoop", {"workers": 2, "backend": "scoop"}),
    ):
        assert mr.run_study(spec, tmp_path / name, **options).failures == {}
    assert rows_of(tmp_path / "one") == rows_of(tmp_path / "two") == rows_of(tmp_path / "scoop")


def test_a_killed_study_resumes_to_the_results_of_an_unbroken_one(spec, tmp_path, no_figures):
    spec.write_text(SPEC.replace("= 500", "= 6000"))
    arguments = ["experiment", spec, "--output", tmp_path / "broken", "--workers", 2]
    process = start_cli(*arguments)
    wait_until(lambda: len(list(tmp_path.glob("broken/runs/*.json"))) >= 2)
    os.kill(process.pid, signal.SIGKILL)
    process.communicate(timeout=60)  # returns only when the workers, which share its pipes, have ended too
    kept = len(list(tmp_path.glob("broken/runs/*.json")))
    assert kept < 12
    assert f"{12 - kept} runs done now, {kept} kept" in cli(*arguments).stdout
    mr.run_study(spec, tmp_path / "whole", workers=1)
    assert rows_of(tmp_path / "broken") == rows_of(tmp_path / "whole")


def test_a_failing_run_is_reported_and_the_rest_go_on(spec, tmp_path, no_figures):
    (tmp_path / "mine.py").write_text("def shuffle(individual, times):\n    raise ValueError('<no luck>')\n")
    outcome = mr.run_study(spec, tmp_path / "out", workers=1)
    assert (outcome.ran, len(outcome.failures)) == (8, 4)
    assert "line 2, in shuffle" in outcome.failures["mine on shape-021, seed 1"]
    assert "&lt;no luck&gt;" in outcome.report.read_text()


def test_the_report_on_a_folder_with_bounds(tmp_path):
    (tmp_path / "data" / "sub").mkdir(parents=True)
    (tmp_path / "data" / "sub" / "a_1.fjs").write_text(samples.FJSP)
    (tmp_path / "data" / "b.rcp").write_text(samples.PATTERSON)
    (tmp_path / "data" / "bounds.csv").write_text("Instance;Lower;Upper\nsub/a_1.fjs;2,5;4\n;;\nb.rcp;5;\n")
    spec = 'seeds = 2\nevaluations = 300\ninstances = ["data"]\n'
    spec += 'algorithms = ["sa", "tabu", {name = "=<i>$x_$|", algorithm = "auto"}]'
    (tmp_path / "s.toml").write_text(spec)
    page = mr.run_study(tmp_path / "s.toml", out := tmp_path / "out", workers=1).report.read_text()
    assert {(row["instance"], float(row["gap_percent"])) for row in rows_of(out)} == {("sub/a_1", 25), ("b", 0)}
    assert "'=<i>$x_$|" in {row["algorithm"] for row in rows_of(out)}
    assert (page.count('src="data:image/png'), page.count(" src="), "<i>" in page) == (7, 7, False)
    assert r"=\textless{}i\textgreater{}\$x\_\$\textbar{}" in (out / "tables" / "summary.tex").read_text()
    assert r"=\<i\>\$x\_\$\|" in (out / "tables" / "friedman.md").read_text()
    assert len(list((out / "figures").glob("*.pdf"))) == 7


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds", "seds", "did you mean 'seeds'"),
        ("seeds = 2", "seeds = [1, 1]", "seeds"),
        ("seeds = 2", "seeds = ", "not valid TOML.*line 2"),
        ("evaluations = 500", "", "no budget"),
        ("= 500", "= 0", "evaluations must be"),
        ('"022"', '"8.2.3.1.1"', "instances, entry 1: .*impossible"),
        ('generate = ["021", "022"]', 'path = "nowhere"', "no instance file"),
        ("pairs", "pears", "algorithms, entry 1: .*did you mean 'pairs'"),
        ("[2, 5]", "[2, 0]", "pairs cannot be 0"),
        ("operators.mutate", "operators.mutation", "did you mean 'mutate'"),
        (":shuffle", ":shufle", "did you mean 'shuffle'"),
        ("mine.py", "yours.py", "yours.py: cannot read"),
        ("times = 2", "time = 2", "cannot be called like that"),
        ('"main"', '"mian"', "did you mean 'main'"),
        ('name = "mine"', 'name = "ga-mr pairs=2"', "stands twice"),
        ("seeds = 2", 'baseline = "mien"', "baseline: .*did you mean 'mine'"),
        ("seeds = 2", 'measure = "objective"', "needs an objective"),
        ("times = 2", "times = []", "mutate.times: the list of values is empty"),
        ('"main"', '["main", "flx"]', "did you mean 'flex'"),
        ('name = "mine"', "weights = [-1, -1]", "weights are for"),
    ],
)
def test_the_whole_spec_is_validated_before_anything_runs(spec, tmp_path, old, new, message):
    spec.write_text(SPEC.replace(old, new))
    with pytest.raises(mr.InputError, match=rf"study\.toml: .*{message}"):
        mr.run_study(spec, tmp_path / "out")
    assert not (tmp_path / "out").exists()


STUDIES = sorted(path for path in (ROOT / "experiments").glob("*.toml") if "[tuning]" not in path.read_text())


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_each_shipped_study_plans_and_each_of_its_contenders_runs(path, tmp_path):
    folders = "brandimarte hurink_edata hurink_vdata dauzere"
    others = "psplib-mm aslib mmlib50 mmlib100 imopse/d36 rg300 mplib taillard behnke ipps rcpsp-max setups"
    others += " investment due-dates"
    for folder in [*(f"fjsp/{name}" for name in folders.split()), *others.split()]:
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / f"{folder[-3:]}.fjs").write_text(samples.FJSP)
    for folder in ("j30", "j60", "j120"):
        (tmp_path / "psplib" / folder).mkdir(parents=True)
        (tmp_path / "psplib" / folder / "p.mm").write_text(samples.PSPLIB)
    for name in ("rcpsp-mr", "instances"):
        (tmp_path / name).symlink_to(ROOT / "experiments" / "instances")
    for planned in {each.contender.name: each for each in reversed(plan_study(path, tmp_path).runs)}.values():
        contender, instance = planned.contender, planned.case.instance
        if contender.name == "PyJobShop":
            pytest.importorskip("pyjobshop")
        budget = {"time_limit": 30} if "time_limit" in planned.limits else {"evaluations": 600}
        small = instance if contender.name == "PyJobShop" else mr.generate("003")
        assert mr.solve(
            small,
            contender.algorithm,
            settings=contender.settings,
            toolbox=contender.toolbox(small),
            target=1e9,
            **budget,
        ).feasible


def test_the_report_names_an_ignored_operator_and_counts_what_improve_decodes(spec, tmp_path, no_figures):
    (tmp_path / "mine.py").write_text(
        "def polish(individual, toolbox):\n    return toolbox.improve(individual, effort=20)\n"
    )
    hybrid = '{ name = "hybrid", algorithm = "sa", operators.neighbour = "mine.py:polish" }'
    idle = '{ name = "idle", algorithm = "tabu", operators.mate = "deap.tools:cxTwoPoint" }'
    spec.write_text(
        f'seeds = 1\nevaluations = 40\ninstances = [{{ generate = "021" }}]\nalgorithms = [{hybrid}, {idle}]'
    )
    with pytest.warns(UserWarning, match="never calls mate"):
        outcome = mr.run_study(spec, tmp_path / "out", workers=1)
    decodes = {row["algorithm"]: int(row["improve_decodes"]) for row in rows_of(tmp_path / "out")}
    assert (decodes["hybrid"] > 40, decodes["idle"], "Decoded by improve" in outcome.summary) == (True, 0, True)
    assert "tabu never called the operator mate of idle" in outcome.report.read_text()
    assert "that improve decodes for hybrid" in outcome.verdict


@pytest.mark.parametrize(("values", "weights"), [("-r.makespan", "[1]"), ("r.makespan, -r.direct_cost", "[-1, 1]")])
def test_a_study_by_ones_own_objective(spec, tmp_path, no_figures, values, weights):
    (tmp_path / "mine.py").write_text(f"def aim(r):\n    return {values}\n")
    text = 'seeds = 1\ninstances = [{ generate = "028" }]\n' + 'measure = "objective"\n' * (weights == "[1]")
    for name, evaluations in (("brief", 3), ("long", 300)):
        text += f'[[algorithms]]\nname = "{name}"\nalgorithm = "ga-mr"\nevaluations = {evaluations}\n'
        text += f'objective = "mine.py:aim"\nweights = {weights}\n'
    spec.write_text(text)
    fresh, again = (mr.run_study(spec, tmp_path / "out", workers=1) for _ in range(2))
    assert ("long is first" in fresh.verdict, "hypervolume" in fresh.verdict) == (True, "," in weights)
    assert (again.ran, again.summary) == (0, fresh.summary)
    brief, long = (float(row["gap_percent"]) for row in rows_of(tmp_path / "out"))
    assert brief > long == 0


def test_a_list_for_a_keyword_makes_a_grid_unless_the_function_takes_a_sequence(spec, tmp_path):
    def times(listed, declared="times"):
        (tmp_path / "mine.py").write_text(MINE.replace("times", declared))
        spec.write_text(SPEC.replace("times = 2", f"times = {listed}"))
        mine = (each.contender for each in plan_study(spec, None).runs if "mutate" in each.contender.operators)
        return {contender.name: contender.operators["mutate"].keywords["times"] for contender in mine}

    assert times("[1, 2]") == {"mine times=1": 1, "mine times=2": 2}
    assert times("[[1, 2]]") == {"mine times=[1, 2]": [1, 2]}
    assert times("[1, 2]", "times: list[int]") == times("[1, 2]", "times=()") == {"mine": [1, 2]}


def test_a_folder_of_the_first_release_keeps_its_lists_whole(spec, tmp_path, no_figures):
    spec.write_text(SPEC.replace("times = 2", "times = [[1, 2]]"))
    mr.run_study(spec, tmp_path / "out", workers=1)
    for path in (tmp_path / "out" / "runs").iterdir():
        path.write_text(path.read_text().replace("rcpspmr-evo source", "other"))
    spec.write_text(SPEC.replace("times = 2", "times = [1, 2]"))
    with pytest.warns(UserWarning, match="makes no grid here"):
        assert mr.run_study(spec, tmp_path / "out", workers=1).ran == 0


def test_the_digests_of_the_first_release_outlive_a_new_setting(tmp_path, monkeypatch):
    def keys(algorithms):
        (tmp_path / "s.toml").write_text(
            f'seeds = 1\nevaluations = 50\ninstances = ["instance.json"]\nalgorithms = {algorithms}'
        )
        return [each.key[:8] for each in plan_study(tmp_path / "s.toml", ROOT / "tests/stored/1/study").runs]

    released = {
        "auto": "b6e0e70c",
        "ga-mr": "0213fe93",
        "pso-mr": "395edea8",
        "exact": "29937dc3",
        "islands": "fb388f39",
        "sa": "85d43555",
        "tabu": "d8feb35d",
        "aco": "ebb741a5",
        "nsga2": "b8ff56a9",
    }
    assert keys(list(released)) == list(released.values())

    def sa(search, *, hot=0.5, reheats=0, cold=0.03, steps=256):
        pass

    monkeypatch.setattr("rcpspmr_evo.algorithms.sa.sa", sa)
    old, new = keys('[{ algorithm = "sa", settings.reheats = [0, 1] }]')
    assert old == released["sa"] != new


@pytest.mark.parametrize("order", ["study import", "import study"])
def test_a_cached_numba_operator_serves_a_study_and_an_import(tmp_path, order):
    (tmp_path / "fast.py").write_text("import numba\n@numba.njit(cache=True)\ndef twice(x):\n    return 2 * x\n")
    loaders = {
        "study": f"from rcpspmr_evo.study.user_code import *; f, _ = UserCode(Path()).load('{tmp_path}/fast.py:twice')",
        # By another name than the study could guess.
        "import": f"import sys; sys.path.append({str(tmp_path.parent)!r}); from {tmp_path.name}.fast import twice as f",
    }
    for way in order.split():
        done = run(sys.executable, "-c", f"{loaders[way]}; print(f(21))")
        assert done.stdout == "42\n", done.stderr


def test_wilcoxon_on_darwins_maize():
    # Differences in height, as analysed by Fisher: the negative ranks are 10 and 14, and the exact p is 0.04126.
    test = wilcoxon([0] * 15, [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75])
    assert test == pytest.approx((13, 0, 2, 0.041259765625, (96 - 24) / 120))


def test_wilcoxon_with_ties_and_missing_schedules():
    assert wilcoxon([1, 2, math.inf], [1, 2, math.inf]) == (0, 3, 0, 1, 0)
    assert wilcoxon([1, 1, 1, 1, 1, 1], [2, 3, 4, 5, 6, math.inf]) == pytest.approx((6, 0, 0, 2 / 2**6, 1))


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


def test_friedman():
    ranks, p = friedman(np.array([[1, 2, 3], [1, 3, 2], [5, 6, 7], [0, 8, 9]]))
    # 12 / (4 x 3 x 4) x (16 + 81 + 121) - 3 x 4 x 4 = 6.5, on two degrees of freedom
    assert (ranks.tolist(), p) == ([1, 2.25, 2.75], pytest.approx(math.exp(-6.5 / 2)))
    assert friedman(np.ones((3, 3)))[1] == 1
