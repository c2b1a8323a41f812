import datetime
import json
import os
import re
import signal
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from support import INSTANCES, cli, project, run, start_cli, task, wait_until

import rcpspmr_evo as mr
from rcpspmr_evo.formats import project_files

SAMPLES = Path(__file__).with_name("mpxj_samples.py")
GANTT_PROJECT = """<?xml version="1.0" encoding="UTF-8"?>
<project name="Shed" webLink="" view-date="2027-03-01" version="3.2" locale="en">
  <calendars><day-types><day-type id="0"/><day-type id="1"/>
    <default-week id="1" name="default" sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>
    <only-show-weekends value="false"/><overriden-day-types/><days/></day-types>
    <date year="2027" month="3" date="3" type="HOLIDAY"/><date year="2027" month="3" date="4" type="NEUTRAL"/>
    <date year="" month="3" date="9" type="HOLIDAY"/></calendars>
  <tasks><taskproperties/>
    <task id="0" name="dig" meeting="false" start="2027-03-01" duration="3" complete="0">
      <depend id="1" type="2" difference="1" hardness="Strong"/></task>
    <task id="1" name="pour" meeting="false" start="2027-03-08" duration="2" complete="0"
      thirdDate="2027-04-01" thirdDate-constraint="0"/>
    <task id="2" name="order" meeting="false" start="2027-03-15" duration="1" complete="0"
      cost-manual-value="70" cost-calculated="false"/></tasks>
  <resources><resource id="0" name="Ann" function="Default:0"><rate name="standard" value="200"/></resource></resources>
  <allocations><allocation task-id="0" resource-id="0" function="Default:0" load="50.0"/></allocations>
  <vacations><vacation start="2027-03-02" end="2027-03-03" resourceid="0"/></vacations>
  <previous/><roles roleset-name="Default"/>
</project>
"""


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    try:
        project_files.require_java()
    except mr.InputError as error:
        pytest.skip(str(error))
    folder = tmp_path_factory.mktemp("project files")
    done = run(sys.executable, SAMPLES, "make", folder)
    assert done.returncode == 0, done.stderr
    return folder


def read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = mr.read(path, **options)
    return instance, "\n".join(str(warning.message) for warning in caught)


def solved(instance):
    result = mr.solve(instance)
    return result, {row.activity: row for row in result.schedule}


def schedulers_times(instance, path):
    """In working days, for days from 8:00 to 17:00 with an hour for lunch."""

    def time(text):
        moment = datetime.datetime.fromisoformat(text)
        return instance.morning(moment.date()) + (moment.hour - 8 - (moment.hour > 12) + moment.minute / 60) / 8

    return {name: tuple(map(time, ends)) for name, ends in json.loads(Path(f"{path}.dates").read_text()).items()}


@pytest.mark.parametrize("name", ["network.xml", "network.xer", "network.pmxml", "calendars.xml"])
def test_our_dates_are_those_of_mpxjs_scheduler(samples, name):
    instance, _ = read(samples / name)
    _, rows = solved(instance)
    assert {name: (row.start, row.finish) for name, row in rows.items()} == schedulers_times(instance, samples / name)
    assert {"Phase 1", "Frame"} & {activity.heading for activity in instance.walk()}


def test_a_late_and_overloaded_plan_has_a_schedule_and_says_why(samples, tmp_path):
    done = cli("solve", samples / "trouble.xml", "--output", tmp_path / "r.json", "--overhead", 10)
    assert done.returncode == 0, done.stderr
    assert all(line.startswith(("note: ", "Read ", "Compiling")) for line in done.stderr.splitlines())
    for said in ("above a resource's capacity", "availability ends", "no capacity", "'dropped'", "late for 3 of 5"):
        assert said in done.stderr
    result = mr.read_result(tmp_path / "r.json")
    rows = {row.activity: row for row in result.schedule}
    assert rows["same #2"].start == rows["same #3"].start  # each takes half of Ann
    assert (result.cost.resources, result.cost.materials) == (120 + 50 * 8 * (12 + 1 + 1), 7 * 30)
    assert not any(
        start < 3 and finish > 2
        for start, finish in rows["first"].parts or [(rows["first"].start, rows["first"].finish)]
    )


def test_progress_stays_and_the_rest_follows_the_status_date(samples):
    _, rows = solved(read(samples / "progress.xml")[0])
    times = {name: (row.start, row.finish) for name, row in rows.items() if name != "mix"}
    assert times == {"done": (0, 2), "behind": (1, 8), "next": (8, 10), "forgotten": (5, 6), "paused": (0, 12)}


def test_a_material_costs_its_price_and_its_cost_per_use(samples, tmp_path):
    by_the_day = re.sub(r"<StandardRateFormat>\d+", "<StandardRateFormat>3", (samples / "progress.xml").read_text())
    assert by_the_day != (samples / "progress.xml").read_text()
    (tmp_path / "plan.xml").write_text(by_the_day)
    cost = solved(read(tmp_path / "plan.xml")[0])[0].cost
    assert (cost.materials, cost.resources) == (2 * 30, 5)


def test_marked_routes_give_the_shortest_plan_until_time_has_a_price(samples):
    instance, notes = read(samples / "routes.xml")
    result, _ = solved(instance)
    assert (result.routes, result.makespan, "--overhead" in notes) == ({"Walls": "panels", "roof": "sheets"}, 6, True)
    instance, notes = read(samples / "routes.xml", overhead=20)
    result, _ = solved(instance)
    assert (result.routes, result.total_cost, notes) == ({"Walls": "blocks", "roof": "sheets"}, 11 * 20 + 50, "")


def test_inactive_and_manual_tasks_act_as_in_ms_project(samples):
    instance, notes = read(samples / "switches.xml")
    starts = {name: row.start for name, row in solved(instance)[1].items()}
    assert starts == {"first": 0, "second": 3, "inside": 10, "early": 0, "screw": 0}
    for said in ("'cancelled'", "is one misspelt", "out of sequence", "no status date"):
        assert said in notes


def test_the_largest_project_is_read_unless_another_is_chosen(samples):
    instance, notes = read(samples / "two.xer")
    assert (instance.name, "--project chooses another: 'small'" in notes) == ("large", True)
    assert [activity.id for activity in read(samples / "two.xer", project="SMALL")[0].activities] == ["Задача"]
    with pytest.raises(mr.InputError, match="unknown project 'tiny'; the file has 'small', 'large'"):
        mr.read(samples / "two.xer", project="tiny")


def test_ganttproject(samples, tmp_path):
    (tmp_path / "shed.gan").write_text(GANTT_PROJECT)
    result, rows = solved(read(tmp_path / "shed.gan")[0])
    assert {name: str(row.start_date) for name, row in rows.items()} == {
        "dig": "2027-03-01",
        "pour": "2027-03-10",
        "order": "2027-03-15",
    }
    assert result.cost.resources == 3 * 100 + 70


def test_ganttproject_may_work_at_weekends(samples, tmp_path):
    (tmp_path / "shed.gan").write_text(GANTT_PROJECT.replace('weekends value="false"', 'weekends value="true"'))
    assert len(read(tmp_path / "shed.gan")[0].calendar.days) == 7


def test_an_exported_plan_opens_on_our_dates_and_reads_back(samples, tmp_path):
    away = [mr.Availability(datetime.date(2027, 3, 4), datetime.date(2027, 3, 4))]
    ways = [mr.Route("none"), mr.Route("slow", [task("wait", 9)])]
    instance = project(
        task("begun", 2, "other", actual=mr.Actual(0, 2)),
        replace(task("<a> & b", 3.5, rate=80, heading="Site > North", materials={"sand": 2}), name="=Dig"),
        mr.Activity("permit", routes=ways, after=[mr.Predecessor("<a> & b", 1)]),
        task("c", 2, rate=100, after=[mr.Predecessor("permit", 1)], heading="Site"),
        task("d", 1, "other", after=[mr.Predecessor("c", 1, "SS"), mr.Predecessor("c", 2, "FF", max_lag=9)]),
        task("end", 0, None, after=["d"]),
        mr.Activity("e", [mr.Mode(duration=1, uses={"calendar: short": 1})], after=[mr.Predecessor("begun", 5)]),
        calendar=mr.Calendar(
            datetime.date(2027, 3, 1), ["Mon", "Tue", "Wed", "Thu", "Sat"], [datetime.date(2027, 3, 9)]
        ),
        now=1,
        resources=[
            mr.Resource("crew", availability=away),
            mr.Resource("other", 2),
            mr.Resource("calendar: short", days=["Mon", "Thu"]),
        ],
        materials=[mr.Material("sand", 7)],
    )
    result, rows = solved(instance)
    times, path = {name: (row.start, row.finish) for name, row in rows.items()}, tmp_path / "plan.xml"
    with pytest.warns(UserWarning, match="MS Project has (one link|no maximum)"):
        mr.write_result(result, path, instance)
    assert run(sys.executable, SAMPLES, "dates", path).returncode == 0
    assert schedulers_times(instance, path) == times

    back, _ = read(path, overhead=1)
    again, rows = solved(back)
    assert ({name: (row.start, row.finish) for name, row in rows.items()}, again.total_cost) == (
        times,
        result.total_cost,
    )
    tasks = {activity.id: activity for activity in back.activities}
    assert (tasks["<a> & b"].name, tasks["<a> & b"].heading, tasks["begun"].actual is None) == (
        "=Dig",
        "Site > North",
        False,
    )
    assert (tasks["c"].after, tasks["d"].after) == ((mr.Predecessor("<a> & b", 2),), (mr.Predecessor("c", 2, "FF"),))
    assert (tasks["c"].modes[0].resource, back.resources[1].capacity) == ("crew", 2)


def test_a_declared_encoding_is_followed(samples, tmp_path):
    text = (INSTANCES / "workshop.xml").read_text().replace("UTF-8", "windows-1251").replace("Yard", "Двор")
    (tmp_path / "old.xml").write_bytes(text.encode("cp1251"))
    assert "Двор" in [activity.id for activity in read(tmp_path / "old.xml")[0].activities]


def test_a_damaged_file_is_named(samples, tmp_path):
    (tmp_path / "cut.xml").write_bytes((samples / "network.xml").read_bytes()[:5000])
    with pytest.raises(mr.InputError, match=r"cut.xml: this project file is damaged"):
        mr.read(tmp_path / "cut.xml")


def test_ctrl_c_after_reading_still_writes_the_plan(samples, tmp_path):
    options = ["--algorithm", "ga-mr", "--time-limit", 9999, "--checkpoint", tmp_path / "state"]
    process = start_cli("solve", samples / "network.xer", *options, "--output", tmp_path / "plan.xml")
    wait_until((tmp_path / "state").exists)
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=120)
    assert (process.returncode, "<Name>A39</Name>" in (tmp_path / "plan.xml").read_text()) == (130, True)


def test_without_the_extra_or_java_one_line_says_what_to_install(tmp_path, monkeypatch):
    (tmp_path / "shed.gan").write_text(GANTT_PROJECT)
    with (
        monkeypatch.context() as patch,
        pytest.raises(mr.InputError, match=r"^.*pip install 'rcpspmr-evo\[project-files]'$"),
    ):
        patch.setitem(sys.modules, "mpxj", None)
        mr.read(tmp_path / "shed.gan")
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+NoJavaHasThisOption")
    with pytest.raises(mr.InputError, match=r"^.*project files need Java 17.*$"):
        mr.read(tmp_path / "shed.gan")
