"""Stress files as people bring them. docs/stress-files.md lists the forms."""

from .reader import read_stress

__all__ = ["read_stress"]
