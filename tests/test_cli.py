import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from support import COMMAND, INSTANCES, cli, project, run, start_cli, task, wait_until

import rcpspmr_evo as mr

BRIDGE = INSTANCES / "footbridge.json"


def test_solve_prints_saves_and_draws_and_check_judges(tmp_path):
    done = cli("solve", BRIDGE, "--output", "r.json", "--output", "r.xlsx", "--plot", "g.png", cwd=tmp_path)
    assert done.returncode == 0
    words = " ".join(done.stdout.split())
    for expected in ("deck precast", "resources 54 materials 40 total 144", "proved optimal", "lift crew rush 3 5"):
        assert expected in words
    assert sorted(os.listdir(tmp_path)) == ["g.png", "r.json", "r.xlsx"]
    assert cli("check", BRIDGE, tmp_path / "r.json").returncode == 0
    document = json.loads((tmp_path / "r.json").read_text())
    document["schedule"][1].update(start=2, finish=4)
    (tmp_path / "r.json").write_text(json.dumps(document))
    refused = cli("check", BRIDGE, tmp_path / "r.json")
    assert (refused.returncode, "'lift': it starts at 2" in refused.stdout) == (1, True)


def test_settings_overhead_and_the_gap(tmp_path):
    options = ["--algorithm", "nsga2", "--set", "population=12", "--evaluations", 200, "--overhead", 0.5]
    done = cli("solve", INSTANCES / "shape-034.json", *options, "--output", tmp_path / "r.json")
    assert "% above optimal" in done.stdout
    assert "Direct cost" in done.stdout
    result = mr.read_result(tmp_path / "r.json")
    assert (result.settings["population"], result.cost.overhead) == (12, result.makespan / 2)
    assert "population=60" in cli("algorithms", "nsga2").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json: cannot read"),
        (
            ["solve", INSTANCES / "tight-100.json", "--time-limit", 9999, "--output", "no/r.json"],
            "no/r.json: cannot write",
        ),
        (["solve", INSTANCES / "tight-100.json", "--time-limit", 9999, "--plot", "g.txt"], "g.txt: cannot draw"),
        (["solve", BRIDGE, "--output", BRIDGE], "would overwrite"),
        (["solve", BRIDGE, "--algorithm", "ga-mr", "--set", "pairs=many"], "pairs cannot be 'many'"),
        (["solve", BRIDGE, "--evaluations", "x"], "--evaluations"),
        (["check", BRIDGE, BRIDGE], "format"),
        (["convert", BRIDGE, "a.pdf"], "cannot write the format"),
        (["generate", "8.2.3.1.1", "--output", "a.json"], "impossible"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, message, tmp_path):
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, os.listdir(tmp_path)) == (2, "", [])
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_no_schedule_exits_with_1(tmp_path):
    mr.write(project(task("a", 3, deadline=2)), tmp_path / "a.json")
    done = cli("solve", tmp_path / "a.json")
    assert (done.returncode, "cannot finish before 3" in done.stdout) == (1, True)


def test_generate_and_convert(tmp_path):
    assert cli("generate", "8.1.3.2.2", "--seed", 4, "--output", "a.xlsx", cwd=tmp_path).returncode == 0
    assert cli("convert", "a.xlsx", "a.json", cwd=tmp_path).returncode == 0
    assert mr.read(tmp_path / "a.json") == mr.generate("8.1.3.2.2", 4)


@pytest.mark.parametrize("algorithm", ["auto", "ga-mr", "exact"])
def test_ctrl_c_prints_and_saves_the_best_schedule(algorithm, medium, tmp_path):
    state, output = tmp_path / "state", tmp_path / "r.json"
    options = ["--algorithm", algorithm, "--time-limit", 9999, "--checkpoint", state, "--output", output]
    process = start_cli("solve", INSTANCES / "shape-034.json", *options)
    wait_until(state.exists)
    os.killpg(process.pid, signal.SIGINT)
    printed, _ = process.communicate(timeout=120)
    assert (process.returncode, "stopped by Ctrl-C" in printed) == (130, True)
    assert mr.check(medium, mr.read_result(output)) == []


def test_a_terminal_gets_a_live_bar():
    ours, theirs = pty.openpty()
    arguments = ["solve", INSTANCES / "shape-034.json", "--algorithm", "ga-mr", "--time-limit", "1"]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen([*COMMAND, *arguments], stderr=theirs, stdout=subprocess.DEVNULL, env=environment):
        os.close(theirs)
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:  # how Linux ends a terminal
            pass
    os.close(ours)
    assert b"bound 5,6" in shown


def test_help_and_import_load_nothing_heavy():
    script = (
        "import sys, rcpspmr_evo.cli; print({'numpy', 'numba', 'matplotlib', 'ortools', 'deap'} & set(sys.modules))"
    )
    assert run(sys.executable, "-c", script).stdout == "set()\n"


def test_an_installed_package_can_add_an_algorithm(tmp_path):
    package, site = tmp_path / "package", tmp_path / "site"
    package.mkdir()
    (package / "guess.py").write_text(
        'def guess(search, *, tries: int = 3):\n    "Guess."\n    search.evaluate(search.toolbox.population(n=tries))\n'
    )
    (package / "pyproject.toml").write_text(
        '[build-system]\nrequires = ["hatchling"]\nbuild-backend = "hatchling.build"\n'
        '[project]\nname = "guess"\nversion = "1"\n'
        '[project.entry-points."rcpspmr_evo.algorithms"]\nguess = "guess:guess"\n'
    )
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--target", site]
    installed = run(sys.executable, "-m", "pip", "install", *offline, package)
    assert installed.returncode == 0, installed.stderr
    options = {"env": {"PYTHONPATH": str(site)}, "cwd": tmp_path}
    assert "guess: Guess.\n  tries=3" in cli("algorithms", **options).stdout
    assert "7 evaluations" in cli("solve", BRIDGE, "--algorithm", "guess", "--set", "tries=7", **options).stdout
    (tmp_path / "s.toml").write_text(
        'instances = [{generate = "001"}]\nalgorithms = ["guess"]\nevaluations = 9\nseeds = 1'
    )
    assert "| guess " in cli("experiment", "s.toml", "--output", "out", **options).stdout


def test_a_failed_output_costs_neither_the_others_nor_the_result(tmp_path):
    (tmp_path / "full.json").symlink_to("/dev/full")
    done = cli("solve", BRIDGE, "--output", "full.json", "--output", "r.csv", cwd=tmp_path)
    assert (
        done.returncode,
        "full.json: cannot write" in done.stderr,
        "total 144" in " ".join(done.stdout.split()),
    ) == (2, True, True)
    assert (tmp_path / "r.csv").exists()
    cli("solve", BRIDGE, "--output", "full.json", cwd=tmp_path, env={"TMPDIR": str(tmp_path)})
    assert [mr.read_result(path).total_cost for path in tmp_path.glob("rcpspmr-result-*.json")] == [144]


def test_files_and_dates_in_the_wrong_place_are_named(tmp_path):
    dated = INSTANCES / "clinic-dated.csv"
    mr.write_result(mr.Result(), tmp_path / "plan.xlsx")
    assert "this is a result" in cli("check", tmp_path / "plan.xlsx", dated).stderr
    done = cli("convert", dated, tmp_path / "p.json", "--now", "20200308")
    assert "--now 2020-03-08 is before the project's start" in done.stderr
