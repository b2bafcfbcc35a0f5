"""Full weight functions of elliptical cracks: a singular kernel plus a stored correction."""

from .weight import FullWeightFunction

__all__ = ["FullWeightFunction"]
