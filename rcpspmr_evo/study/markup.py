"""Tables in Markdown, LaTeX and HTML, with users' text escaped for each."""

import html
import re
from typing import Any, NamedTuple

_LATEX = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


class Table(NamedTuple):
    name: str
    title: str
    note: str
    columns: dict[str, str]  # each heading's number format; "s" for text
    rows: list[list[Any]]


def markdown(table: Table) -> str:
    lines = [[re.sub(r"([\\`*_\[\]<>|$&])", r"\\\1", cell) for cell in row] for row in _texts(table)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    rule = [
        "-" * (width - 1) + ("-" if spec == "s" else ":")
        for width, spec in zip(widths, table.columns.values(), strict=True)
    ]
    lines.insert(1, rule)
    sides = ["<" if spec == "s" else ">" for spec in table.columns.values()]
    return "\n".join(
        "| " + " | ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True)) + " |" for row in lines
    )


def latex(table: Table) -> str:
    """Needs the packages booktabs and longtable."""
    header, *body = (" & ".join(map(_latex_text, row)) + r" \\" for row in _texts(table))
    sides = "".join("l" if spec == "s" else "r" for spec in table.columns.values())
    caption = rf"\caption{{{_latex_text(f'{table.title}. {table.note}')}}} \\"
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{sides}}}",
            caption,
            r"\toprule",
            header,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{longtable}",
            "",
        ]
    )


def html_table(table: Table) -> str:
    kinds = ["" if spec == "s" else ' class="number"' for spec in table.columns.values()]
    header, *body = (
        "<tr>"
        + "".join(f"<{tag}{kind}>{html.escape(cell)}</{tag}>" for cell, kind in zip(row, kinds, strict=True))
        + "</tr>"
        for number, row in enumerate(_texts(table))
        for tag in ["td" if number else "th"]
    )
    return f'<div class="scroll"><table><thead>{header}</thead><tbody>{"".join(body)}</tbody></table></div>'


def _latex_text(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in text)


def _texts(table: Table) -> list[list[str]]:
    body = [
        [
            "-" if cell is None else " ".join(format(cell, spec).split())
            for cell, spec in zip(row, table.columns.values(), strict=True)
        ]
        for row in table.rows
    ]
    return [list(table.columns), *body]
