import itertools
import random
from dataclasses import replace

import pytest
from support import cli

import rcpspmr_evo as mr
from rcpspmr_evo.checker.calendars import Opening
from rcpspmr_evo.generator import rules
from rcpspmr_evo.model.result import Order
from rcpspmr_evo.model.rules import declared_rules

SINGLE = [rule for group in rules.GROUPS.values() for rule in group]


def witnessed(monkeypatch, label, seed, **options):
    """A generated project, and the schedule around which its limits were drawn."""
    drafts = []
    monkeypatch.setattr(rules, "Draft", lambda *given, make=rules.Draft: drafts.append(make(*given)) or drafts[-1])
    instance = mr.generate(label, seed, **options)
    opening = {resource.id: Opening(instance, resource) for resource in instance.resources}
    rows, orders = [], []
    for activity in instance.walk(drafts[-1].routes):
        if activity.modes:
            start, finish, mode = drafts[-1].witness.placed[activity.id]
            ends = [start, *itertools.chain(*opening[mode.resource].closures(start, finish)), finish]
            parts = tuple((a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if a < b)
            how = {"resource": mode.resource, "level": mode.level, "parts": parts or None}
            rows.append(mr.ScheduledActivity(activity=activity.id, start=start, finish=finish, **how))
            orders += (Order(m.id, start, activity.materials[m.id]) for m in instance.materials if m.ordered)
    monkeypatch.undo()
    return instance, mr.Result(
        routes=drafts[-1].routes, schedule=rows, orders=orders, makespan=drafts[-1].witness.makespan
    )


@pytest.mark.filterwarnings("ignore:the rule 'requires'")
@pytest.mark.parametrize("seed", range(48))
def test_any_mix_of_rules_is_feasible(monkeypatch, seed):
    rng = random.Random(seed)
    label = ["tight-40", "034", "tight-120", "1.0.1.1.1", "3.3.8.1.1", "001"][seed % 6]
    options = {"rules": rng.sample(SINGLE, rng.randint(1, 11)), "durations": rng.choice([None, None, (0, 3)])}
    instance, schedule = witnessed(monkeypatch, label, seed, **options)
    assert [fault for fault in mr.check(instance, schedule) if not fault.startswith("total_cost")] == []


@pytest.mark.parametrize("name", [*SINGLE[1:], *rules.GROUPS])
def test_the_rules_asked_for_are_used_and_no_others(name):
    assert declared_rules(mr.generate("tight-40", rules=name)) == set(rules.GROUPS.get(name, [name]))


def test_rules_are_added_to_the_same_project():
    plain, paid = mr.generate("034", 2), mr.generate("034", 2, rules="payments")
    assert [replace(activity, payment=0) for activity in paid.activities] == list(plain.activities)
    assert mr.generate("034", rules="money, Due-dates,time") == mr.generate("034", rules=["time", "money"])


def test_the_command(tmp_path):
    assert cli("generate", "tight-40", "--rules", "links,time", "--output", tmp_path / "p.json").returncode == 0
    assert mr.read(tmp_path / "p.json") == mr.generate("tight-40", rules="links,time")
    with pytest.raises(mr.InputError, match="did you mean 'setups'"):
        mr.generate("001", rules="setup")
