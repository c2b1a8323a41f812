"""The manual's first page, followed step by step: its tables are edits, and its indented lines must be printed."""

import csv
import re
import shlex
import sys

import pytest
from support import ROOT, cli, run

import rcpspmr_evo as mr
from rcpspmr_evo.formats import project_files

STEP = re.compile(r"^```(\w+)\n((?s:.*?))^```|((?:^\|.*\n)+)|((?:^    .*\n)+)", re.MULTILINE)


def edit(path, table):
    header, _, *edits = ([cell.strip() for cell in line[1:-1].split("|")] for line in table.splitlines())
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    for cells in edits:
        rows.setdefault(cells[header.index("id")], {}).update(zip(header, cells, strict=True))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list({column: None for row in rows.values() for column in row}))
        writer.writeheader()
        writer.writerows(rows.values())


def test_the_week_goes_as_written(tmp_path):
    try:
        project_files.require_java()
    except mr.InputError as error:
        pytest.skip(str(error))
    (tmp_path / "experiments").symlink_to(ROOT / "experiments")
    printed = ""
    for language, code, table, shown in STEP.findall((ROOT / "docs" / "planner.md").read_text()):
        if table:
            edit(tmp_path / "workshop.csv", table)
        elif code:
            python = language == "python"
            done = (
                run(sys.executable, "-c", code, cwd=tmp_path) if python else cli(*shlex.split(code)[1:], cwd=tmp_path)
            )
            assert done.returncode == 0, done.stderr
            printed = " ".join((done.stdout + done.stderr).split())
        for line in shown.splitlines():
            assert " ".join(line.split()) in printed
    assert "<Name>Lift panels</Name>" in (tmp_path / "replan.xml").read_text()
