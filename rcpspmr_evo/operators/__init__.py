"""The operators of GA-MR, and tools to bring others. All follow DEAP's conventions.

Each takes `rng`, the random generator; alone they draw from the global `random`, as DEAP's own do.
"""

from .crossover import cx_multipoint
from .mutation import mut_flip, mut_insertion, mut_paper, mut_reversion, mut_swap
from .parts import on_part
from .selection import sel_best_distinct, sel_roulette

__all__ = [
    "cx_multipoint",
    "mut_flip",
    "mut_insertion",
    "mut_paper",
    "mut_reversion",
    "mut_swap",
    "on_part",
    "sel_best_distinct",
    "sel_roulette",
]
