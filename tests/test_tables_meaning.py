"""Tables whose cells read well, but could be taken for another project than the one meant."""

import io

import openpyxl
import pytest
from test_tables_untidy import read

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
