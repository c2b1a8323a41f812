import dataclasses

import pytest

import rcpspmr_evo as mr
from rcpspmr_evo.model.result import Cost

Row = mr.ScheduledActivity
INSTANCE = mr.Instance(
    overhead=1,
    resources=[mr.Resource("crew"), mr.Resource("crane", 2)],
    materials=[mr.Material("steel", 1, stock=5)],
    activities=[
        mr.Activity("a", [mr.Mode("crew", duration=2, rate=1)], release=1, deadline=20),
        mr.Activity("b", [mr.Mode(duration=2, uses={"crane": 2}), mr.Mode("crew", duration=2, materials={"steel": 6})]),
        mr.Activity(
            "f",
            after=[mr.Predecessor("a", 1)],
            deadline=30,
            routes=[mr.Route("one", [mr.Activity("c", [mr.Mode("crane", duration=1)])]), mr.Route("none")],
        ),
        mr.Activity("d", [mr.Mode("crew", duration=1)], after=["f"]),
    ],
)
ROWS = {
    "a": Row(activity="a", resource="crew", start=1, finish=3),
    "b": Row(activity="b", start=0, finish=2),
    "c": Row(activity="c", resource="crane", start=4, finish=5),
    "d": Row(activity="d", resource="crew", start=5, finish=6),
}
GOOD = mr.Result(schedule=list(ROWS.values()), routes={"f": "one"}, makespan=6, total_cost=8, cost=Cost(6, 2, 0))


def with_row(name, **changes):
    return {"schedule": list({**ROWS, name: dataclasses.replace(ROWS[name], **changes)}.values())}


def test_a_correct_schedule_passes():
    assert mr.check(INSTANCE, GOOD) == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"schedule": GOOD.schedule[:-1]}, "'d': missing"),
        ({"schedule": [*GOOD.schedule, ROWS["a"]]}, "twice"),
        ({"routes": {}}, "no route is chosen"),
        ({"routes": {"f": "three"}}, "no route 'three'"),
        ({"routes": {"f": "none"}}, "'c': it is scheduled, but"),
        ({"routes": {"f": "one", "a": "one"}}, "'a' is not a flexible activity"),
        (with_row("a", level="2"), "no mode"),
        (with_row("a", resource="crane"), "no mode"),
        (with_row("a", finish=2.9), "duration is 2"),
        (with_row("a", start=float("nan")), "not finite"),
        (with_row("a", start=0.5, finish=2.5), "release is 1"),
        (with_row("a", start=19, finish=21), "deadline 20"),
        (with_row("b", start=-1, finish=1), "time starts at 0"),
        (with_row("c", start=3, finish=4), "route cannot begin before 4"),
        (with_row("c", start=30, finish=31), "'f': it finishes at 31"),
        (with_row("d", start=4.999, finish=5.999), "predecessor 'f'"),
        (with_row("b", start=3, finish=5), "'crane': at time 4"),
        (with_row("b", resource="crew"), "'crew': at time 1"),
        (with_row("b", resource="crew", start=3, finish=5), "stock is 5"),
        ({"makespan": 5}, "makespan"),
        ({"total_cost": 7.99}, "total_cost"),
        ({"cost": Cost(5, 3, 0)}, "cost.overhead"),
        ({"lower_bound": 9}, "lower_bound"),
        ({"status": "unknown"}, "no schedule"),
        ({"front": [dataclasses.replace(GOOD, makespan=1)]}, "front, point 1"),
    ],
)
def test_each_kind_of_fault_is_found(changes, fault):
    assert fault in "\n".join(mr.check(INSTANCE, dataclasses.replace(GOOD, **changes)))
