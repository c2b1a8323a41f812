"""Every declared field has its place in the table, and a result reads back from its sheets."""

import dataclasses
import datetime
import io
import shutil
import subprocess
import sys

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import instances_with_rules
from support import ROOT, project, task

import rcpspmr_evo as mr
from rcpspmr_evo.formats import table, write_template
from rcpspmr_evo.formats.instance_json import fingerprint
from rcpspmr_evo.model.declaration import declarations

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RULES, STORED = ROOT / "tests/data/rules", ROOT / "tests/stored/1"
CASES = sorted(path.stem for path in RULES.glob("*.json"))
TEXT = st.text("aAS1 0.,;:+=-'\"|/[]#é\n", min_size=1, max_size=5).map(str.strip).filter(bool)
WORDS = st.sampled_from(["none", "A SS", "A", "A + 1", "A - 1", "Total", "id", "x or y", "start", "n/a", "A max 2"])


def assert_survives(instance, suffixes=(".csv", ".xlsx")):
    for suffix in suffixes:
        data = table.render(instance, suffix)
        if suffix == ".csv":
            assert table.parse_text(data.decode("utf-8-sig").replace("\r\n", "\n"), "other", None) == instance
        else:
            assert table.parse_workbook(data, "other", None) == instance


@pytest.mark.parametrize("case", CASES)
def test_each_rule_and_its_result_survive(case):
    instance, result = mr.read(RULES / f"{case}.json"), mr.read_result(RULES / f"optimal/{case}.json")
    assert_survives(instance)
    for suffix in (".csv", ".xlsx"):
        again = table.parse_result(table.render_result(result, instance, suffix))
        assert (again.routes, again.orders, again.schedule) == (result.routes, result.orders, result.schedule)
        assert again.total_cost == pytest.approx(result.total_cost, rel=1e-14)
        assert mr.check(instance, again) == []


@given(instances_with_rules())
def test_any_mix_of_rules_survives(instance):
    assert_survives(instance, [".csv"])


@settings(max_examples=40)
@given(st.lists(TEXT | WORDS, min_size=4, max_size=4, unique=True), st.sampled_from([1.234, 1 / 3, 1e-7, 2]))
def test_any_text_survives_in_the_newer_fields(names, number):
    a, b, c, d = names
    day = datetime.date(2027, 3, 2)
    links = [mr.Predecessor(a, -number, "SS", number), mr.Predecessor(c, number), mr.Predecessor(a, -1)]
    routes = [mr.Route(a, [task(c, 1, a)], name=b, note=c, requires={b: [a, d]}), mr.Route(d, requires={b: []})]
    resource = mr.Resource(
        a,
        name=b,
        days=[],
        availability=[mr.Availability(day, None, 1)],
        setups=[mr.Setup(to=b, time=number), mr.Setup(from_=b, to=c, cost=number)],
    )
    actual = mr.Actual(0, 5, a, "1", [(0, number), (4, 5)])
    instance = project(
        dataclasses.replace(task(a, 1, a), name=b, note=f"{c}\n{d}", heading=d, family=b, actual=actual),
        mr.Activity(b, routes=routes),
        task(d, number, a, after=links, due=day, late=number, interrupt="any"),
        resources=[resource],
        materials=[mr.Material(a, note=d, lead_time=number)],
        calendar=mr.Calendar(day, ["Sat"], [day, datetime.date(2027, 12, 24)]),
    )
    assert_survives(instance)


def test_a_new_field_needs_no_change_to_the_table(tmp_path):
    shutil.copytree(ROOT / "rcpspmr_evo", tmp_path / "rcpspmr_evo")
    model = tmp_path / "rcpspmr_evo/model/instance.py"
    field = '    shifts: Annotated[float, Means("span", "a field of the test")] = 0\n'
    model.write_text(model.read_text().replace("    lead_time: ", field + "    lead_time: "))
    program = """if True:
        import openpyxl, rcpspmr_evo as mr
        from rcpspmr_evo.formats import table, write_template
        project = table.parse_text("type,id,duration,Shifts\\nmaterial,m,,2 wks\\n,a,1,", "p", 1)
        mr.write(project, "p.csv")
        write_template("t.xlsx")
        book = openpyxl.load_workbook("t.xlsx")
        print(mr.read("p.csv").materials[0].shifts, "shifts" in next(book["Project"].values), *book["Help"].values)
    """
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("10 True") and "('shifts', 'material', 'a field of the test'" in done.stdout


def test_a_link_has_no_field_that_its_notation_lacks():
    assert [field.name for field in declarations(mr.Predecessor)] == ["id", "lag", "type", "max_lag"]


def test_released_tables_keep_their_meaning():
    clinic, template = mr.read(ROOT / "experiments/instances/clinic.csv"), mr.read(STORED / "template.csv")
    assert fingerprint(clinic) == "328cd1becef220b7df426c566b4555b13b79fade17aa1234d3edfca777b3f821"
    assert fingerprint(template) == "c52b3ba1eb2bffcdbcccf6aa42a08089f61ae89381b9380e56312be62c09d73c"


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_released_results_read_back(suffix):
    result, again = (
        mr.read_result(STORED / "result.json"),
        table.parse_result((STORED / f"result.{suffix}").read_bytes()),
    )
    for name in ("schedule", "routes", "cost", "total_cost", "makespan", "status"):
        assert getattr(again, name) == getattr(result, name)


def test_a_total_under_a_schedule_is_no_task():
    result = table.parse_result(b"activity,resource,level,start,finish\nTotal,,1,0,2\nTotal,,,0,2")
    assert result.schedule == [mr.ScheduledActivity(activity="Total", start=0, finish=2)]


def test_a_damaged_result_names_its_row():
    with pytest.raises(mr.InputError, match="row 2: finish: 'soon'"):
        table.parse_result(b"activity,resource,level,start,finish\na,,1,0,soon")
    with pytest.raises(mr.InputError, match="no result"):
        table.parse_result((STORED / "instance.xlsx").read_bytes())


def test_the_schedule_sheet_says_all_about_a_task():
    instance = mr.read(ROOT / "experiments/instances/clinic-dated.csv")
    first, last = instance.calendar.dates(13, 20)
    row = mr.ScheduledActivity(activity="set panels", resource="carpenters", level="normal", start=13, finish=20)
    row = dataclasses.replace(row, parts=((13, 15), (17, 20)), start_date=first, finish_date=last)
    data = table.render_result(mr.Result(schedule=[row], routes={"walls": "timber panels"}), instance, ".xlsx")
    assert dict(zip(*openpyxl.load_workbook(io.BytesIO(data))["Schedule"].values, strict=True)).items() >= {
        ("name", "Set wall panels"),
        ("start date", datetime.datetime(2027, 3, 18)),
        ("finish date", datetime.datetime(2027, 3, 30)),
        ("parts", "13 to 15; 17 to 20"),
        ("route", "Walls: timber panels"),
        ("holds", "carpenters; crane"),
        ("materials", "timber: 19"),
        ("resource cost", 5 * 950 + 4200),
    }


def test_the_template_guides(tmp_path):
    write_template(tmp_path / "t.xlsx")
    write_template(tmp_path / "t.csv")
    assert mr.read(tmp_path / "t.xlsx") == mr.read(tmp_path / "t.csv")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["Project"]
    letters = {cell.value: cell.column_letter for cell in sheet[1]}
    rules = {str(rule.sqref).split(":")[0]: rule for rule in sheet.data_validations.dataValidation}
    assert all(rules[f"{letter}1"].prompt for letter in letters.values())
    assert rules[f"{letters['interrupt']}2"].formula1 == '"breaks,never,any"'
    assert [sheet.column_dimensions[letters[name]].hidden for name in ("duration", "holding")] == [False, True]
