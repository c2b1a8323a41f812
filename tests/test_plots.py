import matplotlib
import pytest
from support import INSTANCES, project, task

import rcpspmr_evo as mr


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
    for draw in (mr.plot_gantt, mr.plot_load, mr.plot_network):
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
