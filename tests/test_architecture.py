import ast
import importlib.util

import pytest
from support import ROOT

import rcpspmr_evo as mr

PACKAGE = ROOT / "rcpspmr_evo"
LAYERS = [
    "__main__",
    "cli",
    "study",
    "report",
    "plot",
    "explanation",
    "replanning",
    "solver",
    "registry",
    "algorithms",
    "plugin",
    "search",
    "swarm cp",
    "bounds",
    "parallel",
    "toolbox",
    "operators",
    "encoding",
    "evaluation",
    "chromosome scheduling",
    "problem",
    "jit",
    "formats generator",
    "checker",
    "model",
    "files",
    "errors input_limits memory cores __version__",
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer.split()}
ONLY_IN = {"scoop": "parallel", "zmq": "parallel", "pyswarms": "swarm", "ortools": "cp", "typer": "cli"}


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_point_down_and_each_library_has_one_home():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        home = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(path):
            top, *rest = name.split(".")
            if top == "rcpspmr_evo":
                assert rest[0] == home or DEPTH[rest[0]] > DEPTH[home], f"{path} imports {name}"
            assert ONLY_IN.get(top, home) == home, f"{path} imports {name}"
            assert home not in ("model", "checker") or top not in ("numba", "numpy", "deap"), f"{path} imports {name}"


def test_the_public_names_are_the_promised_ones():
    promised = """
        Activity Actual Availability Calendar ExactModel Individual InputError Instance Material Mode Predecessor
        Progress Resource Result Route RouteTopology RunError ScheduledActivity Search Setup Toolbox check explain
        generate lower_bound make_toolbox operators parallel_map plot_cash_flow plot_convergence plot_front
        plot_gantt plot_load plot_network plot_stock plot_tasks plugin read read_result replan run_study scoop_map
        solve write write_result
    """
    assert sorted(mr.__all__) == promised.split()
    assert all(callable(getattr(mr, name)) for name in mr.__all__ if name not in ("operators", "plugin"))


@pytest.mark.parametrize("folder", ["operators", "toolboxes", "experiments"])
def test_the_workbench_uses_only_the_public_interface(folder):
    for path in (ROOT / folder).glob("*.py"):
        assert {name for name in imports(path) if name.startswith("rcpspmr_evo")} == {"rcpspmr_evo"}
        attributes = [
            node.attr
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self"
        ]
        assert [name for name in attributes if name.startswith("_") and not name.endswith("__")] == []
