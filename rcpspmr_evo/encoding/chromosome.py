"""Populations that users pickled with the first release name these classes here."""

from ..chromosome.individual import Fitness, Individual, Layout

__all__ = ["Fitness", "Individual", "Layout"]
