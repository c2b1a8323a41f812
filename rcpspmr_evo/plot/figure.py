"""What all pictures share. They never touch pyplot, so they need no screen and change no global state."""

import io
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..errors import InputError
from ..files import StrPath, check_picture_path, write_atomically
from ..model.instance import Instance
from ..model.result import Result

PALETTE = (
    *(
        "#4e9bd4",
        "#f59b42",
        "#5cb87a",
        "#e36c6c",
        "#a98bd3",
        "#e3c545",
        "#4cc2c0",
        "#e892c4",
        "#b5886a",
        "#a6c954",
    ),
    *(
        "#a9cdea",
        "#fbcf9f",
        "#b0e0bd",
        "#f3b5b5",
        "#d6c6ec",
        "#f2e6a2",
        "#abe5e4",
        "#f5cfe6",
        "#dcc4b2",
        "#d4e7a6",
    ),
)
LINES = (
    "#1f6fb2",
    "#e07b1a",
    "#2e9455",
    "#c93c3c",
    "#7d57b8",
    "#8a6244",
    "#d05fa2",
    "#555555",
    "#a89a16",
    "#149c9a",
)
NEUTRAL = "#c3c9d1"


def new_figure(width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), dpi=120, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def tidy(axes: Axes, grid: str = "both") -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis=grid, color="#e6e6e6", linewidth=0.7)  # type: ignore[arg-type]
    axes.set_axisbelow(True)
    return axes


def label(text: str, longest: int = 40) -> str:
    """A user's text, safe from matplotlib's reading of $...$ as mathematics."""
    text = " ".join(text.split())
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")


def headline(result: Result) -> str:
    return f"{label(result.instance, 60)}: total cost {result.total_cost:,.12g}, duration {result.makespan:,.12g}"


def require_schedule(result: Result) -> None:
    if not result.feasible:
        raise InputError(f"there is no schedule to draw: the result is {result.status}")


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
                legend[f"{label(activity.id, 24)}: {'route ' * route.id.isdigit()}{label(route.id, 24)}"] = colour
    return colour_of, legend


def rendered(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=suffix.lstrip(".").lower())
    return buffer.getvalue()


def saved(figure: Figure, path: StrPath | None) -> Figure:
    if path is not None:
        check_picture_path(path)
        write_atomically(path, rendered(figure, Path(path).suffix))
    return figure
