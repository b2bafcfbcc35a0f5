"""Draws images/cracks.png."""

from pathlib import Path

from weightfn.reporting.sketches import every_family

every_family().savefig(Path(__file__).parent / "images" / "cracks.png", dpi=100)
