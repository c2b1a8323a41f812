"""The report, on made-up results whose right reading is known."""

import csv
import math

import pytest
import samples

import rcpspmr_evo as mr
from rcpspmr_evo.model.result import Cost, Improvement, Solution
from rcpspmr_evo.study import report, tables
from rcpspmr_evo.study.figures import figures_of
from rcpspmr_evo.study.figures.standings import undivided_groups
from rcpspmr_evo.study.findings import Findings, Outcome, Standard
from rcpspmr_evo.study.plan import plan_study
from rcpspmr_evo.study.statistics import critical_difference, fewest_pairs, holm, margin, wilcoxon
from rcpspmr_evo.study.store import Finished, versions


class MadeUp:
    """A study of one seed, in which `answers[name][k]` is what that contender found on the k-th instance."""

    def __init__(self, folder, answers, top="", listed=None, stated=lambda run: versions()):
        (folder / "data").mkdir()
        for number in range(len(next(iter(answers.values())))):
            instance = mr.Instance(activities=[mr.Activity("a", [mr.Mode(duration=number + 1)])], overhead=1)
            mr.write(instance, folder / "data" / f"{number}.json")
        for name, text in (listed or {}).items():
            (folder / "data" / name).write_text(text)
        entries = [
            f'{{ name = "{name}", algorithm = "sa", settings.steps = {n} }}' for n, name in enumerate(answers, 1)
        ]
        spec = f'seeds = 1\nevaluations = 9\ninstances = ["data"]\nalgorithms = [{", ".join(entries)}]\n{top}'
        (folder / "s.toml").write_text(spec)
        self.folder, self.study = folder, plan_study(folder / "s.toml", None)
        self.finished = {
            run.key: Finished(result_of(answers[run.contender.name][int(run.case.name)]), stated(run))
            for run in self.study.runs
        }
        self.findings = Findings(self.study, self.finished)

    def summary(self, *columns):
        table = tables.summary(self.findings)
        rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        return {row["Algorithm"]: tuple(row[column] for column in columns) for row in rows}

    def verdict(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(report, "figures_of", lambda *scope: [])
            return report.write_report(self.study, self.finished, {}, self.folder)[1]

    def tests(self):
        self.verdict()
        return [line for line in (self.folder / "tables" / "wilcoxon.md").read_text().splitlines() if "| all" in line]


def result_of(answer):
    if isinstance(answer, mr.Result):
        return answer
    if isinstance(answer, str):
        return mr.Result(status=answer)
    return mr.Result(total_cost=answer, makespan=1, evaluations=9, history=[Improvement(0.1, 5, answer)])


THREE = {"bad": [120 + k for k in range(8)], "good": [100] * 8, "mixed": [99, 101] * 4}


def test_the_verdict_says_only_what_the_tests_allow(tmp_path):
    made = MadeUp(tmp_path, THREE)
    assert list(made.summary()) == ["mixed", "good", "bad"]
    assert "mixed is significantly better than bad; it shows no clear difference from good." in made.verdict()
    assert "Note" not in made.verdict()
    assert len(made.tests()) == 3


def test_a_baseline_is_tested_against_each_other_once(tmp_path):
    made = MadeUp(tmp_path, {f"c{k}": [100 + k + place for place in range(10)] for k in range(16)}, 'baseline = "c1"')
    assert len(made.tests()) == 15
    assert "The baseline, c1, is significantly worse than c0; it is significantly better than c2, " in made.verdict()


def test_too_few_instances_are_called_so(tmp_path):
    assert (
        "No difference can be significant with 3 instances: use 6"
        in MadeUp(tmp_path, {"a": [1, 2, 3], "b": [4, 5, 6]}).verdict()
    )


def test_failing_on_the_hard_instances_is_no_way_to_come_first(tmp_path):
    made = MadeUp(tmp_path, {"fragile": [100, 100], "sound": [101, 100]})
    del made.finished[next(run.key for run in made.study.runs if str(run).startswith("fragile on 1"))]
    assert "sound is first" in made.verdict()
    findings = Findings(made.study, made.finished)
    lines = dict(figures_of(findings, "all", findings.groups["all"]))["profile"].axes[0].lines
    assert [line.get_ydata()[-1] for line in lines[2:]] == [100, 50]


def test_an_infinite_objective_is_no_answer():
    standard = Standard(5, 5, 5, None, False, False)
    assert not Outcome(None, result_of(100), {}, standard, math.inf).answered


def test_contenders_that_say_nothing_are_named(tmp_path):
    idle = mr.Result(status="unknown", stopped_by="algorithm")
    verdict = MadeUp(tmp_path, {"a": [1, 2], "twin": [1, 2], "b": [1, 3], "idle": [idle] * 2}).verdict()
    assert "the same course in every run (a and twin)." in verdict
    assert "Note: idle handed in nothing" in verdict


def test_negative_costs_and_bounds(tmp_path):
    made = MadeUp(
        tmp_path, {"dear": [-150], "cheap": [-200]}, listed={"bounds.csv": "instance,lower,upper\n0.json,-250,-200"}
    )
    assert list(made.summary("Gap %", "Above bound %", "At best %").items()) == [
        ("cheap", (0, 20, 100)),
        ("dear", (25, 40, 0)),
    ]
    assert "Note" not in made.verdict()


def test_a_best_cost_of_zero_still_tells_contenders_apart(tmp_path):
    made = MadeUp(tmp_path, {"far": [8] * 7, "near": [2] * 7, "zero": [0] * 7})
    assert made.summary("Gap %", "Above bound %") == {"zero": (0, None), "near": (25, None), "far": (100, None)}
    assert all("| 7/0/0" in line for line in made.tests())


def test_gaps_where_no_best_cost_is_listed(tmp_path):
    bounds = {"bounds.csv": "instance,lower,upper\n0.json,80,\n1.json,0,\n2.json,0,50"}
    made = MadeUp(tmp_path, {"a": [100, 60, 55]}, listed=bounds)
    made.verdict()
    with open(tmp_path / "results.csv", encoding="utf-8-sig") as file:
        gaps = [(float(row["gap_to"]), float(row["gap_percent"])) for row in csv.DictReader(file)]
    assert gaps == [(80, 25), (60, 0), (50, 10)]
    assert made.summary("Above bound %") == {"a": (25,)}


def test_a_proof_is_the_right_answer_on_an_infeasible_instance(tmp_path):
    answers = {
        "silent": ["unknown", 10, "unknown"],
        "prover": ["infeasible", 11, "infeasible"],
        "lost": ["unknown"] * 3,
    }
    made = MadeUp(tmp_path, answers, listed={"infeasible.txt": "0.json\n"})
    shares = made.summary("Feasible %", "Proved infeasible %", "Gap %")
    assert list(shares.items()) == [("prover", (100, 100, 10)), ("silent", (100, 0, 0)), ("lost", (0, 0, None))]


def test_answers_that_contradict_the_listing_are_named(tmp_path):
    listed = {"infeasible.txt": "0.json", "bounds.csv": "instance,lower,upper\n1.json,5,6\n2.json,5,6"}
    verdict = MadeUp(tmp_path, {"a": [3, "infeasible", 4]}, listed=listed).verdict()
    assert all(text in verdict for text in ("none is said to exist", "says infeasible", "listed bound is 5"))


def test_mixed_versions_are_named_even_where_a_run_states_none(tmp_path):
    made = MadeUp(tmp_path, THREE, stated=lambda run: {} if run.contender.name == "bad" else {"deap": "1.4"})
    assert "different versions (deap: 1.4 in 16 runs and not stated in 8 runs)" in made.verdict()


def test_hypervolumes_of_known_fronts(tmp_path):
    def front(*points):
        solutions = [Solution(total_cost=x + y, makespan=x, cost=Cost(x, y, 0)) for x, y in points]
        return mr.Result(total_cost=30, makespan=10, front=solutions)

    answers = {"ends": [front((10, 30), (20, 10))], "middle": [front((15, 20))], "none": ["unknown"]}
    found = MadeUp(tmp_path, answers, 'measure = "hypervolume"').summary("Hypervolume", "Gap %")
    # Scaled, the points are (0, 1), (1, 0) and (0.5, 0.5), and all three dominate 0.46 below (1.1, 1.1).
    assert list(found) == ["middle", "ends", "none"]
    assert [*found["middle"], *found["ends"]] == pytest.approx([0.36, 100 * 0.1 / 0.46, 0.21, 100 * 0.25 / 0.46])


def test_curves_keep_their_room_beside_twenty_long_names(tmp_path):
    answers = {f"a long name for a mutation, with the rate {k}": [100 + k, 90 + k] for k in range(20)}
    findings = MadeUp(tmp_path, answers).findings
    figure = dict(figures_of(findings, "all", findings.groups["all"]))["convergence"]
    figure.draw_without_rendering()
    axes, legend = figure.axes[0].get_window_extent(), figure.legends[0].get_window_extent()
    assert (axes.width > 0.85 * figure.bbox.width, axes.height > 3 * figure.dpi) == (True, True)
    assert (legend.x0 >= 0, legend.overlaps(axes)) == (True, False)


def test_the_files_of_a_collection(tmp_path):
    (tmp_path / "data").mkdir()
    for name, text in {"a.fjs": samples.FJSP, "infeasible.txt": "", "Makefile": "all:\n", "notes.md": "x"}.items():
        (tmp_path / "data" / name).write_text(text)
    (tmp_path / "s.toml").write_text('seeds = 1\nevaluations = 9\ninstances = ["data"]\nalgorithms = ["sa"]')
    assert [run.case.name for run in plan_study(tmp_path / "s.toml", None).runs] == ["a"]


def test_critical_differences_of_demsars_example():
    # Four classifiers on 14 data sets: 1.25 for Nemenyi's test, and 1.16 for that of Bonferroni and Dunn.
    found = critical_difference(4, 14), critical_difference(4, 14, against_one=True)
    assert found == pytest.approx((1.25, 1.16), abs=0.01)
    assert undivided_groups([1, 1.5, 2.2, 2.4, 5], 1) == [(0, 1), (1, 3)]


def test_an_interval():
    assert margin([1, 2, 3]) == pytest.approx(4.3027 / math.sqrt(3), rel=1e-4)
    assert margin([1]) is None


@pytest.mark.parametrize("tests", [1, 3, 15, 120])
def test_the_fewest_pairs_that_can_be_significant(tests):
    def least_p(pairs):
        return holm([wilcoxon([0] * pairs, range(1, pairs + 1)).p] * tests)[0]

    assert least_p(fewest_pairs(tests)) < 0.05 <= least_p(fewest_pairs(tests) - 1)
