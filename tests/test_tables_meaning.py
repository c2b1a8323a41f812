"""Tables whose cells read well, but could be taken for another project than the one meant."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font
from test_tables_untidy import read, tasks, workbook

from rcpspmr_evo.formats import table


def modes(text, field):
    return [getattr(each.modes[0], field) for each in read(text)[0].walk()]


@pytest.mark.parametrize(
    ("text", "durations"),
    [
        ("Task,Duration,Unit\na,3,weeks\nb,2,days", [15, 2]),
        ("Task,Duration,Units\na,4,h\nb,2d,", [0.5, 2]),
        ("All durations are in weeks\nTask,Duration\na,3\nb,5 days", [3, 1]),
        ("Task,Duration\na,~0\nb,e3d", [0, 3]),
        ("Task,Start,End\na,2027-03-01 08:00,2027-03-01 12:00\nb,2027-03-01 17:00,2027-03-01 17:00", [0.5, 0]),
        ("Task,Duration\na,3\n\nOverhead per day,400\nDeadline,20", [3]),
        ("Task,Duration\na,3\n\nStart,1", [3, 1]),
    ],
)
def test_durations(text, durations):
    assert modes(text, "duration") == durations


def test_a_unit_in_a_number_format():
    book = openpyxl.Workbook()
    for row in (["Task", "Duration"], ["a", 1.125], ["b", 2]):
        book.active.append(row)
    book.active["B2"].number_format, book.active["B3"].number_format = '0.0 "wks"', '0" days"'
    book.save(buffer := io.BytesIO())
    assert modes(buffer.getvalue(), "duration") == [5.625, 2]


@pytest.mark.parametrize(
    ("text", "rates", "costs"),
    [
        ("Task,Days,Cost (per day)\na,3,50", [50], [0]),
        ("Task,Days,Cost ($/week)\na,3,50", [10], [0]),
        ("Task,Days,Std. Rate\na,3,50", [50], [0]),
        ("Task,Days,Rate/hr\na,3,50", [400], [0]),
        ('Task,Days,Cost ($)\na,3,"1,000"\nb,1,$ -', [0, 0], [1000, 0]),
        ('Task,Days,Cost\na,3,"£1,000"', [0], [1000]),
        ("Task,Days,Day rate,Cost\na,3,100,300\nb,2,50,100", [100, 50], [0, 0]),
        ("id,duration,rate,cost\na,3,100,300\nb,2,50,100", [100, 50], [300, 100]),
        ("Task,Days,Day rate,Fixed cost\na,3,100,300\nb,2,50,100", [100, 50], [300, 100]),
        ("Task,Days,Day rate,Cost\na,3,100,300\nb,2,50,70", [100, 50], [300, 70]),
    ],
)
def test_money(text, rates, costs):
    assert (modes(text, "rate"), modes(text, "cost")) == (rates, costs)


@pytest.mark.parametrize(
    "text", ["Overhead per week,500\nTask,Days\na,3", "Task,Days\na,3\n\nIndirect cost per day,100"]
)
def test_the_overhead_outside_the_table(text):
    assert table.parse_text(text, "plan", None).overhead == 100


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Task,Duration\na,3 wks\nb,2", "row 3, column B (duration): unlike others it has no unit"),
        ("Task,Duration (years)\na,1\nb,6 months", "'Duration (years)' is not known"),
        ("Task,Duration (calendar days),Start,Deadline\na,7,2027-03-01,2027-03-22", "count as working time"),
        ("Hours per day,10\nTask,Duration\na,20h", "a day has 8 hours"),
        ("Working days,Mon-Sat\nTask,Duration\na,2", "'Working days' above the header is ignored"),
        ("Task,Duration\na,3\n\nDeadline,20", "'Deadline' below the table is ignored"),
        ("Task,Start,End\na,2027-03-01,2027-03-02\nb,2027-03-06,2027-03-07", "row 3, column B (start): it lies on"),
        ('Task,Work,Resources\na,32 hrs,"Al,Bo"', "though several share it"),
        ("Task,Duration,Resource,Units\na,3,Al,200%", "'Units' is taken as notes"),
        ("Task,Duration,Cost ($000)\na,3,12", "on the same scale"),
        ("Task,Duration,Cost (£k)\na,3,12", "on the same scale"),
        ("Task,Duration,Cost\na,3,$12\nb,1,€3", "as if in one currency"),
        ("Task,Days,Resources,Cost\na,3,Al,350\n\nResource Name,Std. Rate\nAl,100", "paid on top"),
    ],
)
def test_doubts_on_time_and_money(text, warning):
    assert warning in read(text)[1]


def links(text):
    return {name: "".join(link[0] for link in after) for name, (_, _, after) in tasks(read(text)[0]).items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Activity,i,j,Time\nA,1,2,4\nB,1,3,5\nC,2,3,3\nD,3,4,1", {"A": "", "B": "", "C": "A", "D": "BC"}),
        ("Activity,From,To,Duration\nA,1,2,4\nB,2,3,5", {"A": "", "B": "A"}),
        ("Activity,From,To,Duration\nA,0,4,4\nB,4,9,5", {"A": "", "B": ""}),
        ("Activity,Duration\n1-2,4\n1-3,5\n2-3,3", {"1-2": "", "1-3": "", "2-3": "1-2"}),
        ("Activity,Duration\n1-1,4\n1-2,5\n2-3,3", {"1-1": "", "1-2": "", "2-3": ""}),
        ("Activity,Predecessors,Time\nA,0,1\nB,0,2\nC,AB,3", {"A": "", "B": "", "C": "AB"}),
        ("| Activity | After | Time |\n|---|:---:|---|\n| A | - | 3 |\n| B | A | 2 |", {"A": "", "B": "A"}),
        ("ID,Duration,After\nA,6,\nA.1,3,\nA.2,3,A.1\nB,3,A", {"A.1": "", "A.2": "A.1", "B": "A.2"}),
        ("ID,Duration,After\nA,6,\nA.1,3,A", {"A": "", "A.1": "A"}),
        ("ID,Duration,After\n1,6,\n1.1,3,1", {"1": "", "1.1": "1"}),
        ("ID,Duration\n1 m wall,3\n1.5 m wall,4", {"1 m wall": "", "1.5 m wall": ""}),
        ("Task Name,Days,After\n1 Ground,6,\n1.1 Dig,3,\n1.2 Pour,3,2\n2 Shell,3,1", {"2": "", "3": "2", "4": "3"}),
        ("Task,Duration\nA,3\nB,2\nTotal phase 1,5\nC,3\nTotal project duration:,7", {"A": "", "B": "", "C": ""}),
        ("Task,Start Date,Due Date,Blocked By\nA,1 Mar 27,3 Mar 27,\nB,4 Mar 27,5 Mar 27,A", {"A": "", "B": "A"}),
    ],
)
def test_the_network(text, expected):
    assert links(text) == expected


@pytest.mark.parametrize(
    "people",
    [
        "Resource,Max Units,Std. Rate,Ovt. Rate,Base Calendar\nfitter,200%,$5/hr,$0/hr,",
        "Resource,Available,Day rate\nfitter,2,40",
        "Resource,Quantity\nfitter,2",
        "Crew,Size\nfitter,2",
    ],
)
def test_a_table_of_resources_below_the_tasks(people):
    instance, warned, _ = read(f"Task,Days,Resource\na,3,fitter\n\n{people}")
    assert ([(each.id, each.capacity) for each in instance.resources], warned) == ([("fitter", 2)], "")


@pytest.mark.parametrize(
    "text",
    [
        "Task,Days,Masons,Cranes\na,3,2,1\nb,1,1,-\n\nResource,Capacity\nMasons,2\nCranes,1",
        'Task,Days,Resource\na,3,"2 Masons, 1 Crane"\nb,1,1 mason\n\nResource,Capacity\nMasons,2\nCranes,1',
        'Task,Days,Resource\na,3,"2 Masons, 1 Crane"\nb,1,1 mason',
    ],
)
def test_counted_people(text):
    held = [{name.rstrip("s"): units for name, units in demands.items()} for demands in modes(text, "demands")]
    assert held == [{"Mason": 2, "Crane": 1}, {"Mason": 1}]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Project,Task,Duration,Resource\nOne,Dig,2,Al\nTwo,Dig,3,Bo", "of which ONE is done"),
        ("ID,Name,Duration,After\n1,Ground,6,\n2,- Dig,3,\n3,- Pour,3,2", "row 2, column C (duration): this looks"),
        ("ID,Name,Duration\n1,GROUND,4\n2,Dig,3\n3,Pour,3", "like a summary row"),
        ("ID,Name,Duration,Resource\n1,Ground,6,\n2,Dig,3,Al\n3,Pour,3,Al", "like a summary row"),
        (
            "ID,Duration,Start,Finish,After\n1,5,1 Mar 27,5 Mar 27,\n2,3,1 Mar 27,3 Mar 27,\n3,2,4 Mar 27,5 Mar 27,2",
            "like a summary row",
        ),
        ("ID,Name,Duration,After\n0,House,4,\n1,Dig,2,\n2,Pour,2,1", "like a summary row"),
        ("Task,Duration\nA,3\nB,2\nPhase total,4", "like a total"),
        ("ID,Duration,Start,After\n1,3,2027-03-01,\n2,0,2027-04-01,\n3,2,2027-04-02,1;2", "wait until 2027-04-01"),
        ("ID,Duration,Start\nA1,3,01-Mar-27 A", "marks work done"),
        ("ID,Duration,Start\nA1,3,01-Mar-27*", "marks a constraint"),
        ("Task,Duration,Status\nA,3,Cancelled", "'Status' IS IGNORED"),
        ("Task,Duration,Voorgangers\nA,3,\nB,2,A+2\nC,1,B SS", "looks like links"),
        ("Task,Duration,Earliest start\nA,3,5", "limits on dates"),
        ("Task,Duration,Resource\nA,3,Al\nB,1,Everyone", "one more name"),
        ("Task,Duration,Resource\nA,3,Al\nB,1,Al (lead)", "another resource than 'Al'"),
        ("Task,Duration,Resource\nA,3,2 men", "for units write"),
        ("Task,Duration,Resource\nA,3,Al\n\nName,Number,Rate\nAl,2,50", "looks like a capacity"),
    ],
)
def test_doubts_on_rows_and_people(text, warning):
    assert warning in read(text)[1]


def test_a_hidden_table_is_named():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("More")):
        sheet.append(["Task", "Duration"])
        sheet.append([sheet.title, 1])
    book["More"].sheet_state = "hidden"
    book.save(buffer := io.BytesIO())
    assert "hidden sheet 'More' is left out" in read(buffer.getvalue())[1]


@pytest.mark.parametrize(
    "text",
    [
        "id,resource,duration\na,Al,2\na,Bo,3",
        "Task,Days,After,Resource\nCure,5,,\nWalls,3,Cure,Al\nRoof,2,Walls,Al",
        "Task,Days,After\nA,5,\nB,3,\nC,2,B",
        "Task,Days,Status\nA,5,Not started",
        "Task,Days\nHVAC,5\nPaint,2",
        'id,duration,resource,uses\na,2,"Mason, Carpenter",\nb,2,Al,Mason',
        "Task,Days,Resource\na,1,Al\n\nID,Name,Default role,Standard rate,Total cost\n0,Al,,100,100",
    ],
)
def test_plain_tables_raise_no_doubt(text):
    assert not read(text)[1]


def test_the_looks_of_a_workbook():
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (["Task", "Days", "Cost", "Resource"], ["a", 1, 90, "Al"], ["b", 2], ["c", 3], ["d", 4]):
        sheet.append(row)
    sheet.merge_cells("C2:C3")
    sheet.merge_cells("D2:D3")
    sheet["A4"].font = Font(strike=True)
    sheet.row_dimensions[5].outlineLevel = 1
    book.save(buffer := io.BytesIO())
    assert modes(buffer.getvalue(), "resource") == ["Al", "Al", None, None]
    assert modes(buffer.getvalue(), "cost") == [90, 0, 0, 0]
    warned = read(buffer.getvalue())[1]
    assert "row 4: struck-out text" in warned and "row 4: rows are grouped" in warned


def test_a_task_on_two_sheets_is_named():
    header = ["id", "duration", "resource"]
    assert "ONE is done" in read(workbook(New=[header, ["a", 1, "Al"]], Old=[header, ["a", 2, "Bo"]]))[1]


def test_tasks_do_not_queue_for_an_expense():
    text = "Task,Days,Resources\na,1,Travel\nb,1,Travel\n\nID,Name,Type,Max Units\n1,Al,Work,1\n2,Travel,Cost,"
    assert modes(text, "demands") == [{}, {}]
    assert "an expense" in read(text)[1]
    instance, warned, _ = read('Task,Days,Resources\na,1,"Al,Travel[$1,200.00]"')
    assert instance.activities[0].modes[0].demands == {"Al": 1} and "left out" in warned


@pytest.mark.parametrize(
    ("cells", "held", "said"),
    [
        (["Smith, John", "Al"], ["Smith, John"], "'Smith, John' is one name"),
        (["Smith, John", "Smith, Kate; Al"], ["Smith, John"], "read as one person"),
        (["Smith, John", "Smith, Kate"], ["Smith", "John"], "read as two people"),
        (["Al, Bo", "Bo; Cy"], ["Al", "Bo"], ""),
        (["A, B"], ["A", "B"], ""),
    ],
)
def test_a_comma_between_two_words(cells, held, said):
    instance, warned, told = read("Task,Days,Resource\n" + "".join(f'{n},1,"{c}"\n' for n, c in enumerate(cells)))
    assert set(instance.activities[0].modes[0].demands) == set(held)
    assert said in warned + told and (said or not warned)


@pytest.mark.parametrize(
    ("rows", "late"),
    [
        ("a,3,1 Mar 27,,\nb,2,8 Mar 27,a,", True),
        ("a,3,1 Mar 27,,\nb,2,8 Mar 27,a+2,", False),
        ("a,5,1 Mar 27,,\nm,0,5 Mar 27,a,\nb,2,8 Mar 27,m,", False),
        ("a,5,1 Mar 27,,\nb,2,4 Mar 27,a FF,", False),
        ("a,5,1 Mar 27,,\nb,2,4 Mar 27,a SS,", True),
        ("a,3,1 Mar 27,,\nb,2,4 Mar 27,a,Al\nc,2,8 Mar 27,a,Al", False),
        ("a,3,0,,\nb,2,9,a,", True),
        ("a,3,1,,\nb,2,4,a,", False),
    ],
)
def test_a_planned_start_later_than_links_and_people_explain(rows, late):
    assert ("no link makes it wait" in read(f"Task,Days,Start,After,Resource\n{rows}")[1]) == late


def test_a_column_of_counts_without_capacities_is_named():
    warned = read("Task,Days,Carpenters,Priority,Slack\na,3,2,1,0\nb,1,3,2,2")[1]
    assert warned.count("IGNORED") == 1 and "'Carpenters' IS IGNORED, though it looks like the units" in warned


def test_inactive_tasks_are_left_out():
    text = (
        "ID,Active,Name,Duration,Predecessors,Outline Level\n"
        "1,Yes,a,2,,1\n2,Yes,Extras,9,1,1\n3,No,b,9,,2\n4,Yes,c,3,2;3,1"
    )
    assert links(text) == {"1": "", "4": "1"}
    assert "row 4, column B (active): this inactive task is left out" in read(text)[1]


@pytest.mark.parametrize("people", ["", "\n\nID,Name,Default role,Standard rate\n0,Al,,100\n1,Bo,,60"])
def test_the_loads_of_ganttproject(people):
    instance, warned, _ = read(
        "ID,Name,Duration,Coordinator,Resources,Assignments\n0,a,2,Al,Al;Bo,0:50.00;1:100.00\n1,b,2,,Al,0:100.00"
        + people
    )
    assert [each.modes[0].demands for each in instance.activities] == [{"Al": 1, "Bo": 1}, {"Al": 2}]
    assert [each.modes[0].rate for each in instance.activities] == ([110, 100] if people else [0, 0])
    assert ([each.capacity for each in instance.resources], warned) == ([2, 1], "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Task Name,Days,After,Outline Level\nAll,5,,0\na,2,,1\nb,3,1,1", {"1": "", "2": "1"}),
        ("Task Name,Days,After,WBS\nAll,6,,0\nP,3,,1\na,2,,1.1\nb,3,2,2", {"2": "", "3": "2"}),
        ("Task Name,Days,After\nAll,5,\n   a,2,\n   b,3,1", {"1": "", "2": "1"}),
        (
            "Name,Days,Start,End,After\nAll,2,1 Mar 27,2 Mar 27,\na,1,1 Mar 27,1 Mar 27,\nb,1,2 Mar 27,2 Mar 27,1",
            {"1": "", "2": "1"},
        ),
        ("Task Name,Days,After\nAll,5,\n   a,2,\n   b,3,2", {"2": "", "3": "2"}),
    ],
)
def test_links_that_count_from_the_projects_summary(text, expected):
    assert links(text) == expected
