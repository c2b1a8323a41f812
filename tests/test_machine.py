"""What differs between machines: disks that ignore case, and containers with a CPU quota."""

import os
from pathlib import Path

import pytest

from rcpspmr_evo import InputError, cores
from rcpspmr_evo.files import refuse_overwriting


def test_an_output_may_not_be_another_name_of_an_input(tmp_path):
    (project := tmp_path / "plan.csv").touch()
    os.link(project, tmp_path / "hard.csv")
    (tmp_path / "here").symlink_to(tmp_path)
    for outputs in (["hard.csv"], ["here/plan.csv"], ["new.csv", "here/new.csv"]):
        with pytest.raises(InputError, match="would overwrite"):
            refuse_overwriting([project], [tmp_path / name for name in outputs])
    refuse_overwriting([project], [tmp_path / "new.csv", tmp_path / "other.csv"])


@pytest.mark.parametrize("names", [("Plan.xlsx", "plan.xlsx"), ("out/A.json", "OUT/a.JSON")])
def test_names_that_differ_in_case_collide_only_on_a_disk_that_ignores_it(names, tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    paths = [tmp_path / name for name in names]
    if not (tmp_path / "OUT").exists():
        refuse_overwriting([], paths)
    monkeypatch.setattr(Path, "exists", lambda path: path.name.lower() in map(str.lower, os.listdir(path.parent)))
    with pytest.raises(InputError, match="would overwrite"):
        refuse_overwriting([], paths)
    assert os.listdir(tmp_path) == ["out"]


VERSION_1 = "33 32 0:30 {} /sys/fs/cgroup/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct"
VERSION_2 = "42 32 0:39 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw"


@pytest.mark.parametrize(
    ("group", "mount", "files", "quotas"),
    [
        ("0::/", VERSION_2, {"cpu.max": "150000 100000"}, {2}),
        ("0::/", VERSION_2, {"cpu.max": "max 100000"}, set()),
        ("0::/a/b", VERSION_2, {"a/cpu.max": "20000 100000", "a/b/cpu.max": "max 100000"}, {1}),
        ("0::/a", VERSION_2, {"b/cpu.max": "20000 100000"}, set()),
        ("3:cpu,cpuacct:/pod", VERSION_1.format("/pod"), {"cpu,cpuacct/cpu.cfs_quota_us": "300000"}, {3}),
        ("3:cpu,cpuacct:/", VERSION_1.format("/"), {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, set()),
    ],
)
def test_cpu_quotas_are_read(group, mount, files, quotas, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    files |= {"proc/self/cgroup": group, "proc/self/mountinfo": mount}
    for name, text in {**files, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert set(cores.cpu_quotas(tmp_path)) == quotas


def test_a_quota_limits_the_cores_and_never_adds_any(monkeypatch):
    monkeypatch.setattr(cores, "cpu_quotas", lambda root: [9999, 1])
    assert cores.available_cores() == 1
    monkeypatch.setattr(cores, "cpu_quotas", lambda root: [9999])
    assert cores.available_cores() <= os.cpu_count()
