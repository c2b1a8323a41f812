import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from support import INSTANCES

import rcpspmr_evo as mr

MMLIB = samples.PSPLIB.replace("   ", "\t").replace("RESOURCEAVAILABILITIES:", "\n RESOURCE AVAILABILITIES ")
FILES = {
    "a.fjs": (samples.FJSP, 5),
    "a.rcp": (samples.PATTERSON, 5),
    "a.mm": (samples.PSPLIB, 6),
    "b.mm": (MMLIB, 6),
    "a.def": (samples.IMOPSE, 6),
}


def optimum(path, **options):
    result = mr.solve(mr.read(path, **options), "exact")
    assert result.status == "optimal"
    return result.total_cost


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_known_by_its_extension_and_by_its_content(name, tmp_path):
    text, makespan = FILES[name]
    for path in (tmp_path / name, tmp_path / "unnamed.txt"):
        path.write_text(text)
        assert optimum(path) == makespan


def test_an_overhead_brings_in_the_salaries_of_imopse(tmp_path):
    (path := tmp_path / "a.def").write_text(samples.IMOPSE)
    assert optimum(path, overhead=0) == 6 * 10.5 + 3 * 2
    assert optimum(path, overhead=2) == 6 * 10.5 + 3 * 2 + 12


def test_a_link_between_aslib_subgraphs(tmp_path):
    (path := tmp_path / "aslib0_1a.RCP").write_text(samples.ASLIB_A)
    with pytest.raises(mr.InputError, match=r"b\.RCP"):
        mr.read(path)
    (tmp_path / "aslib0_1b.RCP").write_text(samples.ASLIB_B)
    assert optimum(path) == 1 + 4  # the linked tail runs beside branch 4
    assert mr.read(path).name == "aslib0_1a"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.fjs", samples.FJSP[:-2], "line 3: the file is cut off"),
        ("a.fjs", samples.FJSP.replace("1 1 4", "1 9 4"), "line 3: a machine in job 2 must be at most 3"),
        ("a.rcp", samples.PATTERSON.replace("3 2 1 4", "x 2 1 4"), "line 6: activity 3's duration"),
        ("a.mm", samples.PSPLIB[:700], "cut off"),
        ("a.def", samples.IMOPSE.replace("Q1: 1", "Q1: 3"), "line 12: no resource has skill Q1"),
    ],
    ids=["cut", "machine", "word", "section", "skill"],
)
def test_mistakes_are_placed_by_line(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(mr.InputError, match=f"{name}: .*{message}"):
        mr.read(tmp_path / name)


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    mr.write(mr.read(INSTANCES / "footbridge.json"), book := tmp_path_factory.mktemp("book") / "a.xlsx")
    texts = {name: text for name, (text, _) in FILES.items()} | {"xa.RCP": samples.ASLIB_A, "xb.RCP": samples.ASLIB_B}
    on_disk = {path.name: path.read_bytes() for path in (INSTANCES / "footbridge.json", INSTANCES / "clinic.csv", book)}
    return {name: text.encode() for name, text in texts.items()} | on_disk


PIECES = [
    b"",
    b"0",
    b"1",
    b"7",
    b"-",
    b".",
    b",",
    b" ",
    b"\n",
    b'"',
    b"999999999999999",
    b"1e-300",
    b"null",
    b"[]",
    b"\0",
    b"\xff",
]


@settings(max_examples=1500)
@given(st.data())
def test_a_mutated_file_gives_a_result_or_a_clean_message(originals, tmp_path, data):
    name = data.draw(st.sampled_from(sorted(originals)))
    content = bytearray(originals[name])
    for _ in range(data.draw(st.integers(1, 3))):
        place = data.draw(st.integers(0, len(content)))
        content[place : place + data.draw(st.sampled_from([0, 1, 1, 5]))] = data.draw(st.sampled_from(PIECES))
    for other in ("xa.RCP", "xb.RCP", name):
        (tmp_path / other).write_bytes(content if other == name else originals[other])
    try:
        instance = mr.read(tmp_path / name.replace("xb", "xa"))
        result = mr.solve(instance, evaluations=40, seed=1, settings={"prove": False})
    except mr.InputError as error:
        assert max(map(len, str(error).splitlines())) < 600
    else:
        assert mr.check(instance, result) == [] if result.feasible else result.violations
