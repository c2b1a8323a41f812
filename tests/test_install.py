import os
import shutil
import sys

import pytest
from support import INSTANCES, ROOT, cli, run


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_and_runs_outside_the_checkout(source, tmp_path):
    copy, site = tmp_path / "copy", tmp_path / "site"
    shutil.copytree(ROOT / "rcpspmr_evo", copy / "rcpspmr_evo", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    pip, offline = [sys.executable, "-m", "pip"], ["--no-deps", "--no-index", "--no-build-isolation"]
    if source == "wheel":
        assert run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, copy).returncode == 0
        (requirement,) = tmp_path.glob("*.whl")
    else:
        commit = "git init -q && git add . && git -c user.name=test -c user.email=test@example.org commit -qm all"
        assert run("sh", "-c", commit, cwd=copy).returncode == 0
        requirement = f"git+{copy.as_uri()}"
    assert run(*pip, "install", *offline, "--no-compile", "--target", site, requirement).returncode == 0
    assert [name for name in sorted(os.listdir(site)) if "dist-info" not in name] == ["bin", "rcpspmr_evo"]

    # Root may write anywhere, so a file in the place of each cache folder makes the install read-only for numba.
    for folder in [path.parent for path in site.rglob("__init__.py")]:
        (folder / "__pycache__").touch()
    options = {
        "cwd": tmp_path,
        "env": {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""},
    }
    assert str(site) in run(sys.executable, "-c", "import rcpspmr_evo.swarm.quiet as q; print(q)", **options).stdout
    assert cli("template", "shed.csv", **options).returncode == 0
    if source == "wheel":
        arguments = "solve", INSTANCES / "paper-example.json", "--algorithm", "ga-mr", "--seed", 1
        first, second = cli(*arguments, **options), cli(*arguments, **options)
        assert (first.stderr.count("Compiling"), second.stderr.count("Compiling")) == (1, 0)
        assert "1654" in second.stdout
