"""The colours that the pictures and the page share."""

from ..model.instance import Instance
from ..model.result import Result

PALETTE = (
    *("#4e9bd4", "#f59b42", "#5cb87a", "#e36c6c", "#a98bd3", "#e3c545", "#4cc2c0", "#e892c4", "#b5886a", "#a6c954"),
    *("#a9cdea", "#fbcf9f", "#b0e0bd", "#f3b5b5", "#d6c6ec", "#f2e6a2", "#abe5e4", "#f5cfe6", "#dcc4b2", "#d4e7a6"),
)
LINES = ("#1f6fb2", "#e07b1a", "#2e9455", "#c93c3c", "#7d57b8", "#8a6244", "#d05fa2", "#555555", "#a89a16", "#149c9a")
NEUTRAL = "#c3c9d1"
CLOSED = "#f6e3e3"
SETUP = "#555555"
OF_CASH = {
    "payments": PALETTE[2],
    "work": PALETTE[0],
    "materials": PALETTE[1],
    "overhead": NEUTRAL,
    "late or early": PALETTE[3],
    "investment": PALETTE[4],
    "orders and holding": PALETTE[5],
    "set-ups": PALETTE[8],
}


def route_colours(instance: Instance, result: Result) -> tuple[dict[str, str], dict[str, str]]:
    """By activity that takes place, the colour of its innermost route; and the legend's colours by text."""
    colour_of = dict.fromkeys((activity.id for activity in instance.activities), NEUTRAL)
    legend = {"main network": NEUTRAL} if any(activity.modes for activity in instance.activities) else {}
    count = 0
    for activity in instance.walk(result.routes):
        for route in activity.routes:
            if route.id == result.routes[activity.id] and route.activities:
                colour, count = PALETTE[count % len(PALETTE)], count + 1
                colour_of.update(dict.fromkeys((member.id for member in route.activities), colour))
                name = route.name or f"{'route ' * route.id.isdigit()}{route.id}"
                legend[f"{activity.name or activity.id}: {name}"] = colour
    return colour_of, legend
