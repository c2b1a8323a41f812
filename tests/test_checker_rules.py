"""The checker on the rules beyond the paper's: it accepts proved optima, and refuses each kind of wrong schedule."""

import csv
import datetime
from dataclasses import replace

import pytest
from support import ROOT, project, task

import rcpspmr_evo as mr
from rcpspmr_evo.model.result import Order, WiderCost

RULES = ROOT / "tests" / "data" / "rules"
OPTIMA = {row["instance"]: float(row["upper"]) for row in csv.DictReader((RULES / "bounds.csv").read_text().split())}
Link, Period = mr.Predecessor, mr.Availability
MONDAY = mr.Calendar(datetime.date(2027, 3, 1))


def result(instance, total=None, routes=None, **times):
    """Rows from `name=(start, finish)`, or from the ends of all its parts, each in its activity's first mode."""
    modes = {activity.id: activity.modes[0] for activity in instance.walk() if activity.modes}
    rows = [
        mr.ScheduledActivity(
            activity=name,
            resource=modes[name].resource,
            start=ends[0],
            finish=ends[-1],
            parts=tuple(zip(ends[::2], ends[1::2], strict=True)) if len(ends) > 2 else None,
        )
        for name, ends in times.items()
    ]
    makespan = max(row.finish for row in rows)
    return mr.Result(
        schedule=rows, routes=routes or {}, makespan=makespan, total_cost=makespan if total is None else total
    )


def said(instance, *arguments, **times):
    return "\n".join(mr.check(instance, result(instance, *arguments, **times)))


def flexible(name, *members, requires=None, **fields):
    return mr.Activity(name, routes=[mr.Route("x", members, requires=requires or {}), mr.Route("y")], **fields)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_proved_optimum_passes_at_its_cost_and_no_other(name):
    instance, optimum = mr.read(RULES / name), mr.read_result(RULES / "optimal" / name)
    assert mr.check(instance, replace(optimum, total_cost=OPTIMA[name], lower_bound=OPTIMA[name])) == []
    assert "total_cost" in mr.check(instance, replace(optimum, total_cost=OPTIMA[name] - 1e-4))[0]
    assert "lower_bound" in mr.check(instance, replace(optimum, lower_bound=OPTIMA[name] + 1e-4))[0]


@pytest.mark.parametrize(("kind", "earliest"), [("FS", 7), ("SS", 4), ("FF", 5), ("SF", 2)])
def test_each_type_of_link_has_its_window(kind, earliest):
    instance = project(replace(task("a", 3), name="Pour slab"), task("b", 2, "other", after=[Link("a", -1, kind, 1)]))
    verdicts = [said(instance, a=(5, 8), b=(earliest + shift, earliest + shift + 2)) for shift in (-1, 0, 2, 3)]
    assert "'a' (Pour slab) holds it until" in verdicts[0]
    assert verdicts[1:3] == ["", ""]
    assert "lets it wait only until" in verdicts[3]


def test_a_link_across_routes_binds_only_if_both_take_place():
    instance = project(flexible("f", task("a", 3)), task("b", 2, "other", after=["a"]), deadline=5)
    assert said(instance, routes={"f": "y"}, b=(0, 2)) == ""
    assert "holds it until 3" in said(instance, routes={"f": "x"}, a=(0, 3), b=(0, 2))
    assert "after its deadline 5" in said(instance, routes={"f": "x"}, a=(0, 3), b=(4, 6))


@pytest.mark.parametrize(("lag", "holds"), [(-2, True), (-1, False)])
def test_a_cycle_of_flexible_activities_may_hold(lag, holds):
    instance = project(flexible("f", after=[Link("g", lag)]), flexible("g", after=[Link("f", 2)]), task("a", 2))
    verdict = said(instance, routes={"f": "y", "g": "y"}, a=(0, 2))
    assert verdict == "" if holds else "cycle that cannot hold" in verdict


def test_a_requirement_binds_unless_facts_break_it():
    def instance(actual):
        first = flexible("f", task("a", 1, actual=mr.Actual(0, 1)), requires={"g": ["y"]})
        return project(first, flexible("g", task("b", 1, "other", actual=actual)))

    rows = {"routes": {"f": "x", "g": "x"}, "a": (0, 1), "b": (0, 1)}
    assert "requires that 'g' go by 'y'" in said(instance(None), **rows)
    assert said(instance(mr.Actual(0, 1)), **rows) == ""


@pytest.mark.parametrize(
    ("interrupt", "ends", "fault"),
    [
        ("breaks", (0, 2, 4, 5), ""),
        ("breaks", (0, 3), "'crew' is closed"),
        ("breaks", (0, 2, 5, 6), "pauses at 4, when none"),
        ("breaks", (0, 1, 4, 6), "pauses at 1, when none"),
        ("breaks", (0, 2, 4, 6), "add up to 4"),
        ("breaks", (4, 6, 0, 1), "follow one another"),
        ("breaks", (2, 2, 4, 7), "must take time"),
        ("breaks", (0, 2, 4, float("inf")), "not finite"),
        ("never", (0, 2, 4, 5), "one stretch"),
        ("never", (4, 7), ""),
        ("any", (0.5, 1, 4, 6.5), ""),
        ("any", (0, 1.5, 5, 6.5), "whole-numbered"),
    ],
)
@pytest.mark.parametrize("closed", [{"availability": [Period(2, 4)]}, {"days": ["Mon", "Tue", "Fri"]}])
def test_pauses(interrupt, ends, fault, closed):
    instance = project(task("a", 3, interrupt=interrupt), resources=[mr.Resource("crew", **closed)], calendar=MONDAY)
    verdict = said(instance, a=ends)
    assert fault in verdict if fault else verdict == ""


@pytest.mark.parametrize(("interrupt", "fault"), [("breaks", "'other': at time 1 it is needed 2"), ("any", "")])
def test_a_paused_activity_keeps_its_open_resources(interrupt, fault):
    instance = project(
        mr.Activity("a", [mr.Mode("crew", duration=2, uses={"other": 1})], interrupt=interrupt),
        task("b", 1, "other"),
        resources=[mr.Resource("crew", availability=[Period(1, 2)]), mr.Resource("other")],
    )
    verdict = said(instance, a=(0, 1, 2, 3), b=(1, 2))
    assert fault in verdict if fault else verdict == ""


def test_capacity_changes_with_time():
    instance = project(task("a", 2), task("b", 2), resources=[mr.Resource("crew", availability=[Period(1, 3, 2)])])
    assert said(instance, a=(1, 3), b=(1, 3)) == ""
    assert "at time 3 it is needed 2 times" in said(instance, a=(2, 4), b=(2, 4))


def test_dates_must_fit_the_times():
    instance = project(task("a", 6), calendar=MONDAY)
    good = result(instance, a=(0, 6))
    for day, faults in ((8, 0), (6, 1)):
        row = replace(good.schedule[0], start_date=MONDAY.start, finish_date=datetime.date(2027, 3, day))
        assert len(mr.check(instance, replace(good, schedule=[row]))) == faults
    assert "9999" in mr.check(instance, replace(good, schedule=[replace(row, start=1e15, finish=1e15 + 6)]))[0]


def test_only_direct_succession_needs_a_setup():
    setups = [mr.Setup(to="red", time=1, cost=100), mr.Setup(from_="red", to="white", time=5, cost=30)]
    activities = task("a", 1, family="red"), task("b", 2, family="white", interrupt="any"), task("c", 1)
    instance = project(*activities, resources=[mr.Resource("crew", setups=setups)])
    assert said(instance, 105, a=(1, 2), c=(2, 3), b=(3, 5)) == ""
    assert said(instance, 39, c=(0, 1), a=(1, 2), b=(7, 9)) == ""
    assert "first set-up lasts until 1" in said(instance, a=(0, 1), c=(2, 3), b=(3, 5))
    assert "set-up after 'a' lasts until 8" in said(instance, c=(0, 1), b=(1, 2, 3, 4), a=(2, 3))


MONEY = project(
    task("a", 2, rate=1, materials={"steel": 2}, due=5, early=3, payment=50),
    task("b", 2, materials={"steel": 1}, due=2, late=4),
    resources=[mr.Resource("crew", 2, investment=7)],
    materials=[mr.Material("steel", 2, order_cost=5, holding=1, lead_time=1)],
)
PARTS = WiderCost(4, 2, 6, lateness=8, earliness=6, investment=14, ordering=5, holding=1, payments=-50)
PAID = replace(result(MONEY, -4, a=(1, 3), b=(2, 4)), cost=PARTS, orders=[Order("steel", 1, 3)], peaks={"crew": 2})


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"lower_bound": -4}, ""),
        ({"lower_bound": -3.999}, "lower_bound"),
        ({"lower_bound": float("nan")}, "lower_bound"),
        ({"total_cost": None}, "total_cost"),
        *(({"cost": replace(PARTS, **{kind: 0.5})}, f"cost.{kind}") for kind in [*PARTS.by_kind(), "setups"]),
        ({"cost": replace(PARTS, holding=2)}, "cost.holding"),
        ({"peaks": {"crew": 1}}, "peaks: 'crew'"),
        ({"peaks": {"crew": 2, "crow": 1}}, "'crow' is not a resource"),
        ({"orders": []}, "when 'a' starts at 1"),
        ({"orders": [Order("steel", 1, 2), Order("steel", 3, 1)]}, "when 'b' starts at 2"),
        ({"orders": [Order("steel", 1, 4)]}, "only 3 is used"),
        ({"orders": [Order("steel", 0, 3)]}, "lead time is 1"),
        ({"orders": [Order("steel", 1, 4), Order("steel", 3, -1)]}, "cannot arrive"),
        ({"orders": [Order("steel", None, 3)]}, "cannot arrive"),
        ({"orders": [Order("wood", 1, 3)]}, "not a material"),
        ({"schedule": result(MONEY, a=(0, 2), b=(2, 4)).schedule}, "'a' uses it at 0"),
    ],
)
def test_money(changes, fault):
    verdict = "\n".join(mr.check(MONEY, replace(PAID, **changes)))
    assert fault in verdict if fault else verdict == ""


def test_facts_are_never_refused_and_never_changed():
    instance = project(
        task("a", 9, rate=1, actual=mr.Actual(0, 4), release=3, deadline=1),
        flexible("f", task("b", 1, after=["a"], actual=mr.Actual(0, 1))),
        task("c", 1),
        resources=[mr.Resource("crew", availability=[Period(1, 2)])],
        now=3,
    )
    rows = {"routes": {"f": "x"}, "a": (0, 1, 2, 4), "b": (0, 1), "c": (4, 5)}
    assert said(instance, 8, **rows) == ""
    assert "really from 0 to 1" in said(instance, **{**rows, "b": (5, 6)})
    assert "really in [(0, 1), (2, 4)]" in said(instance, **{**rows, "a": (0, 4)})
    assert "needed 2 times" in said(instance, **{**rows, "c": (3, 4)})
    assert "has not begun by now" in said(instance, **{**rows, "c": (2, 3)})
    assert "route is not chosen" in said(instance, routes={"f": "y"}, a=rows["a"], c=(4, 5))
