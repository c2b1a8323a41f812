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
from .fonts import cover_all_letters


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


def headline(result: Result, instance: Instance | None = None) -> str:
    cost, end = round(result.total_cost or 0, 2), result.makespan or 0
    length = f"duration {round(end, 6):,.12g}"
    if instance and instance.calendar:
        length = f"{end:,.6g} working days, until {instance.calendar.dates(0, end)[1]:%d %b %Y}"
    return f"{label(result.instance, 60)}: total cost {cost:,.15g}, {length}"


def require_schedule(result: Result) -> None:
    if not result.feasible:
        raise InputError(f"there is no schedule to draw: the result is {result.status}")


def rendered(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():  # one for each letter, where `cover_all_letters` gives one for all
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=suffix.lstrip(".").lower())
    return buffer.getvalue()


def saved(figure: Figure, path: StrPath | None) -> Figure:
    cover_all_letters(figure)
    if path is not None:
        check_picture_path(path)
        write_atomically(path, rendered(figure, Path(path).suffix))
    return figure
