"""What an algorithm of one's own can do, and that the built-in ones need no more."""

import ast
import dataclasses
import math
import runpy
import shutil
from functools import partial

import pytest
from deap import tools
from support import ROOT, project, task

import rcpspmr_evo as mr
from rcpspmr_evo import plugin

PACKAGE = ROOT / "rcpspmr_evo"
# Each works round something for which a dependency has no public way.
WORKAROUNDS = {"jit", "parallel/secure.py", "parallel/cluster.py", "parallel/worker.py", "swarm/quiet.py"}
PUBLIC_DESPITE_THEIR_NAMES = {"_replace", "_asdict", "_fields", "_make", "_exit"}


def test_no_module_reads_another_objects_underscored_members():
    reaches = [
        f"{path.relative_to(PACKAGE)}:{node.lineno} {node.attr}"
        for path in PACKAGE.rglob("*.py")
        if not WORKAROUNDS & {path.parent.name, path.relative_to(PACKAGE).as_posix()}
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and node.attr not in PUBLIC_DESPITE_THEIR_NAMES
        and ast.unparse(node.value) not in ("self", "cls", "super()")
    ]
    assert reaches == []


@pytest.mark.parametrize("name", ["ga_mr", "pso_mr", "sa", "tabu", "aco", "nsga2", "islands"])
def test_a_built_in_algorithm_runs_from_a_copy(medium, name, tmp_path):
    path = shutil.copy(PACKAGE / "algorithms" / f"{name}.py", tmp_path)
    for node in ast.walk(ast.parse((tmp_path / f"{name}.py").read_text())):
        # islands builds on ga_mr
        if isinstance(node, ast.ImportFrom) and "rcpspmr_evo" in node.module and "ga_mr" not in node.module:
            public = {"rcpspmr_evo.plugin": plugin, "rcpspmr_evo.operators": mr.operators}[node.module]
            assert {alias.name for alias in node.names} <= set(public.__all__)
    copied, original = (
        mr.solve(medium, algorithm, evaluations=800, seed=1)
        for algorithm in (runpy.run_path(path)[name], name.replace("_", "-"))
    )
    assert copied.schedule == original.schedule


def test_an_offered_schedule_and_bound_make_a_proof(footbridge):
    best = mr.solve(footbridge, "ga-mr", evaluations=1000, seed=1)

    def oracle(search):
        search.stop_at_proof = True
        assert search.offer(best)
        search.offer_bound(144)
        assert not search.next_generation()

    result = mr.solve(footbridge, oracle, time_limit=60)
    assert (result.status, result.stopped_by, result.lower_bound, result.total_cost) == ("optimal", "proof", 144, 144)
    with pytest.raises(mr.RunError, match="above the cost"):
        mr.solve(footbridge, lambda search: (search.offer(best), search.offer_bound(145)))
    with pytest.raises(mr.RunError, match="has a schedule"):
        mr.solve(footbridge, lambda search: (search.offer(best), search.declare_infeasible("no crane")))
    result = mr.solve(footbridge, lambda search: search.declare_infeasible("no crane"))
    assert (result.status, result.violations, result.lower_bound) == ("infeasible", ["no crane"], None)


@pytest.fixture
def punctual(monkeypatch):
    """A task that should end on day 50, that schedule, and a decoder that is made never to find it."""
    instance = dataclasses.replace(project(task("a", 3, due=50, early=2, late=2)), overhead=0)
    row = mr.ScheduledActivity(activity="a", resource="crew", start=47, finish=50)
    monkeypatch.setattr("rcpspmr_evo.evaluation.evaluator.Evaluator.measure", lambda self, individual: [94.0, 3, 0])
    return instance, mr.Result(schedule=[row], makespan=50, total_cost=0)


def test_a_timed_plan_outlasts_dearer_individuals_and_a_checkpoint(punctual, tmp_path):
    instance, on_time = punctual

    def idle(search):
        search.initial_population(2)
        while search.next_generation():
            assert search.record.plan is not None

    for start in (on_time, None):
        result = mr.solve(instance, idle, start=start, generations=2, checkpoint=tmp_path / "saved")
        assert (result.total_cost, result.schedule[0].start) == (0, 47)


def test_lanes_report_to_the_search(footbridge):
    best = mr.solve(footbridge, "ga-mr", evaluations=1000, seed=1)

    @plugin.Traits(uses_threads=True)
    def two_lanes(search):
        search.initial_population(1)
        found = search.evaluator.plan(search.toolbox.encode(best))
        steps = [plugin.LaneStep("finder", 10, found), plugin.LaneStep("prover", bound=144 / search.project.money)]
        plugin.LaneRunner(search).run([(step for step in [each]) for each in steps])
        assert (search.workers, search.pool.size) == (2, 1)

    result = mr.solve(footbridge, two_lanes, workers=2, seed=1)
    assert (result.status, result.evaluations, list(result.operators)) == ("optimal", 12, ["finder", "prover"])


def test_uses_threads_as_a_plain_attribute_starts_no_processes(footbridge):
    def threaded(search):
        sizes.append((search.workers, search.pool.size))

    sizes, threaded.uses_threads = [], True
    mr.solve(footbridge, threaded, workers=3)
    assert sizes == [(3, 1)]


@pytest.mark.parametrize("excess", [-1e-8, 1e-8])
def test_a_bound_within_the_tolerance_proves_a_negative_cost(excess):
    instance = dataclasses.replace(project(task("a", 3, payment=100)), overhead=0, discount=0.1, deadline=3)

    def prover(search):
        search.initial_population(1)
        search.offer_bound(-100 / 1.1**3 + excess)

    result = mr.solve(instance, prover, seed=1)
    assert result.status == "optimal"
    assert result.lower_bound <= result.total_cost < 0
    assert math.isclose(result.lower_bound, result.total_cost)


def test_a_failed_checkpoint_write_loses_no_result(footbridge, tmp_path):
    (folder := tmp_path / "gone").mkdir()
    remove = [lambda news: shutil.rmtree(folder, ignore_errors=True)]
    with pytest.warns(UserWarning, match="checkpoint is not up to date") as caught:
        result = mr.solve(footbridge, "ga-mr", evaluations=1000, seed=1, checkpoint=folder / "saved", callbacks=remove)
    assert (result.total_cost, result.evaluations, len(caught)) == (144, 1000, 1)


def test_a_checkpoint_refuses_another_exact_model(footbridge, tmp_path):
    def solve(earliest_end):
        model = mr.ExactModel(footbridge, horizon=60)
        model.cp.add(model.finish(footbridge.activities[0].id) >= earliest_end)
        return mr.solve(footbridge, "exact", settings={"model": model}, checkpoint=tmp_path / "saved", workers=1)

    assert solve(30).total_cost == solve(30).total_cost > 144
    with pytest.raises(mr.InputError, match="another ExactModel"):
        solve(0)


def test_a_released_checkpoint_with_replaced_operators_resumes(footbridge, tmp_path):
    toolbox = mr.make_toolbox(
        footbridge, objective=partial(lambda result, factor: factor * result.total_cost, factor=2)
    )
    toolbox.register("mate", mr.operators.on_part, "main", tools.cxOrdered)
    toolbox.register("mutate", toolbox.improve, effort=10)
    toolbox.register("neighbour", toolbox.neighbour)
    toolbox.register("select", mr.operators.sel_roulette)
    path = shutil.copy(ROOT / "tests" / "stored" / "1" / "checkpoint-replaced.json", tmp_path)
    with pytest.warns(UserWarning, match="neighbour"):
        result = mr.solve(
            footbridge, "ga-mr", toolbox=toolbox, generations=2, checkpoint=path, settings={"population": 4}
        )
    assert (result.seed, result.objective) == (7, 288)
