"""Pictures of a result. Each function returns a matplotlib figure, and saves it if given a path."""

from .curves import plot_convergence, plot_front
from .gantt import plot_gantt
from .load import plot_load
from .money import plot_cash_flow, plot_stock
from .network import plot_network
from .tasks import plot_tasks

__all__ = [
    "plot_cash_flow",
    "plot_convergence",
    "plot_front",
    "plot_gantt",
    "plot_load",
    "plot_network",
    "plot_stock",
    "plot_tasks",
]
