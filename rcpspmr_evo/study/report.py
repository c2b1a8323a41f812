"""Writing a study's CSV, tables and figures, and the page that gathers them."""

import base64
import re
from pathlib import Path

from ..files import write_atomically
from ..formats.table import csv_file
from ..plot.figure import rendered
from . import comparisons, markup, page, tables
from .figures import KINDS, figures_of
from .findings import Findings
from .notices import notices_of
from .plan import Study
from .store import Finished
from .verdict import verdict_of


def write_report(
    study: Study, finished: dict[str, Finished], failures: dict[str, str], folder: Path
) -> tuple[str, str]:
    """Returns the summary in Markdown, and the verdict with its notices."""
    findings = Findings(study, finished)
    write_atomically(folder / "results.csv", csv_file.render(tables.tidy_rows(findings)))
    families = [(scope, comparisons.comparisons_of(findings, keys)) for scope, keys in findings.scopes()]
    summary, by_instance = tables.summary(findings), tables.by_instance(findings)
    leading = [
        summary,
        tables.contenders(findings),
        comparisons.tests_table(families),
        comparisons.ranks_table(findings),
    ]
    page.write_tables([*leading, by_instance], folder)

    opening, notices = verdict_of(findings, families), notices_of(findings, len(failures))
    verdict = "\n".join([*opening, *(f"Note: {notice}" for notice in notices)])
    write_atomically(folder / "verdict.txt", verdict + "\n")
    sections = [page.table_section(table) for table in leading if table.rows]
    sections[1:1] = page.failure_sections(failures)
    sections += _figure_sections(findings, folder / "figures")
    sections += [page.table_section(by_instance)] * bool(by_instance.rows)
    write_atomically(folder / "report.html", page.render(study.name, opening, notices, sections))
    return markup.markdown(summary), verdict


def _figure_sections(findings: Findings, folder: Path) -> list[page.Section]:
    folder.mkdir(exist_ok=True)
    sections, written = [], set()
    for number, (scope, keys) in enumerate(findings.scopes(), 1):
        images = []
        for kind, figure in figures_of(findings, scope, keys):
            stem, picture = f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', scope)[:40]}-{kind}", rendered(figure, ".png")
            figure.set_layout_engine("none")  # it is laid out now, and that is most of the work
            for name, content in ((f"{stem}.png", picture), (f"{stem}.pdf", rendered(figure, ".pdf"))):
                write_atomically(folder / name, content)
                written.add(name)
            images.append(f'<img alt="{kind}" src="data:image/png;base64,{base64.b64encode(picture).decode()}">')
        if images:
            sections.append((f"Figures: {scope}", f'<div class="figures">{"".join(images)}</div>'))
    for path in folder.iterdir():  # those of an earlier spec would pass for current ones
        if path.name not in written and re.fullmatch(rf"\d+-[\w-]*-({'|'.join(KINDS)})\.(png|pdf)", path.name):
            path.unlink(missing_ok=True)
    return sections
