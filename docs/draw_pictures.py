"""Draws the pictures in images/. Run the README's job first, for its dataset."""

import os
from pathlib import Path

from weightfn.cli import main
from weightfn.pipeline.studies.parsing import load_study
from weightfn.reporting.section_picture import section_axes
from weightfn.reporting.sketches import every_family

JOB = "sif surface --a 3 --c 8 --thickness 12 --stress-file examples/weld_residual.csv --membrane 120"
LIFE = (
    "grow part --part axle --data out --a 1 --c 1.5 --stress-file examples/axle.frd "
    "--stress-scale 2 --material examples/axle_steel.toml"
)
FLAWS = (
    "grow cylinder --flaws examples/flaws.csv --inner-radius 297 --direction axial --pressure 1 --history "
    "examples/pressures.csv --material examples/x52.toml --until years=100 --pod 3 0.3 "
    "--inspect-every years=10 --shape tips"
)

os.chdir(Path(__file__).parent.parent)
every_family().savefig("docs/images/cracks.png", dpi=90)
section_axes(load_study("t-joint"), (7, 3.4)).figure.savefig("docs/images/t-joint.png", dpi=100)
main([*JOB.split(), "--plot", "docs/images/job.png"])
main([*FLAWS.split(), "--plot", "docs/images/flaws.png"])
main(["sites", "examples/axle.frd", "--plot", "docs/images/sites.png"])
main([*LIFE.split(), "--plot", "docs/images/life.png"])
