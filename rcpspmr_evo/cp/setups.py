"""Set-ups: a circuit through a resource's holdings says which directly follows which."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from .terms import Moment, Stretch

if TYPE_CHECKING:
    from .model import NodeModel


class _Holding(NamedTuple):
    node: int
    stretch: Stretch
    place: int | None  # its start in a known order, among those that keep that order


def add_setups(model: NodeModel, resource: int, by_node: Mapping[int, Sequence[Stretch]]) -> Any:
    """Returns the time that they take."""
    cp, project, table = model.cp, model.project, model.project.setups[resource]
    holdings = list(_holdings(model, resource, by_node))
    family, time, cost = table.family.tolist(), table.time.tolist(), (table.cost / float(project.money)).tolist()
    depot = len(holdings)
    arcs = [(n, n, ~each.stretch.present) for n, each in enumerate(holdings) if not model.sure(each.stretch.present)]
    if len(arcs) == depot:
        arcs.append((depot, depot, cp.new_bool_var("")))
        cp.add_bool_and([absent for _, _, absent in arcs[:-1]]).only_enforce_if(arcs[-1][2])
    arcs += ((number, depot, cp.new_bool_var("")) for number in range(depot))
    times: list[tuple[Any, int]] = []
    costs: dict[int, dict[float, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for source, target in _successions(holdings):
        before, (node, stretch, _) = holdings[source] if source < depot else None, holdings[target]
        pair = family[before.node] if before else -1, family[node]
        changes, begun = not before or before.node != node, node in project.begun
        gap = time[pair[0]][pair[1]] if changes and not begun else 0
        free = before.stretch.end if before else Moment(0, 0, 0)
        binds = not begun or (before and before.node not in project.begun)
        if binds and free.low + gap > stretch.start.high:
            continue
        arcs.append((source, target, literal := cp.new_bool_var("")))
        if binds and free.high + gap > stretch.start.low:
            cp.add(stretch.start.at >= free.at + gap).only_enforce_if(literal)
        times += [(literal, gap)] * bool(gap)
        if changes and cost[pair[0]][pair[1]]:
            costs[target][cost[pair[0]][pair[1]]].append(literal)
    cp.add_circuit(arcs)
    for target, by_cost in costs.items():
        options = [(model.any_of(literals), amount) for amount, literals in by_cost.items()]
        model.objective.pay(model.whole[holdings[target].node].end, options)
    return 0 if project.begun else LinearExpr.weighted_sum([each for each, _ in times], [gap for _, gap in times])


def _holdings(model: NodeModel, resource: int, by_node: Mapping[int, Sequence[Stretch]]) -> Iterator[_Holding]:
    held, around = model.scope.held, model.around
    for node, stretches in by_node.items():
        keeps = around and held is not None and held[node] and len(stretches) == 1 and model.sure(stretches[0].present)
        yield from (_Holding(node, each, around.start[node] if around and keeps else None) for each in stretches)
    begun = model.project.begun
    facts = [(*held, node) for node, work in begun.items() if resource in work.demands for held in work.holdings]
    for start, end, node in sorted(facts):
        stretch = Stretch(Moment(start, start, start), end - start, Moment(end, end, end), model.route[0])
        yield _Holding(node, stretch, start)


def _successions(holdings: Sequence[_Holding]) -> Iterator[tuple[int, int]]:
    """The pairs that may follow each other directly. The number after the last holding stands for the beginning."""
    count = len(holdings)
    ordered = sorted((n for n in range(count) if holdings[n].place is not None), key=lambda n: holdings[n].place or 0)
    yield from pairwise([count, *ordered])
    loose = [number for number in range(count) if holdings[number].place is None]
    for free in loose:
        node, start = holdings[free].node, holdings[free].stretch.start
        yield count, free
        yield from ((other, free) for other in loose if holdings[other].node != node or other < free)
        for before, after in pairwise([count, *ordered, count]):
            in_time = before == count or holdings[before].stretch.end.low <= start.high
            if in_time and (after == count or start.low <= holdings[after].stretch.start.high):
                yield from [(before, free)] * (before < count) + [(free, after)] * (after < count)
