import dataclasses
import datetime
import json

import pytest
from support import INSTANCES, ROOT, cli, project, task

import rcpspmr_evo as mr
from rcpspmr_evo.explanation import explain
from rcpspmr_evo.explanation.plan import explain_plan
from rcpspmr_evo.scheduling.partial_order import PartialOrder, laid_out, shifted
from rcpspmr_evo.scheduling.results import checked_plan
from rcpspmr_evo.scheduling.timetable import timetable_of

RULES = ROOT / "tests" / "data" / "rules"
MONDAY = mr.Calendar(datetime.date(2027, 3, 1))


def flexible(name, **routes):
    return mr.Activity(name, routes=[mr.Route(route, activities) for route, activities in routes.items()])


def analysed(instance):
    explanation = explain_plan(instance, mr.solve(instance, "exact"))
    chain = [(step.activity, step.cause) for step in explanation.critical_chain]
    return chain, {row.activity: row.float for row in explanation.floats}, explanation.resources


def clash(instance):
    explanation = explain(instance)
    assert (explanation.result.status, explanation.minimal) == ("infeasible", True)
    return {(limit.id, limit.field) for limit in explanation.conflict}


def test_every_route_has_its_best_cost_nested_ones_too():
    inner = flexible("inner", slow=[task("s", 9)], dear=[task("d", 1, rate=20)], late=[task("l", 3, deadline=2)])
    instance = project(flexible("outer", plain=[task("p", 4)], nested=[inner]))
    rows = {(row.activity, row.route): (row.status, row.total_cost, row.chosen) for row in explain(instance).routes}
    assert rows == {
        ("outer", "plain"): ("optimal", 4, True),
        ("outer", "nested"): ("optimal", 9, False),
        ("inner", "slow"): ("optimal", 9, False),
        ("inner", "dear"): ("optimal", 21, False),
        ("inner", "late"): ("infeasible", None, False),
    }


def test_a_proof_for_one_route_is_not_taken_for_the_whole_project(footbridge):
    from rcpspmr_evo.replanning import replan

    held = replan(footbridge, routes={"deck": "in situ"}).result
    costs = {row.route: row.total_cost for row in explain(footbridge, held).routes}
    assert (held.status, costs) == ("optimal", {"precast": 144, "in situ": held.total_cost})


def test_the_chain_runs_through_resources_and_floats_push_others_along():
    chain, floats, uses = analysed(
        project(
            task("a", 2, rate=5, deadline=2),
            task("b", 3, rate=1),
            task("c", 4, "other", after=[mr.Predecessor("b", 1, "SS")]),
            task("d", 1, None, after=["a"]),
            task("e", 1, None, after=["d"]),
        )
    )
    assert chain == [("a", "start"), ("b", "resource"), ("c", "link")]
    assert floats == {"a": 0, "b": 0, "c": 0, "d": 3, "e": 3}
    assert [dataclasses.astuple(use) for use in uses] == [("crew", 5, 7, 1, 13), ("other", 4, 7, 1, 0)]


def test_floats_know_days_off_set_ups_and_maximum_lags():
    oven = mr.Resource("oven", setups=[mr.Setup(from_="red", to="white", time=2, cost=3)])
    chain, floats, uses = analysed(
        project(
            task("red", 3, "oven", family="red", release=1, deadline=4),
            task("white", 4, "oven", family="white", release=1),
            task("part-time", 2),
            task("first", 1, None),
            task("tied", 1, None, after=[mr.Predecessor("first", max_lag=0)]),
            resources=[mr.Resource("crew", days=["Mon", "Tue", "Wed"]), oven],
            calendar=MONDAY,
        )
    )
    assert chain == [("red", "release"), ("white", "setup")]
    assert floats == {"red": 0, "white": 0, "part-time": 6, "first": 8, "tied": 8}
    assert [(use.available, use.cost) for use in uses] == [(6, 0), (10, 3)]


@pytest.mark.parametrize("path", sorted((RULES / "optimal").glob("*.json")), ids=lambda path: path.stem)
def test_each_float_can_be_used_under_all_rules(path):
    instance, result = mr.read(RULES / path.name), mr.read_result(path)
    flat, plan = laid_out(instance, result)
    times = timetable_of(flat, plan)
    network = PartialOrder(flat, times)
    assert all(latest >= piece.start for latest, piece in zip(network.latest_starts(), network.pieces, strict=True))
    explanation = explain_plan(instance, result)
    assert explanation.critical_chain[-1].finish == result.makespan
    for slack in explanation.floats:
        wanted = dict(enumerate(times.start[: len(flat.nodes.fixed)]))
        wanted[flat.nodes.index[slack.activity]] = flat.grid.ticks(slack.latest_start)
        slipped = checked_plan(flat, shifted(flat, plan, wanted))
        start = next(row.start for row in slipped.schedule if row.activity == slack.activity)
        assert (start, slipped.makespan) == (slack.latest_start, result.makespan)
    assert checked_plan(flat, shifted(flat, plan, {})).makespan <= result.makespan


def test_only_the_limits_that_clash_are_named():
    idle = task("idle", 1, "other", release=1, deadline=50)
    assert clash(project(task("a", 3, deadline=4), task("b", 3, deadline=5), idle)) == {
        ("a", "deadline"),
        ("b", "deadline"),
        ("crew", "capacity"),
    }
    ways = flexible("way", quick=[task("q", 1, materials={"steel": 5})], slow=[task("s", 9)])
    materials = [mr.Material("steel", stock=4), mr.Material("sand", stock=1)]
    assert clash(project(ways, idle, materials=materials, deadline=8)) == {("steel", "stock"), ("project", "deadline")}


def test_lags_requirements_and_absences_can_clash():
    a, b = task("a", 1, deadline=1), task("b", 1, release=5, after=[mr.Predecessor("a", max_lag=2)])
    assert clash(project(a, b)) == {("a", "deadline"), ("b", "max_lag"), ("b", "release")}
    ring = [task(name, 1, None, after=[mr.Predecessor(before, 1, "SS")]) for name, before in ("ab", "ba", "ca")]
    assert clash(project(*ring)) == {("a", "after"), ("b", "after")}
    away = [mr.Resource("crew", availability=[mr.Availability(0, 5)])]
    walls = flexible("walls", kit=[], brick=[task("lay", 2, deadline=4)])
    roof = mr.Activity("roof", routes=[mr.Route("tiles", requires={"walls": ["brick"]})])
    assert clash(project(walls, roof, resources=away)) == {
        ("roof", "requires"),
        ("lay", "deadline"),
        ("crew", "availability"),
    }


def test_the_command_writes_the_routes_and_solve_points_to_it(tmp_path):
    done = cli("explain", INSTANCES / "footbridge.json", "--output", "why.json", cwd=tmp_path)
    assert (done.returncode, "in situ 230 +86 17 proved" in " ".join(done.stdout.split())) == (0, True)
    document = json.loads((tmp_path / "why.json").read_text())
    assert document["format"] == "rcpsp-mr-explanation/1"
    assert [(row["route"], row["status"], row["total_cost"]) for row in document["routes"]] == [
        ("precast", "optimal", 144),
        ("in situ", "optimal", 230),
    ]
    mr.write(project(task("a", 3, release=1, deadline=3)), tmp_path / "a b.json")
    assert "rcpspmr explain 'a b.json'" in cli("solve", "a b.json", cwd=tmp_path).stdout
    done = cli("explain", "a b.json", "--output", "why.json", cwd=tmp_path)
    assert (done.returncode, "'a' must finish by time 3" in done.stdout) == (1, True)
    conflict = json.loads((tmp_path / "why.json").read_text())["conflict"]
    assert [(row["id"], row["field"]) for row in conflict] == [("a", "release"), ("a", "deadline")]
    mr.write(dataclasses.replace(mr.read(INSTANCES / "footbridge.json"), deadline=6), tmp_path / "soon.json")
    held = cli("explain", "soon.json", "--route", "deck=in situ", cwd=tmp_path)
    assert (held.returncode, "takes as given: --route deck=in situ" in held.stdout) == (1, True)
