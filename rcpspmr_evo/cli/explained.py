"""An explanation on the screen."""

from ..formats.project_files.conventions import CALENDAR
from ..model.explanation import ChainStep, Explanation, RouteCost
from ..model.instance import Instance
from .display import show_table
from .wording import called, figure, signed, span

_CAUSES = {
    "start": "the project's start",
    "release": "its release date, or its materials",
    "now": "now",
    "begun": "nothing: it has begun",
    "availability": "its resources to be there",
    "choice": "nothing: the plan puts it there",
    "link": "{after}",
    "resource": "{resource}, busy with {after}",
    "setup": "{resource} to be set up",
}


def show_explanation(instance: Instance, explanation: Explanation) -> None:
    result, names = explanation.result, called(instance)
    if result.status == "infeasible":
        _show_conflict(explanation)
        return
    if not result.feasible:
        print(f"{instance.name}: no schedule was found, nor a proof that there is none. Give a longer --time-limit.")
        print("The nearest attempt failed here:", *result.violations, sep="\n  ")
        return
    end = span(instance, result.makespan or 0, result.makespan or 0)[1]
    when = f"on {end}" if instance.calendar else f"at {end}"
    print(f"{instance.name}: this plan costs {figure(result.total_cost)} and ends {when}.")
    if explanation.routes:
        rows = [_route(route, result.total_cost or 0) for route in explanation.routes]
        show_table(("Flexible activity", "Route", "Best cost", "Against plan", "Duration", ""), rows)
    chain = [(names[s.activity], *span(instance, s.start, s.finish), _cause(s)) for s in explanation.critical_chain]
    if chain:
        show_table(("Critical chain", "Start", "Finish", "Waits for"), chain)
    floats = [
        (names[each.activity], figure(each.float), *span(instance, each.latest_start, each.latest_finish))
        for each in explanation.floats
    ]
    show_table(("Activity", "Float", "Latest start", "Latest finish"), floats)
    uses = [
        (use.resource, figure(use.busy), figure(use.available), round(100 * use.share), use.peak, figure(use.cost))
        for use in explanation.resources
        if not use.resource.startswith(CALENDAR)
    ]
    if uses:
        show_table(("Resource", "Busy", "Available", "Use %", "Peak", "Cost"), uses)


def _show_conflict(explanation: Explanation) -> None:
    result, count = explanation.result, len(explanation.conflict)
    print(f"{result.instance}: infeasible\n")
    if count:
        print("This limit cannot hold:" if count == 1 else f"These {count} limits cannot all hold:")
        print(*(f"  - {limit.text}" for limit in explanation.conflict), sep="\n")
    if not explanation.minimal:
        print("Time ran out, so fewer may clash already. A longer --time-limit narrows them down.")
    elif count > 1:
        print("Without any one of them the others can. The project may have further clashes.")
    if result.violations:
        print("\nThe solver's proof:", *result.violations, sep="\n  ")


def _route(route: RouteCost, planned: float) -> tuple[object, ...]:
    verdict = {
        "optimal": "proved",
        "feasible": "not proved" + f"; at least {figure(route.lower_bound)}" * (route.lower_bound is not None),
        "infeasible": "impossible",
        "unknown": "no schedule found in time",
    }[route.status]
    more = "" if route.total_cost is None else signed(route.total_cost - planned)
    figures = figure(route.total_cost), more, figure(route.makespan)
    return route.activity, route.route, *figures, "chosen; " * route.chosen + verdict


def _cause(step: ChainStep) -> str:
    if step.cause == "setup" and step.resource is None:
        return "the first set-up"
    return _CAUSES[step.cause].format(after=step.after, resource=step.resource)
