"""The manual's examples, run in the order in which they stand, and its links."""

import os
import re
import sys

import pytest
from support import ROOT, run

import rcpspmr_evo as mr

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


RUN_HERE = [page for page in PAGES if blocks(page) and page.name != "planner.md"]  # which has a test of its own


@pytest.mark.parametrize("page", RUN_HERE, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    (tmp_path / "experiments").symlink_to(ROOT / "experiments")
    path = {"PATH": os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])}
    scripts = {"python": "", "sh": ""}
    for language, code in blocks(page):
        if named := re.match(r"# (\w+\.(py|toml))\n", code):
            (tmp_path / named[1]).write_text(code)
        elif language in ("json", "csv"):
            (file := tmp_path / f"example.{language}").write_text(code)
            assert mr.solve(mr.read(file)).status == "optimal"
        else:
            scripts[language] += code
    for command in ([sys.executable, "-c", scripts["python"]], ["sh", "-ec", scripts["sh"]]):
        done = run(*command, cwd=tmp_path, env=path)
        assert done.returncode == 0, done.stderr


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    assert [name for name in [*mr.__all__, *mr.operators.__all__] if not re.search(rf"\b{name}\b", manual)] == []
