import runpy
import sys

import numpy as np
import pytest
from hypothesis import given
from strategies import instances
from support import INSTANCES, ROOT, project, run, task

import rcpspmr_evo as mr
from rcpspmr_evo.search.record import Record
from rcpspmr_evo.swarm.quiet import Swarm, Topology
from rcpspmr_evo.swarm.topology import constriction


def test_equations_16_to_19_against_values_worked_by_hand(paper):
    # 2 / |4.1 - 2 + sqrt(16.81 - 16.4)| = 2 / 2.7403124
    assert constriction(2.05, 2.05) == pytest.approx(0.7298438)
    assert constriction(2, 2) == 1
    topology = mr.RouteTopology(mr.make_toolbox(paper))
    assert isinstance(topology, Topology)
    topology.progress = 0.25
    assert topology.inertia == pytest.approx(0.775)
    topology.draw = lambda shape: np.array([[[0.5, 0.1]], [[0.2, 1.0]]])
    swarm = Swarm(np.array([[0.2, 0.9]]), np.array([[0.1, 0.4]]), options={"c1": 2.05, "c2": 2.05})
    swarm.pbest_pos, swarm.best_pos = np.array([[0.4, 0.8]]), np.array([0.7, 1.0])
    swarm.velocity = topology.compute_velocity(swarm)
    # 0.0775 + 0.205 + 0.205 = 0.4875, and 0.31 - 0.0205 + 0.205 = 0.4945, each times 0.7298438
    assert swarm.velocity[0] == pytest.approx([0.3557989, 0.3609078])
    assert topology.compute_position(swarm)[0] == pytest.approx([0.5557989, 1.0])


def test_a_taken_pick_passes_to_the_nearest_free_one():
    topology = mr.RouteTopology(mr.make_toolbox(project(*(task(str(n), 1) for n in range(5)))))
    (individual,) = topology.decode([[0.5, 0.5, 0.5, 1.0, 0.99] + [0] * 10])
    assert individual.main.tolist() == [2, 1, 3, 4, 0]


@given(instances(size=20, most_modes=4))
def test_encoding_and_decoding_gives_the_same_schedule(instance):
    toolbox = mr.make_toolbox(instance, 1)
    topology, (tidy, wild) = mr.RouteTopology(toolbox), toolbox.population(n=2)
    wild.genes[:] = np.random.default_rng(1).integers(-50, 50, len(wild))
    for individual, again in zip((tidy, wild), topology.decode(topology.encode([tidy, wild])), strict=True):
        assert toolbox.decode(again) == toolbox.decode(individual)


def test_it_clearly_beats_random_search(medium):
    random_search = runpy.run_path(ROOT / "operators" / "random_search.py")["random_search"]
    swarm, blind = (mr.solve(medium, algorithm, evaluations=10_000, seed=1) for algorithm in ("pso-mr", random_search))
    assert swarm.total_cost < 0.95 * blind.total_cost


def test_a_registered_neighbourhood_leads_the_swarm(medium):
    toolbox, calls = mr.make_toolbox(medium, 1), []
    toolbox.register("neighbourhood", lambda swarm: calls.append(1) or (swarm.pbest_pos, swarm.pbest_cost.min()))
    alone = mr.solve(medium, "pso-mr", toolbox=toolbox, generations=5)
    assert len(calls) == 5
    assert alone.schedule != mr.solve(medium, "pso-mr", generations=5, seed=1).schedule


def test_it_writes_no_log_and_leaves_logging_alone(tmp_path):
    script = f"""
import logging, os, rcpspmr_evo as mr
logging.basicConfig(level=logging.ERROR)
before = logging.root.handlers[:], logging.root.level
mr.solve(mr.read({str(INSTANCES / "footbridge.json")!r}), "pso-mr", evaluations=200)
print(before == (logging.root.handlers, logging.root.level), os.listdir(), "LOG_CFG" in os.environ)
"""
    assert run(sys.executable, "-c", script, cwd=tmp_path).stdout == "True [] False\n"


def test_the_logbook_does_not_grow_without_end():
    record = Record()
    for record.generation in range(50_000):
        record.log({"gen": record.generation}, last=record.generation == 49_999)
    assert len(record.rows) <= 4001
    assert (record.rows[0]["gen"], record.rows[-1]["gen"]) == (0, 49_999)
