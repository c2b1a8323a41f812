"""Help for whoever types into a project's workbook: drop-downs, a hint on each header, and a sheet of all columns."""

from collections import defaultdict
from typing import Any

from .columns import COLUMNS, ROW_TYPES, Column, Row, column_letter
from .kinds import NUMERIC, SPELLINGS

_LAST_ROW = 5000
_TYPE = Column("choice", "what the row describes; empty for an activity", tuple(ROW_TYPES))


def _meanings(name: str) -> list[tuple[str, Column]]:
    """Each with the types of row in which the column has it."""
    types = defaultdict(list)
    for kind, columns in ROW_TYPES.items():
        if name in columns:
            types[columns[name]].append(kind)
    return [(", ".join(kinds), column) for column, kinds in types.items()] or [("any", _TYPE)]


def _example(column: Column) -> str:
    return ", ".join(column.choices) or SPELLINGS.get(column.kind, "")


def help_rows() -> list[Row]:
    rows = [(name, kinds, column.help, _example(column)) for name in COLUMNS for kinds, column in _meanings(name)]
    return [("column", "in rows of type", "meaning", "such as"), *rows]


def guide(sheet: Any, header: Row, folded_from: int | None = None) -> None:
    """The columns from `folded_from` on are folded away, behind the + above them."""
    from openpyxl.worksheet.datavalidation import DataValidation

    if sheet.title != "Project":
        return
    ids = column_letter(header.index("id"))
    for index, name in enumerate(header):
        letter, meanings = column_letter(index), _meanings(name)
        column, dimensions = meanings[0][1], sheet.column_dimensions[letter]
        lines = [f"{kinds}: {each.help}" for kinds, each in meanings]
        hint = "\n".join([*lines, f"Such as: {_example(column)}"] if _example(column) else lines)
        rules = [DataValidation(sqref=f"{letter}1", promptTitle=name, prompt=hint[:255], showInputMessage=True)]
        cells = f"{letter}2:{letter}{_LAST_ROW}"
        if column.choices:
            words = f'"{",".join(column.choices)}"'
            rules.append(DataValidation("list", words, sqref=cells, allow_blank=True, showErrorMessage=name != "type"))
        elif name in ("resource", "part of", "after", "actual resource"):  # these only offer: a cell may hold a list
            rules.append(DataValidation("list", f"${ids}$2:${ids}${_LAST_ROW}", sqref=cells, allow_blank=True))
        for rule in rules:
            sheet.data_validations.append(rule)
        if column.kind not in (*NUMERIC, "date"):
            dimensions.number_format = "@"  # or Excel would make a date or a number of "1.2" and "3,4"
        if column.kind in ("morning", "evening", "date"):
            dimensions.width = max(dimensions.width, 12)
        if folded_from is not None and index >= folded_from:
            dimensions.outlineLevel, dimensions.hidden = 1, True
    if folded_from is not None:
        sheet.sheet_format.outlineLevelCol = 1
        sheet.column_dimensions[column_letter(len(header))].collapsed = True
    sheet.freeze_panes = f"{column_letter(header.index('id') + 1)}2"
