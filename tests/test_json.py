import json
import os
import stat

import pytest
from hypothesis import given
from strategies import instances
from support import INSTANCES

import rcpspmr_evo as mr
from rcpspmr_evo import files, input_limits

TEXT = (INSTANCES / "footbridge.json").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '{"id": "survey",',
            '{"id": "survey", "after": ["deck"],',
            r"cycle: (survey -> deck -> survey|deck -> survey -> deck)",
        ),
        ('["survey"]', '["survy"]', "activity 'deck': unknown predecessor 'survy'; did you mean 'survey'"),
        ('"crew", "duration": 3', '"crow", "duration": 3', "activity 'survey': mode 1: unknown resource 'crow'"),
        ('{"steel": 5}', '{"stele": 5}', "activity 'lift': unknown material 'stele'"),
        ('"id": "lift"', '"id": "survey"', "duplicate id 'survey'"),
        ('"id": "in situ"', '"id": "precast"', "activity 'deck': routes: duplicate id 'precast'"),
        ('"rush"', '"normal"', "activity 'lift': mode 2: a second mode"),
        ('[{"resource": "crew", "duration": 3, "rate": 6}]', "[]", "activity 'survey': it needs at least one mode"),
        ('"duration": 3', '"duration": -3', "activity 'survey': mode 1: duration must not be negative"),
        ('"duration": 6', '"duration": NaN', "route 'in situ': activity 'pour': mode 1: duration must be a finite"),
        ('"duration": 3', '"duration": 1e999', "finite"),
        ('"duration": 3', '"duration": 1' + "0" * 400, "above the limit"),
        ('"duration": 3', '"duration": "3"', "must be a number"),
        ('"duration": 3', '"duration": true', "must be a number"),
        ('"duration": 3', '"duraton": 3', "unknown field 'duraton'; did you mean 'duration'"),
        ('"duration": 3', '"duration": 3, "duration": 4', "stands twice"),
        ('"capacity": 2', '"capacity": 1.5', "resource 'crane': capacity must be a whole number"),
        ('"overhead": 10,', "", "'overhead' is missing"),
        ('["survey"]', '"survey"', "after must be a list"),
        ("rcpsp-mr/1", "rcpsp-mr/2", "format"),
        (TEXT, TEXT[:300], r"line 9, column \d+: not valid JSON: the file is cut off"),
        (TEXT, " \n", "empty"),
        ('"name"', '"na\0me"', "line 3: it holds a NUL byte"),
        (TEXT, TEXT.replace("crew", "Jos\xe9", 1).replace("crew", "Jose\u0301"), r"encoded as 'Jose\\u0301', but"),
        (TEXT, "[" * 100_000, "nests deeper|not valid JSON"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_file_gets_a_message_with_the_file_the_place_and_the_cause(old, new, message, tmp_path):
    (path := tmp_path / "bad.json").write_text(TEXT.replace(old, new))
    with pytest.raises(mr.InputError, match=rf"bad\.json: .*{message}"):
        mr.read(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends_just_work(encoding, tmp_path):
    (path := tmp_path / "no extension").write_bytes(
        TEXT.replace("survey", "étude du café").replace("\n", "\r\n").encode(encoding)
    )
    assert mr.read(path).activities[0].id == "étude du café"


def test_ids_may_be_numbers(tmp_path):
    (path := tmp_path / "a.json").write_text(
        TEXT.replace('["survey"]', "[7.0]").replace('"survey"', "7").replace('"crew"', "1")
    )
    assert mr.read(path).activities[1].after == (mr.Predecessor("7"),)


@given(instances(size=15))
def test_nothing_is_lost_in_any_format(tmp_path, instance):
    for suffix in (".json", ".csv", ".xlsx"):
        mr.write(instance, path := tmp_path / f"copy{suffix}")
        assert mr.read(path) == instance


def test_a_result_has_the_contracts_fields_and_reads_back(footbridge, tmp_path):
    result = mr.solve(footbridge, "nsga2", evaluations=300, seed=1)
    mr.write_result(result, path := tmp_path / "result.json")
    document = json.loads(path.read_text())
    assert document["format"] == "rcpsp-mr-result/1"
    assert document["cost"] == {"overhead": 50, "resources": 54, "materials": 40}
    assert document["schedule"][1] == {"activity": "lift", "resource": "crew", "level": "rush", "start": 3, "finish": 5}
    assert {"instance", "algorithm", "seed", "status", "lower_bound", "makespan", "evaluations", "seconds"} < set(
        document
    )
    assert mr.read_result(path) == result


def test_limits_are_refused_clearly(tmp_path):
    activity = {"id": "core", "modes": [{"duration": 1}]}
    for depth in range(input_limits.MAX_NESTING + 1):
        (path := tmp_path / "deep.json").write_text(json.dumps({"overhead": 1, "activities": [activity]}))
        activity = {"id": depth, "routes": [{"id": "r", "activities": [activity]}]}
    assert mr.solve(mr.read(path), evaluations=5).total_cost == 1
    path.write_text(json.dumps({"overhead": 1, "activities": [activity]}))
    with pytest.raises(mr.InputError, match="limit of 50"):
        mr.read(path)
    path.write_text(json.dumps({"overhead": 1, "activities": [0] * (input_limits.MAX_ACTIVITIES + 1)}))
    with pytest.raises(mr.InputError, match="limit of 500,000"):
        mr.read(path)
    os.truncate(path, input_limits.MAX_FILE_BYTES + 1)
    with pytest.raises(mr.InputError, match="limit of 256 MB"):
        mr.read(path)


def test_a_failed_write_keeps_the_old_file(footbridge, tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.json").write_text("old")
    path.chmod(0o640)
    with monkeypatch.context() as patch, pytest.raises(mr.InputError, match="No space"):
        patch.setattr(files.os, "fsync", disk_full)
        mr.write(footbridge, path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["a.json"])
    mr.write(footbridge, path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"overhead": 1,\n}', "no comma may follow"),
        ('{"activities": [1, ]}', "no comma may follow"),
        ("// plan\n{}", "cannot hold comments"),
        ("```json\n{}\n```", "remove the lines"),
        ("{'overhead': 1}", "double quotes"),
    ],
)
def test_common_slips_in_json_are_named(tmp_path, text, cause):
    (tmp_path / "p.json").write_text(text)
    with pytest.raises(mr.InputError, match=cause):
        mr.read(tmp_path / "p.json")


def test_a_result_needs_finite_times(tmp_path):
    row = {"activity": "a", "resource": None, "level": "1", "start": float("nan"), "finish": 1}
    (tmp_path / "r.json").write_text(json.dumps({"schedule": [row]}))
    with pytest.raises(mr.InputError, match=r"schedule\[0\]: its times are not finite"):
        mr.read_result(tmp_path / "r.json")
