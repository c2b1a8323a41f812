"""A report as one self-contained page, and its tables as files."""

import html
from collections.abc import Iterable
from pathlib import Path

from ..files import write_atomically
from . import markup
from .markup import Table
from .plan import Run
from .store import versions

Section = tuple[str, str]  # a title, and HTML

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff }
body { max-width: 1280px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 1px solid #ddd } p { color: #555; max-width: 60em } nav a { margin-right: 1em }
.verdict { color: inherit; font-size: 17px; margin: .4em 0 } nav { margin-top: 1.5em }
.notice { color: inherit; background: #fff6df; border-left: 4px solid #e0a01a; padding: .4em .8em }
table { border-collapse: collapse; font-size: 14px } td, th { padding: .25em .6em; text-align: left }
th { position: sticky; top: 0; background: #e9edf2 } tbody tr:nth-child(even) { background: #f6f7f9 }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums } th.number { white-space: normal }
.scroll { overflow: auto; max-height: 48em }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(560px, 100%), 1fr)); gap: 1.5em }
img { width: 100% } pre { background: #fbeeee; padding: 1em; overflow: auto }
"""


def write_tables(tables: Iterable[Table], folder: Path) -> None:
    (folder / "tables").mkdir(exist_ok=True)
    for table in tables:
        write_atomically(folder / "tables" / f"{table.name}.md", f"{markup.markdown(table)}\n\n{table.note}\n")
        write_atomically(folder / "tables" / f"{table.name}.tex", markup.latex(table))


def table_section(table: Table) -> Section:
    return table.title, f"{markup.html_table(table)}<p>{html.escape(table.note)}</p>"


def failure_sections(failures: dict[str, str]) -> list[Section]:
    listing = "".join(
        f"<details><summary>{html.escape(run)}</summary><pre>{html.escape(text)}</pre></details>"
        for run, text in failures.items()
    )
    return [("Failed runs", listing)] if failures else []


def budgets_of(runs: Iterable[Run]) -> str:
    texts = (
        " or ".join(f"{value:,.10g} {'s' if name == 'time_limit' else name}" for name, value in run.limits.items())
        for run in runs
    )
    return "; ".join(dict.fromkeys(texts))


def render(title: str, opening: list[str], notices: list[str], sections: list[Section]) -> str:
    said = "".join(
        f'<p class="{kind}">{html.escape(text)}</p>'
        for kind, texts in (("verdict", opening), ("notice", notices))
        for text in texts
    )
    links = "".join(f'<a href="#s{number}">{html.escape(name)}</a> ' for number, (name, _) in enumerate(sections))
    body = [f'<h2 id="s{number}">{html.escape(name)}</h2>{content}' for number, (name, content) in enumerate(sections)]
    made_with = ", ".join(f"{package} {number}" for package, number in versions().items())
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{_STYLE}</style></head><body>"
        f"<h1>{html.escape(title)}</h1>{said}{''.join(body[:1])}<nav>{links}</nav>{''.join(body[1:])}"
        f"<p>Report made with {html.escape(made_with)}. Each run's file has its own versions.</p></body></html>\n"
    )
