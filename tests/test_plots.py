import matplotlib
import pytest
from support import INSTANCES, ROOT, project, task

import rcpspmr_evo as mr
from rcpspmr_evo.plot.flows import cash_flow
from rcpspmr_evo.plot.view import PlanView

RULES = ROOT / "tests" / "data" / "rules"


def known(name):
    return mr.read(RULES / f"{name}.json"), mr.read_result(RULES / "optimal" / f"{name}.json")


def texts(figure):
    figure.canvas.draw()
    return [text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text"))]


def test_the_gantt_chart_has_a_bar_for_each_use_coloured_by_route(footbridge):
    figure = mr.plot_gantt(footbridge, mr.solve(footbridge))
    (bars,) = figure.axes[0].collections
    spans = [(path.vertices[0][0], path.vertices[1][0]) for path in bars.get_paths()]
    assert spans == [(0, 3), (3, 5), (3, 5)]
    survey, lift, lift_on_the_crane = bars.get_facecolor().tolist()
    assert survey != lift == lift_on_the_crane
    assert {"crew", "crane", "survey", " deck: precast"} < set(texts(figure))


def test_the_network_marks_the_chosen_route(footbridge):
    assert {"✓ precast", "in situ", "+7"} < set(texts(mr.plot_network(footbridge, mr.solve(footbridge))))


def test_the_load_plot_shows_use_and_capacity(footbridge):
    crane = mr.plot_load(footbridge, mr.solve(footbridge)).axes[1]
    assert (crane.get_ylabel(), list(crane.lines[0].get_ydata())) == ("crane\n40% used", [2, 2])


def test_dollar_signs_print_as_typed(tmp_path):
    name = r"$\bad{$5"
    instance = project(
        mr.Activity("f", routes=[mr.Route(name, [task(name, 2, name)])]), resources=[mr.Resource(name)], name=name
    )
    result = mr.solve(instance, "nsga2", evaluations=50)
    for draw in (mr.plot_gantt, mr.plot_tasks, mr.plot_load, mr.plot_network):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            draw(instance, result, path := tmp_path / "a.svg")
        assert f">{name}<" in path.read_text()  # as mathematics it would not even parse
    for draw in (mr.plot_convergence, mr.plot_front):
        draw(result, path := tmp_path / "a.png")
        assert path.read_bytes().startswith(b"\x89PNG")


def test_what_cannot_be_drawn_is_refused(tmp_path):
    instance = mr.read(INSTANCES / "clinic.csv")
    with pytest.raises(mr.InputError, match="no schedule"):
        mr.plot_gantt(instance, mr.Result(status="unknown"))
    with pytest.raises(mr.InputError, match="cannot draw in this format"):
        mr.plot_load(instance, mr.solve(instance), tmp_path / "a.doc")


def spans(collection):
    return sorted((path.vertices[0][0], path.vertices[1][0]) for path in collection.get_paths())


def test_the_gantt_chart_shows_dates_closed_periods_pauses_and_setups():
    figure = mr.plot_gantt(*known("time-mixed-1"))
    _, closed, pauses, setups = figure.axes[0].collections
    assert {(2, 5), (8, 11), (16, 19)} < set(spans(closed))
    assert set(spans(pauses)) == {(8, 11), (16, 19)}
    assert spans(setups) == [(2, 6), (9, 12)]
    assert {"03 May", " set-up", " resource closed"} < set(texts(figure))


@pytest.mark.parametrize("draw", [mr.plot_gantt, mr.plot_tasks])
def test_no_name_is_lost_on_a_short_bar_or_a_milestone(draw):
    names = {"A10": "inspection by the health authority", "A20": "handover"}
    jobs = [
        mr.Activity(code, [mr.Mode("crew", duration=days)], name=names[code]) for code, days in (("A10", 1), ("A20", 0))
    ]
    instance = project(task("long", 200, "crew"), *jobs, resources=[mr.Resource("crew")])
    shown = " | ".join(texts(draw(instance, mr.solve(instance, "sa", evaluations=1))))
    assert all(name in shown for name in names.values())


def test_letters_that_no_font_has_are_named(tmp_path):
    instance = project(task("a \U00010570", 2))
    with pytest.warns(UserWarning, match="no installed font has the letters \U00010570"):
        mr.plot_tasks(instance, mr.solve(instance, "sa", evaluations=1), tmp_path / "a.png")


def test_the_cash_flow_adds_up_to_the_total_cost():
    for path in RULES.glob("*.json"):
        instance, result = known(path.stem)
        assert cash_flow(PlanView(instance, result)).present_value[-1] == pytest.approx(-result.total_cost), path
    assert {"payments", "its present value"} < set(texts(mr.plot_cash_flow(*known("money-mixed-1"))))


def test_the_stock_falls_from_each_delivery_to_nothing(footbridge):
    (curve,) = mr.plot_stock(*known("orders-1")).axes[0].collections
    assert {(3, 8), (4, 6), (10, 1), (10, 0)} < set(map(tuple, curve.get_paths()[0].vertices))
    with pytest.raises(mr.InputError, match="no stock to draw"):
        mr.plot_stock(footbridge, mr.solve(footbridge))


def test_the_network_draws_cycles_and_links_across_routes():
    assert {"SS+3 ≤5", "SF+5"} < set(texts(mr.plot_network(*known("links-mixed-1"))))
