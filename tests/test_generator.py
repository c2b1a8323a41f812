import math

import pytest

import rcpspmr_evo as mr
from rcpspmr_evo.generator import PAPER_LABELS


def label_of(instance):
    flexible = [activity for activity in instance.activities if activity.routes]
    fewest = sum(min(len(r.activities) for r in a.routes) if a.routes else 1 for a in instance.activities)
    levels = {mode.level for activity in instance.walk() for mode in activity.modes}
    return (
        f"{fewest}.{len(flexible)}.{math.prod(len(a.routes) for a in flexible)}.{len(instance.resources)}.{len(levels)}"
    )


@pytest.mark.parametrize("family", ["paper", "tight"])
def test_instances_match_their_labels(family):
    assert len(PAPER_LABELS) == 50
    for label in [*PAPER_LABELS.values(), "1.0.1.1.1", "3.3.8.1.1", "9.2.210.2.2", "5.1.64.1.1"]:
        assert label_of(mr.generate(label, 3, family=family)) == label
    assert label_of(mr.generate("046")) == "95.8.576.5.4"


def test_seeds_ranges_and_density_count():
    assert mr.generate("034", 1) == mr.generate("034", 1) != mr.generate("034", 2)
    instance = mr.generate("400.0.1.2.1", durations=(2, 3), rates=(9, 9), amounts=(1, 1), density=3, overhead=4)
    assert {(m.duration, m.rate) for a in instance.activities for m in a.modes} == {(2, 9), (3, 9)}
    assert sum(len(a.after) for a in instance.activities) / 400 == pytest.approx(3, abs=0.25)


def test_in_the_tight_family_a_faster_level_is_dearer():
    for activity in mr.generate("tight-100").walk():
        for slow, fast in zip(activity.modes[::3], activity.modes[2::3], strict=True):
            assert fast.duration < slow.duration
            assert fast.duration * fast.rate > slow.duration * slow.rate


@pytest.mark.parametrize(
    ("label", "why"),
    [
        ("8.2.3.1.1", "not a product of 2"),
        ("2.3.8.1.1", "at least as many activities"),
        ("8.0.2.1.1", "only 1 combination"),
        ("8.1.2.0.1", "at least one"),
        ("8.1.0.1.1", "at least one"),
        ("9000000.1.2.1.1", "limit"),
        ("8.1.2^900.1.1", "limit"),
        ("8.1.2", "expected T.F.R.R.L"),
    ],
)
def test_an_impossible_label_says_why(label, why):
    with pytest.raises(mr.InputError, match=why):
        mr.generate(label)
