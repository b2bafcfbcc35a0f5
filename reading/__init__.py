"""A user's file in; a stress, a history or a table of rates out."""

from .histories import read_history
from .stresses import read_stress

__all__ = ["read_history", "read_stress"]
