"""The page, in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import rcpspmr_evo as mr
from rcpspmr_evo.explanation.plan import explain_plan
from rcpspmr_evo.report import write_page

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
FLAGS += " --disable-component-update --disable-sync --window-size=1400,1200 --virtual-time-budget=20000"
MARKUP = '</script><img src=x onerror="window.broken=1"><b>bold</b> & <a href="x">%{y}</a>'

USE = """
(async () => {
  const seen = {}, chart = element("gantt");
  const texts = (css) => [...chart.querySelectorAll(css)].map((e) => e.textContent);
  const pause = () => new Promise((done) => setTimeout(done, 200));
  await pause();
  [seen.rows, seen.dates] = [texts(".ytick text"), texts(".xtick text")];
  Plotly.Fx.hover(chart, [{ curveNumber: 5, pointNumber: 0 }]);
  await pause();
  seen.hover = texts(".hovertext").join();
  await Plotly.relayout(chart, { "xaxis.range[0]": 5, "xaxis.range[1]": 10 });
  await pause();
  seen.zoomed = texts(".xtick text");
  element("find").value = "task 1999";
  findNext();
  await pause();
  seen.found = texts(".ytick text");
  element("view").value = "resource";
  element("view").onchange();
  await pause();
  seen.resources = texts(".ytick text");
  seen.injected = Boolean(window.broken) || document.querySelectorAll("img, td b, svg a").length > 0;
  seen.fetched = performance.getEntriesByType("resource").length;
  document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
})().catch((error) => (document.body.textContent = "SEEN" + JSON.stringify(String(error)) + "SEEN"));
"""


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium or Chrome")
def test_a_page_of_2000_tasks_zooms_searches_and_keeps_text_as_text(tmp_path):
    tasks = [
        mr.Activity(
            f"T{n}",
            [mr.Mode(f"crew{n % 5}", duration=2)],
            name=f"task {n}" if n else MARKUP,
            after=[f"T{n - 5}"] * (n >= 5),
        )
        for n in range(2000)
    ]
    crews = [mr.Resource(f"crew{n}") for n in range(5)]
    instance = mr.Instance(
        name=MARKUP, overhead=1, calendar=mr.Calendar("2027-03-01"), resources=crews, activities=tasks
    )
    toolbox = mr.make_toolbox(instance)
    individual = toolbox.individual()
    individual.main = range(2000)
    write_page(instance, explain_plan(instance, toolbox.decode(individual)), page := tmp_path / "plan.html")
    page.write_text(f"{page.read_text()}<script>{USE}</script>")

    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        BROWSER,
        *FLAGS.split(),
        *as_root,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        page.as_uri(),
    ]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout
    seen = json.loads(html.unescape(re.findall(r"SEEN([{\"].*)SEEN</body>", shown)[-1]))

    assert len(seen["rows"]) == 50
    assert MARKUP[:40] in seen["rows"][0]
    assert all(text in seen["hover"] for text in (MARKUP, "Mon 2027-03-01 to Tue 2027-03-02", "crew0", "float: 0"))
    assert seen["dates"][0] == "2027-04-01"
    assert seen["zoomed"][:2] == ["2027-03-08", "2027-03-09"]
    assert "task 1999" in seen["found"][-1]
    assert [name.strip() for name in seen["resources"]] == [crew.id for crew in crews]
    assert (seen["injected"], seen["fetched"]) == (False, 0)
