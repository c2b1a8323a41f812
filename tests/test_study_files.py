"""A study's own file and its table of bounds, as people type them."""

import pytest
import samples

import rcpspmr_evo as mr
from rcpspmr_evo.study.cases import cases_of
from rcpspmr_evo.study.spec import InstanceSet, read_spec


def bounds(folder, text):
    (folder / "b.rcp").write_text(samples.PATTERSON)
    (folder / "times.csv").write_text("Instance;Seconds\nb.rcp;3")
    (folder / "bounds.csv").write_text(text)
    [case] = cases_of(InstanceSet(path="."), folder)
    return case.lower, case.upper


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Best known, 2027\n\ninstance;lower;upper\nb.rcp;4;5", (4, 5)),
        ("sep=,\nInstance, Lower bound, upper_bound\n./b.rcp, 4, 5", (4, 5)),
        ("instance,lower,upper\nb,4,5", (4, 5)),
        ("instance,lower,upper\nb.rcp,NaN,5", (None, 5)),
        ("instance,lower,upper\nb.rcp,4,inf", (4, None)),
    ],
)
def test_bounds(tmp_path, text, expected):
    assert bounds(tmp_path, text) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [("b.rcp,5,4", "line 2: lower, 5, is above"), ("b.rcp,4,5\nb.rcp,4,6", "line 3"), ("b.rcp,4,5,6", "more cells")],
)
def test_bounds_that_cannot_be_meant(tmp_path, rows, message):
    with pytest.raises(mr.InputError, match=message):
        bounds(tmp_path, f"instance,lower,upper\n{rows}")


@pytest.mark.parametrize(
    ("line", "hint"), [(r'instances = ["C:\Users\sets"]', "with / in place"), ("seeds =\xa02", "no-break space")]
)
def test_slips_in_toml_are_named(tmp_path, line, hint):
    (tmp_path / "s.toml").write_text(f"# study\n{line}\n", encoding="utf-8")
    with pytest.raises(mr.InputError, match=f"line 2.*{hint}"):
        read_spec(tmp_path / "s.toml")
