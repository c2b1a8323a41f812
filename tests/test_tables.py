import csv
import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import project, task

import rcpspmr_evo as mr
from rcpspmr_evo.formats import write_template

HEADER = ["type", "id", "after", "resource", "duration", "rate", "materials", "price", "overhead"]
ROWS = [
    HEADER,
    ["project", "Brücke", "", "", "", "", "", "", "1200"],
    ["material", "béton", "", "", "", "", "", "8.5", ""],
    ["", "1", "", "maçon", "2.5", "30", "béton: 1.5", "", ""],
    ["", "2", "", "grutier", "1", "1234.5", "", "", ""],
    ["", "3", "1; 2", "maçon", "0.25", "30", "", "", ""],
]
EXPECTED = mr.Instance(
    name="Brücke",
    overhead=1200,
    resources=[mr.Resource("maçon"), mr.Resource("grutier")],
    materials=[mr.Material("béton", 8.5)],
    activities=[
        task("1", 2.5, "maçon", rate=30, materials={"béton": 1.5}),
        task("2", 1, "grutier", rate=1234.5),
        task("3", 0.25, "maçon", rate=30, after=["1", "2"]),
    ],
)


def swapped(replacements):
    return [[replacements.get(cell, cell) for cell in row] for row in ROWS]


def saved(rows, path, encoding="utf-8", **dialect):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        with open(path, "w", encoding=encoding, newline="") as file:
            csv.writer(file, **dialect).writerows(rows)
    return path


AS_PEOPLE_SAVE_THEM = {
    "clean": ROWS,
    "decimal commas": [[cell.replace(".", ",") for cell in row] for row in ROWS],
    "shouting, reversed": [[name.upper() for name in HEADER][::-1], *(row[::-1] for row in ROWS[1:])],
    "other names": swapped({"id": "Activity", "after": "Predecessors", "duration": "Duration (days)"}),
    "stray spaces": [[f" {cell}\u00a0 " for cell in row] for row in ROWS],
    "title and empty rows": [["Plan, second draft"], [], ROWS[0], [""] * 9, *ROWS[1:], [], []],
    "notes": [[*ROWS[0], "Colour", "Weather"], *([*row, "a, b", "=x"] for row in ROWS[1:])],
    "units": [ROWS[0], ["", "", "", "", "", "EUR", "", "EUR/m3", ""], *ROWS[1:]],
    "currency": swapped({"30": "€ 30", "1234.5": "€1,234.50", "8.5": "8.50 EUR", "1200": "1 200 €"}),
    "ids as decimals": swapped({"1": "1.0", "2": "2.0", "3": "3.0", "1; 2": "1.0, 2"}),
    "commas between predecessors": swapped({"1; 2": "1,2"}),
}


@pytest.mark.parametrize("variant", AS_PEOPLE_SAVE_THEM)
def test_tables_as_people_save_them(variant, tmp_path):
    rows = AS_PEOPLE_SAVE_THEM[variant]
    assert mr.read(saved(rows, tmp_path / "a.xlsx")) == EXPECTED
    for delimiter, encoding in ((",", "utf-8"), (";", "cp1252"), ("\t", "utf-16"), (";", "utf-8-sig")):
        assert mr.read(saved(rows, tmp_path / "a.csv", encoding, delimiter=delimiter)) == EXPECTED


@pytest.mark.parametrize(
    ("suffix", "replacements", "message"),
    [
        (
            ".csv",
            {"1234.5": "1.234", "2.5": "2", "0.25": "1", "8.5": "8"},
            r"row 5, column F \(rate\): '1.234' is ambiguous",
        ),
        (".csv", {"2.5": "2 ages"}, r"row 4, column E \(duration\): '2 ages' has no unit that is known"),
        (".csv", {"2.5": "-2"}, r"row 4, column E .* negative"),
        (".csv", {"2.5": ""}, r"row 4, column E .* needs a duration"),
        (".csv", {"1; 2": "1; 4"}, r"row 6, column C \(after\): unknown predecessor '4'"),
        (".csv", {"rate": "rat"}, "row 1: unknown column 'rat'; did you mean 'rate'"),
        (".csv", {"material": "materal"}, "row 3, column A .* did you mean 'material'"),
        (".csv", {"1200": ""}, "overhead"),
        (".csv", {"3": "1"}, "row 6, column .*row 4"),
        (".xlsx", {"1; 2": 1.2}, "sheet 'Sheet', row 6, column C .* write 1; 2"),
        (".xlsx", {"2.5": datetime.date(2024, 5, 2)}, "row 4, column E .* date"),
        (".xlsx", {"2.5": "=1+1"}, "row 4, column E .* formula without a value"),
    ],
)
def test_a_doubtful_cell_is_named(suffix, replacements, message, tmp_path):
    with pytest.raises(mr.InputError, match=message):
        mr.read(saved(swapped(replacements), tmp_path / f"a{suffix}", delimiter=";"))


NAMES = st.text("a1 0.,;:+=-'\"$#@é\n", min_size=1, max_size=5).map(str.strip).filter(bool)


@given(st.lists(NAMES, min_size=4, max_size=4, unique=True), st.sampled_from([1.234, 1234, 0.1 + 0.2, 1e-7, 2]))
def test_any_text_and_number_survives_the_round_trip(tmp_path, names, number):
    a, b, c, d = names
    mode = mr.Mode(a, level=b, duration=number, uses={b: 1, c: 2}, materials={d: number, a: 1})
    route = mr.Route(a, [mr.Activity(c, [mode])])
    activities = [mr.Activity(a, [mode]), mr.Activity(b, routes=[mr.Route(b), route], after=[a])]
    activities.append(mr.Activity(d, [mode], after=[mr.Predecessor(a, number), b]))
    everything = {
        "resources": [mr.Resource(name) for name in names],
        "materials": [mr.Material(name) for name in names],
    }
    instance = mr.Instance(name=c, overhead=number, activities=activities, **everything)
    for suffix in (".csv", ".xlsx"):
        mr.write(instance, path := tmp_path / f"a{suffix}")
        assert mr.read(path) == instance


def test_a_plan_holds_costs_and_no_formula(tmp_path):
    instance = project(task("=SUM(A1)", 2, rate=3.5))
    result = mr.solve(instance)
    mr.write_result(result, tmp_path / "plan.xlsx", instance)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in book["Schedule"][2]] == ["=SUM(A1)", "crew", "1", 0, 2, 7, 0, "crew"]
    assert book["Schedule"]["A2"].data_type == "s"
    assert ("total cost", 9) in book["Summary"].values
    mr.write_result(result, tmp_path / "plan.csv", instance)
    assert "\n'=SUM(A1),crew,1,0,2,7,0,crew\n" in (tmp_path / "plan.csv").read_text()


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".json"])
def test_the_template_is_a_project(suffix, tmp_path):
    write_template(path := tmp_path / f"shed{suffix}")
    result = mr.solve(mr.read(path))
    assert (result.status, result.routes) == ("optimal", {"shell": "build"})
