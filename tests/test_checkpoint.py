import json
import signal

import pytest
from deap import tools
from support import INSTANCES, cli, start_cli, wait_until

import rcpspmr_evo as mr


class PowerCut(Exception):
    pass


def cut_at(generation):
    def callback(news):
        if news.generation == generation:
            raise PowerCut

    return callback


@pytest.mark.parametrize("algorithm", ["ga-mr", "pso-mr", "islands", "sa", "tabu", "aco", "nsga2"])
@pytest.mark.parametrize("orderly", [True, False])
def test_a_resumed_search_equals_an_unbroken_one(medium, algorithm, orderly, tmp_path):
    def solve(**more):
        toolbox = mr.make_toolbox(medium)
        toolbox.register("select", tools.selTournament, tournsize=2)  # draws from the global generator
        settings = {"interval": 200} if algorithm == "islands" else {}
        return mr.solve(medium, algorithm, evaluations=4000, toolbox=toolbox, settings=settings, **more)

    path, unbroken = tmp_path / "state", solve(seed=4)
    if orderly:
        assert solve(seed=4, checkpoint=path, callbacks=[lambda news: news.generation == 3]).evaluations < 4000
    else:
        with pytest.raises(PowerCut):
            solve(seed=4, checkpoint=path, callbacks=[cut_at(3)])
    seen = []
    for resumed in (solve(checkpoint=path, callbacks=[seen.append]), solve(checkpoint=path)):
        assert (resumed.schedule, resumed.evaluations, resumed.seed) == (unbroken.schedule, 4000, 4)
        assert (resumed.operators, resumed.front) == (unbroken.operators, unbroken.front)
        assert resumed.logbook.select("best") == unbroken.logbook.select("best")
    assert seen[0].generation == 3 or not orderly


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_auto_and_exact_go_on_from_their_best_schedule(medium, algorithm, tmp_path):
    options = {"time_limit": 60, "checkpoint": tmp_path / "state"}
    first = mr.solve(medium, algorithm, callbacks=[lambda news: news.generation == 5], **options)
    second = mr.solve(medium, algorithm, callbacks=[lambda news: True], **options)
    assert second.total_cost <= first.total_cost
    assert second.seconds > 0.9 * first.seconds


def test_a_wrong_or_damaged_checkpoint_is_refused_and_left_alone(medium, paper, tmp_path):
    path = tmp_path / "state"
    same = {"instance": medium, "algorithm": "ga-mr", "seed": 1, "evaluations": 600, "checkpoint": path}
    mr.solve(**same)
    good = path.read_bytes()
    assert json.loads(good)["format"] == "rcpsp-mr-checkpoint/1"
    other_toolbox = mr.make_toolbox(medium)
    other_toolbox.register("mutate", mr.operators.mut_flip)
    for content, changes, message in [
        (good, {"instance": paper}, "another instance"),
        (good, {"algorithm": "sa"}, "algorithm 'ga-mr'"),
        (good, {"seed": 2}, "seed 1, not 2"),
        (good, {"settings": {"pairs": 2}}, "pairs"),
        (good, {"toolbox": other_toolbox}, "operators"),
        (good[: len(good) // 2], {}, "damaged"),
        (good.replace(b'"generation", ', b'"generation", 1'), {}, "damaged"),
        (good.replace(b"checkpoint/1", b"checkpoint/9"), {}, "checkpoint/9"),
        (b"cos\nsystem\n.", {}, "not a checkpoint"),
        (b"", {}, "not a checkpoint"),
    ]:
        path.write_bytes(content)
        with pytest.raises(mr.InputError, match=message):
            mr.solve(**same | changes)
        assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("algorithm", "how", "status"), [("ga-mr", signal.SIGKILL, -9), ("pso-mr", signal.SIGTERM, 143)]
)
def test_the_same_command_resumes_after_a_kill(medium, algorithm, how, status, tmp_path):
    state, output = tmp_path / "state", tmp_path / "result.json"
    arguments = ["solve", INSTANCES / "shape-034.json", "--algorithm", algorithm, "--evaluations", 60_000, "--seed", 2]
    arguments += ["--checkpoint", state, "--output", output]
    process = start_cli(*arguments)
    wait_until(state.exists)
    process.send_signal(how)
    process.communicate()
    assert process.returncode == status
    assert output.exists() == (how == signal.SIGTERM)
    assert cli(*arguments).returncode == 0
    assert mr.read_result(output).schedule == mr.solve(medium, algorithm, evaluations=60_000, seed=2).schedule
