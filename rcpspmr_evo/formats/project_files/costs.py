"""What a task costs: the file's own figure for each assignment or, where it has none, the rate times the work."""

import math
from collections import Counter
from typing import Any, NamedTuple

from ...model.instance import Material
from ...model.numbers import Exact
from .java import duration_of, minutes, mpxj, number, to_java, word
from .notes import Notes
from .outline import Item
from .timing import Timing, assignee


class Price(NamedTuple):
    rate: float
    lump: float
    materials: dict[str, float]


class Costing:
    def __init__(self, ids: dict[Any, str], timing: Timing, notes: Notes) -> None:
        self._ids, self._timing, self._notes = ids, timing, notes
        self.materials = {
            source: Material(name, max(self._unit_price(source), 0), note=source.getNotes())
            for source, name in ids.items()
            if word(source.getType()) == "MATERIAL"
        }

    def price(self, item: Item, days: Exact) -> Price:
        """The lump sum is negative for income."""
        task, labour, used = item.task, 0.0, Counter[str]()
        expenses = sum(number(each.getAtCompletionCost() or each.getPlannedCost()) for each in task.getExpenseItems())
        lump = expenses or number(task.getFixedCost())  # for Primavera, MPXJ gives their sum as the fixed cost
        for assignment in task.getResourceAssignments():
            source, cost = assignee(assignment), number(assignment.getCost())
            if source in self.materials:
                material, amount = self.materials[source], self._quantity(assignment)
                used[material.id] += amount  # type: ignore[assignment]
                per_use = number(self._entry(source, 0, None).getCostPerUse())
                lump += max(cost - material.price * amount, 0) if cost else per_use
            elif source is None or word(source.getType()) == "COST":
                lump += cost
            else:
                work, per_use = self._labour(item, assignment, source)
                labour += max(cost - per_use, 0) if cost else work
                lump += min(per_use, cost) if cost else per_use
        typed_in = (
            self._timing.defaults.getFileType() == "GAN" and task.getCachedValue(mpxj("TaskField").COST) is not None
        )
        if item.is_task and (typed_in or not (lump or labour or used)):
            lump, labour = number(task.getCost()), 0
        rate = math.floor(labour / days * 100 + 1e-6) / 100 if days else 0
        return Price(rate, round(lump + labour - rate * days, 2), {name: n for name, n in used.items() if n})

    def _unit_price(self, source: Any) -> float:
        """MPXJ scales a price in MS Project XML as if it were hourly pay, by default to a day's."""
        rate, defaults = self._entry(source, 0, None).getStandardRate(), self._timing.defaults
        if rate is None or defaults.getFileType() != "MSPDI":
            return _amount(rate)
        return round(rate.getAmount() * 60 / minutes(duration_of(1, word(rate.getUnits())), defaults), 6)

    def _labour(self, item: Item, assignment: Any, source: Any) -> tuple[float, float]:
        table, defaults = assignment.getCostRateTableIndex(), self._timing.defaults
        entry = self._entry(source, table, item.task.getStart())
        if len(source.getCostRateTable(table) or ()) > 1:
            self._notes.add("rates that change over time stay as they are at the file's dates", self._ids[source])
        if minutes(assignment.getOvertimeWork(), defaults) and not number(assignment.getCost()):
            self._notes.add("overtime is paid at the standard rate", item.id or item.name)
        share = 1 if assignment.getUnits() is None else number(assignment.getUnits()) / 100
        work = minutes(assignment.getWork(), defaults) or minutes(item.task.getDuration(), defaults) * share
        rate = assignment.getOverrideRate() or entry.getStandardRate()
        periods = 0 if rate is None else work / minutes(duration_of(1, word(rate.getUnits())), defaults)
        return _amount(rate) * periods, number(entry.getCostPerUse()) * share

    def _entry(self, source: Any, table: int, when: Any) -> Any:
        entries = source.getCostRateTable(table)
        entry = entries.getEntryByDate(when or to_java(self._timing.start)) if entries else None
        return entry or (entries[0] if entries else mpxj("CostRateTableEntry").DEFAULT_ENTRY)

    def _quantity(self, assignment: Any) -> float:
        """MPXJ holds the quantity as hours of work, and as units in hundredths."""
        hours = minutes(assignment.getWork(), self._timing.defaults) / 60
        fixed = assignment.getVariableRateUnits() is None and not self._timing.primavera
        return round(max((fixed and number(assignment.getUnits()) / 100) or hours, 0), 6)


def _amount(rate: Any) -> float:
    return 0 if rate is None else round(rate.getAmount(), 6)
