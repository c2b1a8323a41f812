"""Links of any type, and choices of routes that depend on each other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..problem.links import with_plain

if TYPE_CHECKING:
    from .model import NodeModel


def add_links(model: NodeModel) -> None:
    for links in filter(None, (model.project.links, model.scope.order)):
        for source, target, from_finish, to_finish, lag in zip(*(column.tolist() for column in links), strict=True):
            if (one := model.whole.get(source)) and (other := model.whole.get(target)):
                before, after = one.end if from_finish else one.start, other.end if to_finish else other.start
                if before.high + lag > after.low:
                    both = model.given(one.present, other.present)
                    model.cp.add(after.at >= before.at + lag).only_enforce_if(both)


def add_requirements(model: NodeModel) -> None:
    needs, fixed = model.project.requirements, len(model.project.nodes.fixed)
    for entry, (route, flexible) in enumerate(zip(needs.route.tolist(), needs.flexible.tolist(), strict=True)):
        if route in model.route and (opens := fixed + 2 * flexible) in model.whole:
            allowed = needs.allowed[needs.first[entry] : needs.first[entry + 1]].tolist()
            ways = [model.route[option] for option in allowed if option in model.route]
            model.cp.add_bool_or([~model.route[route], ~model.takes_place(opens), *ways])


def pin_milestones(model: NodeModel) -> None:
    """Each is as early as its links allow. That needs saying only if a cost depends on it."""
    cp, problem = model.cp, model.project.problem
    reasons = {node: [cp.new_bool_var("")] for node in model.whole if node >= problem.routes.fixed_count}
    for node, (released,) in reasons.items():
        cp.add(model.start[node] <= int(problem.dates.release[node])).only_enforce_if(released)
    links = with_plain(model.project.links, problem.successors)
    for source, target, from_finish, _, lag in zip(*(column.tolist() for column in links), strict=True):
        if target in reasons and source in model.whole:
            reasons[target].append(binding := cp.new_bool_var(""))
            cp.add_implication(binding, model.takes_place(source))
            before = model.finish[source] if from_finish else model.start[source]
            cp.add(model.start[target] <= before + lag).only_enforce_if(binding)
    for node, literals in reasons.items():
        cp.add_bool_or([~model.takes_place(node), *literals])
