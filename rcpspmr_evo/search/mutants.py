"""The former name of `variation`."""

from .variation import mutant_count, mutant_maker

__all__ = ["mutant_count", "mutant_maker"]
