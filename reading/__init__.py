"""A user's file in; a stress, a history or a table of rates out."""

from .tables.reader import read_stress

__all__ = ["read_stress"]
