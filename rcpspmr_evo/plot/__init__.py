"""Pictures of a result. Each function returns a matplotlib figure, and saves it if given a path."""

from .curves import plot_convergence, plot_front
from .gantt import plot_gantt
from .load import plot_load
from .network import plot_network

__all__ = ["plot_convergence", "plot_front", "plot_gantt", "plot_load", "plot_network"]
