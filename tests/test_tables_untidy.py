"""Tables as planners and their programs keep them: whatever could change the answer is understood or named."""

import csv
import datetime
import io
import warnings

import openpyxl
import pytest
from openpyxl.styles import Alignment
from support import ROOT

import rcpspmr_evo as mr
from rcpspmr_evo.formats import table

FAULTS = ROOT / "tests/data/faults"
EXPECTED = [row for row in csv.DictReader((FAULTS / "expected.csv").read_text().splitlines()) if ".csv" in row["file"]]
Link = mr.Predecessor


def read(source):
    """The instance, the warnings, and the line that says what was read."""
    told = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        parse = table.parse_text if isinstance(source, str) else table.parse_workbook
        instance = parse(source, "plan", 1, told.append)
    return instance, "\n".join(str(warning.message) for warning in caught), told[0]


def tasks(instance):
    return {
        each.id: (each.modes[0].duration, each.modes[0].demands, [(a.id, a.type, a.lag) for a in each.after])
        for each in instance.walk()
    }


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"]:
            if str(cell.value).startswith(">"):
                cell.value, cell.alignment = cell.value[1:], Alignment(indent=1)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("row", [row for row in EXPECTED if row["total_cost"]], ids=lambda row: row["file"])
def test_tables_that_were_misread(row):
    result = mr.solve(mr.read(FAULTS / row["file"], overhead=100 if row["flags"] else None), "exact")
    assert (result.status, result.total_cost, result.makespan) == (
        "optimal",
        int(row["total_cost"]),
        int(row["makespan"]),
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("id_reused", "row 24.*'First fix electrics' in row 23"),
        ("four_mistakes", "(?s)3 mistakes.*row 13.*Groundworker.*row 18.*Masonary.*row 23.*A7O"),
    ],
)
def test_all_mistakes_are_named_at_once(name, message):
    with pytest.raises(mr.InputError, match=message):
        mr.read(FAULTS / f"{name}.csv")


def test_mistakes_fill_one_screen_at_most():
    with pytest.raises(mr.InputError, match="50 or more mistakes") as refusal:
        read("id,duration\n" + "".join(f"t{n},soon\n" for n in range(5000)))
    assert str(refusal.value).count("\n") == 20


def test_millions_of_rows_are_refused_unread():
    with pytest.raises(mr.InputError, match="limit of 2,000,000 rows"):
        read("id,duration\n" + "a,1\n" * 2_000_001)


CHAIN = {"A": (2, {}, []), "B": (3, {}, [("A", "FS", 0)]), "C": (4, {}, [("A", "FS", 0), ("B", "FS", 0)])}


@pytest.mark.parametrize(
    "text",
    [
        'Activity,Immediate Predecessor(s),Time (weeks)\nA,\N{EM DASH},2\nB,A,3\nC,"A, B",4\nTotal,,9',
        "Activity,Description,Preceded by,Days\nA,dig,None,2\nB,pour,a,3\nC,build,A and B,4\n,,,9",
        "Task,Duration,Successors\nA,2,B;C\nB,3,C\nC,4,",
        "ID,Duration,Predecessors,Successors\n,(days),,\nA,2,,B C\nB,3,A,C\nC,4,A,\n\n,9,,",
        "ID,Name,Duration,Predecessor 1,Predecessor 2\nA,dig,2,,\nB,pour,3,dig,\nC,build,4,A,Pour\n,Grand total,9",
        "Code,Activity,Duration,Depends on\nA,dig,2d?,\nB,pour,24 HRS,A\nC,build,0.8 wks,A+B",
        "id,duration\nA,2\nB,3\nC,4\n\nLinks\nPredecessor,Successor\nA,B\nA,C\nB,C",
    ],
)
def test_textbook_tables(text):
    instance, warned, _ = read(text)
    assert (tasks(instance), warned) == (CHAIN, "")


def test_ms_project():
    header = [
        "ID",
        "Active",
        "Task Mode",
        "Name",
        "Duration",
        "Start",
        "Predecessors",
        "Outline Level",
        "Resource Names",
    ]
    rows = [
        [0, "Yes", "Auto", "House", "12 days", "Mon 3/1/27", None, 0],
        [1, "Yes", "Auto", "Ground", "5 days", "Mon 3/1/27", None, 1],
        [2, "Yes", "Auto", "Dig", "3 days?", "Mon 3/1/27", None, 2, "Digger[200%],Mason"],
        [3, "Yes", "Auto", "Pour", "4 hrs", "Thu 3/4/27", "2SS+50%", 2, "Mason,Concrete[12 m3]"],
        [4, "Yes", "Auto", "Walls", "1 wk", "Thu 3/4/27", "1FS-1 day", 1, "mason"],
    ]
    people = [
        ["ID", "Name", "Type", "Max Units", "Standard Rate"],
        [1, "Digger", "Work", "300%", "$10.00/h"],
        [2, "Mason", "Work", "100%", "$200/day"],
        [3, "Concrete", "Material", None, "$90.00"],
    ]
    instance, warned, told = read(workbook(Task_Table=[header, *rows], Resource_Table=people))
    assert tasks(instance) == {
        "2": (3, {"Digger": 2, "Mason": 1}, []),
        "3": (0.5, {"Mason": 1}, [("2", "SS", 1.5)]),
        "4": (5, {"Mason": 1}, [("2", "FS", -1), ("3", "FS", -1)]),
    }
    dig, pour, _ = instance.activities
    assert (dig.name, dig.heading, dig.modes[0].rate, pour.modes[0].materials) == (
        "Dig",
        "House > Ground",
        360,
        {"Concrete": 12},
    )
    assert (instance.resources[0].capacity, instance.materials[0].price, warned) == (3, 90, "")
    assert "2 headings" in told and "Task Mode" in told and "Start" in told


def test_gantt_project():
    instance, warned, _ = read(
        "ID,Name,Begin date,End date,Duration,Completion,Cost,Coordinator,Predecessors,Outline number,Resources\n"
        "0,Phase,3/1/27,3/5/27,5,0,500,,,1,\n1,a,3/1/27,3/2/27,2,0,200,,,1.1,fitter\n"
        "2,b,3/3/27,3/5/27,3,0,300,,1-SS=P1D,1.2,fitter,\n3,c,3/8/27,3/8/27,1,0,0,,0;1-FF=P-1D,2,,\n\n\n"
        "ID,Name,Default role,e-mail,Phone,Standard rate,Total cost\n0,fitter,Default:0,,,100,500\n"
    )
    assert tasks(instance)["2"] == (3, {"fitter": 1}, [("1", "SS", 1)])
    assert tasks(instance)["3"][2] == [("1", "FS", 0), ("2", "FS", 0), ("1", "FF", -1)]
    assert [(a.modes[0].rate, a.modes[0].cost) for a in instance.activities] == [(0, 200), (0, 300), (0, 0)]
    assert "not added again" in warned


def test_smartsheet():
    rows = [
        ["Task Name", "Duration", "Predecessors", "Assigned To"],
        ["Design", "3d"],
        [">Draw", "2d", None, "architect"],
        [">Review", "1d", 2, "client"],
        ["Review", "1w 1d", "1FS +2d", "Client "],
    ]
    instance, _, told = read(workbook(Plan=rows))
    assert tasks(instance) == {
        "2": (2, {"architect": 1}, []),
        "3": (1, {"client": 1}, [("2", "FS", 0)]),
        "4": (6, {"client": 1}, [("3", "FS", 2)]),
    }
    assert "links name rows" in told


def test_primavera():
    activities = [
        ["task_code", "status_code", "wbs_id", "task_name", "target_drtn_hr_cnt"],
        [
            "Activity ID",
            "Activity Status",
            "WBS Code",
            "Activity Name",
            "Original Duration(d)",
            "(*)Start",
            "(*)Resources",
        ],
        ["A10", "Not Started", "P.1", "Dig", 5, "01-Mar-27 08:00", "crew"],
        ["A20", "Not Started", "P.1", "Pour", 2],
        ["A30", "Not Started", "P.1.1", "Cure", 3],
    ]
    links = [
        ["Predecessor", "Successor", "Relationship Type", "Lag(h)"],
        ["A10", "A20", "SS", 16],
        ["A20", "A30", "FS", -8],
    ]
    people = [["Activity ID", "Resource ID"], ["A20", "crew"], ["A20", "pump"]]
    instance, warned, _ = read(workbook(TASK=activities, TASKPRED=links, TASKRSRC=people))
    assert tasks(instance) == {
        "A10": (5, {"crew": 1}, []),
        "A20": (2, {"crew": 1, "pump": 1}, [("A10", "SS", 2)]),
        "A30": (3, {}, [("A20", "FS", -1)]),
    }
    assert not warned


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("3SS+2d", [Link("3", 2, "SS")]),
        ("A - 1", [Link("A", -1)]),
        ("3ff-1,5 days;A", [Link("3", -1.5, "FF"), Link("A")]),
        ("3FS+4 days,A-1", [Link("3", 4), Link("A-1")]),
        ("A-1-2d", [Link("A-1", -2)]),
        ("GLASS SS", [Link("GLASS", 0, "SS")]),
        ("A: FS 5, 3: SF -1", [Link("A", 5), Link("3", -1, "SF")]),
        ("A (SS+1w)", [Link("A", 5, "SS")]),
        ("A + 1 max 3; 3 - 2 max -1", [Link("A", 1, "FS", 3), Link("3", -2, "FS", -1)]),
    ],
)
def test_links(cell, links):
    instance = read(f'id,duration,after\n3,1,\nA,1,\nA-1,1,\nGLASS,1,\nlast,1,"{cell}"')[0]
    assert list(instance.activities[-1].after) == links


@pytest.mark.parametrize(
    ("cell", "demands"),
    [
        *((f"fitter{sign}Welder", {"fitter": 1, "welder": 1}) for sign in (";", ", ", "/", " & ", " and ", " + ")),
        *((cell, {"welder": 2}) for cell in ("Welder[200%]", "welder x2", "2 welders", "welder (2)")),
        ("Health & Safety", {"Health & Safety": 1}),
        ("Smith, J; welder", {"Smith, J": 1, "welder": 1}),
        ("n/a", {}),
    ],
)
def test_people(cell, demands):
    instance = read(f'id,duration,resources\na,1,welder\nb,1,"{cell}"')[0]
    assert tasks(instance)["b"][1] == demands
    assert instance.resources[0].capacity == demands.get("welder", 1)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("id,duration,Waits for\na,1,\nb,1,a", "'Waits for' IS IGNORED.* links"),
        ("id,duration,Needs\na,1,\nb,1,a", "'Needs' IS IGNORED.* links"),
        ("id,duration,Owner\na,1,site manager", "'Owner' IS IGNORED.* people"),
        ("id,duration,Quote\na,1,£400", "'Quote' IS IGNORED.* money"),
        ("id,duration,% Complete\na,1,50%", "progress"),
        ("id,duration,rate,Day rate\na,1,2,3", "'Day rate' IS IGNORED"),
        ("id,duration,payment\na,1,by cheque", "'payment' is taken as notes: in row 2"),
        ("id,duration,due\na,1,2027-03-01", "'due' is taken as notes.* calendar"),
        ("id,duration,late\na,1,3", "'late' is taken as notes"),
        ("id,duration,holding\na,1,3", "'holding' is taken as notes in rows of type activity"),
        ("id,duration,resource\na,1,Plumber\nb,1,Plumer", "row 3.*misspelt"),
        ("id,part of,route,duration\nw,,,\na,w,Masonry,1\nb,w,Masonary,1", "row 4.*misspelt"),
        ("id,duration,resource\na,1,clerk[50%]", "rounded up"),
        ("id,duration\na,3 edays", "elapsed"),
        ("id,duration,resource\na,1,x\n\nName,Max Units\nx,50%", "row 5.*rounded up"),
        ("id,duration,resource\na,1,x\n\nName,Cost,Capacity\nx,200,1", "'Cost' is taken as notes"),
        ("id,duration,payment,Payment\na,1,2,3", "a second 'payment'"),
        ("Project deadline,20\nid,duration\na,3", "above the header is ignored"),
        ("id,duration,Start\na,1,2027-03-01\nb,1,2027-04-01", "planned starts bind nothing"),
        ("id,duration,Start,resource\nh,1,2027-03-01,\nb,1,2027-03-01,x", "row 2.* summary row"),
        ("id,duration,Constraint Type\na,3,As Late As Possible", "not carried over"),
        ("id,duration,resource\n1,3,x\n1.1,3,y", "may be a heading"),
        ("id,wbs,duration,after\nh,1,,\na,1.1,1,\nb,1.2,1,\nc,2,1,h SS", "stricter"),
    ],
)
def test_what_is_not_understood_is_named(text, warning):
    with pytest.warns(UserWarning, match=warning):
        table.parse_text(text, "plan", 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,duration,after\n1,1,\n2,1,\n3,1,\n4,1,1-3", "list each predecessor"),
        ("id,duration\na,2m", "minutes or months"),
        ("id,duration,Summary\nh,2,Yes\na,2,No", "row 2: it spans other tasks"),
        ("id,duration,Finish by,Start\na,2,03/04/2027,2027-03-01", "write 2027-04-03 or 2027-03-04"),
        ("id,duration,deadline\na,2,2027-03-05", "needs a calendar"),
        ("id,wbs,duration,after\nh,1,,\na,1.1,1,h", "lie under one another"),
        ("id,parent,duration\na,b,1\nb,a,1", "part of itself"),
        ("id,duration,after\na,1,b\nb,1,a", "row [23]: .* cycle"),
    ],
)
def test_what_cannot_be_meant_is_refused(text, message):
    with pytest.raises(mr.InputError, match=message):
        read(text)


def test_a_heading_binds_what_lies_under_it():
    text = (
        "WBS,Task,Duration,Predecessors,Deadline\n1,plan,1,,\n2,build,9,1,20\n2.1,a,2,,30\n2.2,b,3,2.1,10\n3,end,0,2,"
    )
    instance = read(text)[0]
    assert {each.name: ([link.id for link in each.after], each.deadline) for each in instance.walk()} == {
        "plan": ([], None),
        "a": (["1"], 20),
        "b": (["2.1"], 10),
        "end": (["2.2"], None),
    }


def test_the_start_and_overhead_may_stand_above_the_header():
    text = "Extension\nStart date,1 March 2027\nOverhead per day,£180\n\nTask,Days,Finish by\ndig,2,5 March 2027"
    with pytest.warns(UserWarning, match="Monday to Friday"):
        instance = table.parse_text(text, "plan", None)
    assert (instance.overhead, instance.evening(instance.activities[0].deadline)) == (180, 5)


def test_rows_serve_as_ids_where_tasks_have_no_name():
    assert tasks(read("WBS,Duration,Predecessors\nx,3,\ny,4,1")[0]) == {
        "1": (3, {}, []),
        "2": (4, {}, [("1", "FS", 0)]),
    }


def test_the_durations_header_sets_the_unit():
    instance, _, told = read("id,Duration (hours),Day rate,after\na,4,80,\nb,2 days,,a + 1d")
    assert tasks(instance) == {"a": (4, {}, []), "b": (16, {}, [("a", "FS", 8)])}
    assert instance.activities[0].modes[0].rate == 10 and "time is in hours" in told


def dated(release, other=None):
    rows = [["type", "id", "start", "duration", "release", "Checked"], ["project", "p", datetime.date(2027, 3, 1)]]
    return read(workbook(Plan=[*rows, [None, "a", None, 1, release, other]]))[0].activities[0].release


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-04", "2027/3/4", "4.3.2027", "04.03.27", "4 March 2027", "Mar 4th, 2027", "04-Mar-27 08:00*"),
        *("Thu 3/4/27", "Thu 04/03/27", "4. März 2027", "March 4, 2027 8:00 AM", "2027-03-04T00:00:00", 46450),
        datetime.datetime(2027, 3, 4),
    ],
)
def test_dates(cell):
    assert dated(cell) == datetime.date(2027, 3, 4)


def test_other_dates_settle_day_and_month():
    assert dated("03/04/2027", "25/02/2027") == datetime.date(2027, 4, 3)
    assert dated("03/04/2027", "02/25/2027") == datetime.date(2027, 3, 4)


def test_dates_that_lost_their_format():
    instance, warned, _ = read("id,duration,Start,Finish by\na,1,46447,46451")
    assert instance.activities[0].deadline == datetime.date(2027, 3, 5) and "read as the date" in warned


def test_half_days():
    assert dated("2027-03-08 noon") == dated(datetime.datetime(2027, 3, 8, 13)) == 5.5


def test_planned_dates_give_a_calendar_where_one_is_needed():
    instance, warned, _ = read(
        "Task,Start,Finish,Constraint Type,Constraint Date,Actual Start\n"
        "a,2027-03-01,2027-03-08,As Soon As Possible,NA,2027-03-02\nb,2027-03-09,2027-03-10,Must Start On,2027-03-09,NA"
    )
    a, b = instance.activities
    assert (a.modes[0].duration, a.actual.finish, b.release, b.deadline) == (6, 7, datetime.date(2027, 3, 9), 8)
    assert "Monday to Friday from the earliest start, 2027-03-01" in warned
