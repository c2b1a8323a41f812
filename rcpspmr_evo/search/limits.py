"""The former name of `stopping`."""

from .stopping import StopCriteria as Limits

__all__ = ["Limits"]
