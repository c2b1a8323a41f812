import dataclasses
import datetime

import pytest
from support import cli, project, task

import rcpspmr_evo as mr
from rcpspmr_evo.replanning import replan, steadiness


def plan(instance, **starts):
    """A checked plan with these starts."""
    held = [
        dataclasses.replace(a, release=starts[a.id], deadline=starts[a.id] + a.modes[0].duration)
        for a in instance.activities
    ]
    return mr.solve(dataclasses.replace(instance, activities=held), "exact")


def starts(result):
    return {row.activity: row.start for row in result.schedule}


def test_a_nested_route_brings_its_outer_ones_and_the_result_fits_the_whole_project():
    inner = mr.Activity("inner", routes=[mr.Route("x", [task("x1", 5)]), mr.Route("y", [task("y1", 7)])])
    outer = mr.Activity("outer", routes=[mr.Route("quick", [task("q", 1)]), mr.Route("deep", [inner])])
    fit = mr.Activity("fit", routes=[mr.Route("kit", requires={"inner": ["x"]}), mr.Route("hand", [task("h", 1)])])
    instance = project(outer, fit, task("end", 1, after=["q", "y1"]))
    result = replan(instance, routes={"inner": "y"}).result
    assert (result.routes, result.total_cost) == ({"outer": "deep", "inner": "y", "fit": "hand"}, 9)
    assert mr.check(instance, result) == []
    with pytest.raises(mr.InputError, match="cannot go with route 'quick' of 'outer'"):
        replan(instance, routes={"outer": "quick", "inner": "y"})
    with pytest.raises(mr.InputError, match="did you mean 'deep'"):
        replan(instance, routes={"outer": "deap"})


def test_what_has_begun_is_kept_and_the_files_own_actual_wins():
    a, b, c = task("a", 2), task("b", 3, after=["a"]), task("c", 4, "other")
    earlier = plan(project(a, b, c), a=0, b=2, c=1)
    slipped = project(dataclasses.replace(a, actual=mr.Actual(0, 4)), b, c)
    new = replan(slipped, earlier, now=2)
    assert (starts(new.result), new.result.status) == ({"a": 0, "c": 1, "b": 4}, "optimal")
    assert [(change.activity, change.before.finish, change.after.finish) for change in new.changes] == [
        ("a", 2, 4),
        ("b", 5, 7),
    ]
    assert mr.check(new.instance, new.result) == []
    with pytest.warns(UserWarning, match="a predecessor now ends later.*'b'"):
        replan(slipped, earlier, now=3)


def test_a_slip_that_reaches_kept_work_through_a_route_is_named():
    def with_first(first):
        return project(first, mr.Activity("walls", routes=[mr.Route("r", [task("b", 3)])], after=["a"]))

    earlier = mr.solve(with_first(task("a", 2)), "exact")
    with pytest.warns(UserWarning, match="a predecessor now ends later.*'b'"):
        replan(with_first(task("a", 2, actual=mr.Actual(0, 4))), earlier, now=3)


@pytest.mark.parametrize("most_for_cp", [600, 0])
def test_what_need_not_move_stays_where_it_was(most_for_cp, monkeypatch):
    monkeypatch.setattr(steadiness, "_MOST_FOR_CP", most_for_cp)
    small = [task(name, 1, "other") for name in "pqrs"]
    earlier = plan(project(task("long", 12), *small), long=0, p=7, q=5, r=3, s=9)
    new = replan(project(task("long", 14), *small), earlier, now=0)
    assert [change.activity for change in new.changes] == ["long"]


def test_a_cheaper_plan_still_wins_and_moves_only_what_it_must():
    small = [task(name, 1, "other") for name in "pqrs"]
    earlier = plan(project(task("long", 12), *small), long=0, p=7, q=5, r=3, s=11)
    new = replan(project(task("long", 8), *small), earlier, now=0)
    assert (new.result.total_cost, {change.activity for change in new.changes}) == (8, {"long", "s"})


def test_kept_dates_survive_a_change_of_calendar():
    monday, activities = datetime.date(2027, 3, 8), [task("a", 2), task("b", 2, after=["a"])]
    earlier = mr.solve(project(*activities, calendar=mr.Calendar(monday)), "exact")
    sooner = project(*activities, calendar=mr.Calendar(datetime.date(2027, 3, 1)))
    new = replan(sooner, earlier, now=datetime.date(2027, 3, 9))
    assert (new.result.schedule[0].start_date, new.changes) == (monday, [])


def test_the_command_shows_the_changes_and_how_to_check_them(tmp_path):
    a, b = task("a", 2), task("b", 3, after=["a"])
    mr.write_result(plan(project(a, b), a=0, b=2), tmp_path / "old.xlsx")
    mr.write(project(task("a", 5), b, task("new", 1, "other")), tmp_path / "p.json")
    done = cli("solve", "p.json", "--keep", "old.xlsx", "--now", 1, "--output", "new.json", cwd=tmp_path)
    assert "2 of 3 activities stay" in done.stdout, done.stderr
    assert "rcpspmr check p.json new.json --keep old.xlsx --now 1" in done.stdout
    refused = cli("check", "p.json", "new.json", cwd=tmp_path)
    assert (refused.returncode, "solved with --keep old.xlsx --now 1;" in refused.stdout) == (1, True)
    assert cli("check", "p.json", "new.json", "--keep", "old.xlsx", "--now", 1, cwd=tmp_path).returncode == 0
