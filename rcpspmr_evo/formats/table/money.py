"""Money that may not mean what its number says."""

import math
import re

from ...errors import InputError, quoted
from .kinds import PER_TIME
from .records import Record, Section

_COLUMNS = (*PER_TIME, "cost", "price", "payment", "investment", "order_cost")
_SCALED = re.compile(r"(?i)000s?\b|thousand|million|\b(mio|mln|tsd|lakhs?|crores?|[kmt](eur|usd))\b|\W[km](\W|$)")


def settle_money(section: Section, records: list[Record]) -> None:
    columns = [column for column in _COLUMNS if column in section.columns]
    for title in map(section.title, columns):
        if _SCALED.search(title):
            section.file.report.doubt(
                f"the numbers under {quoted(title)} are taken as they stand; "
                "give the overhead and all other money on the same scale"
            )
    cells = {record.cells.get(column) for record in records for column in columns}
    if len(signs := set(re.findall("[$€£¥₹]", "".join(cell for cell in cells if isinstance(cell, str))))) > 1:
        section.file.report.doubt(f"amounts in {' and '.join(sorted(signs))} are added as if in one currency")
    if section.holds == "activity" and "type" not in section.columns:
        _drop_products([record for record in records if {"rate", "duration", "cost"} <= record.cells.keys()])


def _drop_products(records: list[Record]) -> None:
    """A column that only multiplies rate by duration must not be paid as well."""
    try:
        costs = [(record.parse("cost"), record.parse("rate") * record.parse("duration")) for record in records]
    except InputError:  # reported where the cell is read
        return
    if sum(cost > 0 for cost, _ in costs) < 2 or not all(math.isclose(*pair, rel_tol=1e-3) for pair in costs):
        return
    section = records[0].section
    if section.is_first("rate") or re.search("(?i)fixed|lump|feste", section.title("cost")):  # these mean what they say
        records[0].doubt("cost", "in every row this is the rate times the duration; it is paid on top of the rate")
    else:
        records[0].doubt("cost", "in every row this is the rate times the duration, so it is not added again")
        for record in records:
            del record.cells["cost"]
