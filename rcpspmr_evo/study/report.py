"""Writing a study's CSV, tables and figures, and the page that gathers them."""

import base64
import html
import re
from pathlib import Path

from ..files import write_atomically
from ..formats.table import csv_file
from ..plot.figure import rendered
from . import markup, tables
from .figures import figures_of
from .findings import Findings
from .plan import Study
from .store import Finished, versions

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff }
body { max-width: 1180px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 1px solid #ddd } p { color: #555; max-width: 60em } nav a { margin-right: 1em }
table { border-collapse: collapse; font-size: 14px } td, th { padding: .25em .7em; text-align: left }
td { white-space: nowrap } th { position: sticky; top: 0; background: #e9edf2 }
tbody tr:nth-child(even) { background: #f6f7f9 }
.number { text-align: right; font-variant-numeric: tabular-nums } .scroll { overflow: auto; max-height: 44em }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); gap: 1.5em }
img { width: 100% } pre { background: #fbeeee; padding: 1em; overflow: auto }
"""


def write_report(
    study: Study, finished: dict[str, Finished], failures: dict[str, str], folder: Path
) -> tuple[str, str]:
    """Returns the summary in Markdown."""
    findings = Findings(study, {key: each.result for key, each in finished.items()})
    write_atomically(folder / "results.csv", csv_file.render(tables.tidy_rows(findings)))
    listed = [make(findings) for make in (tables.summary, tables.pairwise_tests, tables.ranks, tables.by_instance)]
    (folder / "tables").mkdir(exist_ok=True)
    for table in listed:
        write_atomically(folder / "tables" / f"{table.name}.md", f"{markup.markdown(table)}\n\n{table.note}\n")
        write_atomically(folder / "tables" / f"{table.name}.tex", markup.latex(table))

    sections = [(t.title, f"<p>{html.escape(t.note)}</p>{markup.html_table(t)}") for t in listed if t.rows]
    sections[-1:-1] = _figure_sections(findings, folder / "figures")
    if failures:
        listing = (
            f"<details><summary>{html.escape(run)}</summary><pre>{html.escape(text)}</pre></details>"
            for run, text in failures.items()
        )
        sections.insert(
            0,
            (
                "Failed runs",
                f"<p>{len(failures)} runs failed, and are in no figure below.</p>{''.join(listing)}",
            ),
        )
    write_atomically(folder / "report.html", _page(study, sections))
    return markup.markdown(listed[0]), ""


def _figure_sections(findings: Findings, folder: Path) -> list[tuple[str, str]]:
    folder.mkdir(exist_ok=True)
    sections, written = [], set()
    for number, group in enumerate(findings.groups, 1):
        images = []
        for kind, figure in figures_of(findings, group):
            stem, picture = (
                f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', group)[:40]}-{kind}",
                rendered(figure, ".png"),
            )
            figure.set_layout_engine("none")  # it is laid out now, and that is most of the work
            for name, content in ((f"{stem}.png", picture), (f"{stem}.pdf", rendered(figure, ".pdf"))):
                write_atomically(folder / name, content)
                written.add(name)
            images.append(f'<img alt="{kind}" src="data:image/png;base64,{base64.b64encode(picture).decode()}">')
        sections.append((f"Figures: {group}", f'<div class="figures">{"".join(images)}</div>'))
    for path in folder.iterdir():  # those of an earlier spec would pass for current ones
        if path.name not in written and re.fullmatch(
            r"\d+-[\w-]*-(cost|gap|time|convergence|profile)\.(png|pdf)", path.name
        ):
            path.unlink(missing_ok=True)
    return sections


def _limit_text(limit: tuple[str, float]) -> str:
    name, value = limit
    return f"{value:,.10g} {'s' if name == 'time_limit' else name}"


def _page(study: Study, sections: list[tuple[str, str]]) -> str:
    budgets = dict.fromkeys(", ".join(map(_limit_text, run.limits.items())) for run in study.runs)
    about = f"Runs: {len(study.runs)}. Threads for each: {study.threads}. Budgets: {'; '.join(budgets)}."
    made_with = ", ".join(f"{package} {number}" for package, number in versions().items())
    links = "".join(f'<a href="#s{number}">{html.escape(title)}</a> ' for number, (title, _) in enumerate(sections))
    body = "".join(
        f'<h2 id="s{number}">{html.escape(title)}</h2>{content}' for number, (title, content) in enumerate(sections)
    )
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(study.name)}</title><style>{_STYLE}</style></head><body>"
        f"<h1>{html.escape(study.name)}</h1><p>{about}</p><nav>{links}</nav>{body}"
        f"<p>Report made with {html.escape(made_with)}. Each run's file has its own versions.</p></body></html>\n"
    )
