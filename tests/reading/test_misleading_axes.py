"""Files whose axes mislead. Each gives its right K, or is refused with the options that lead to it."""

import numpy as np
import pytest
from helpers import ROOT, assert_close, k_column
from hypothesis import given, settings
from hypothesis import strategies as st

import weightfn as wf

FILES = ROOT / "tests" / "misleading" / "axes"
PLATE = "surface --a 4 --c 12 --thickness 20"
PIPE = "cylinder --a 4 --c 12 --thickness 20 --inner-radius 50 --direction {} --surface {}"
AXIAL, AROUND = PIPE.format("axial", "inner"), PIPE.format("circumferential", "inner")
EMBEDDED = "embedded --a 3 --c 10 --thickness 25 --depth 7 --phi -90 --x-column Y --y-column Z"
HOLE, DRILLED = "hole --radius 3 --thickness 10", "surface --a 0.5 --c 1 --thickness 10"
TWO = f"{HOLE} --right-a 2 --right-c 2 --left-a 2 --left-c 2 --side left --phi 87.5"
RIGHT = [
    ("line_45deg_xyz.txt", AROUND, 24.45),
    ("contour_line.csv", PLATE, 25.54),
    ("plane_45deg_xyz.csv", f"{PLATE} --phi 2.5 --x-column x --y-column y", 10.87),
    ("nodes_on_a_plane.csv", f"{EMBEDDED} --y-origin 100 --stress-column SX", 18.97),
    ("nodes_in_psi.csv", f"{EMBEDDED} --y-origin 3.937 --stress-column SX --stress-unit psi", None),
    ("from_id_and_od.csv", AROUND, 24.45),
    ("from_bore.csv", PIPE.format("circumferential", "outer"), -26.00),
    ("hoop_only.csv", PIPE.format("axial", "outer") + " --along radius", 15.22),
    ("polar_srr_stt_szz.csv", f"{AXIAL} --along radius", 18.76),
    ("diameter.csv", f"{AXIAL} --along radius", 18.76),
    ("hole_path.rpt", f"{HOLE} --a 2 --c 2 --phi 2.5 --along ligament", 9.05),
    ("hole_both_sides.csv", f"{TWO} --x-column 1 --along radius", 19.51),
    ("drill_units_row_m.csv", f"{DRILLED} --extend hold", -6.32),
    ("drill_units_row_in_ksi.csv", f"{DRILLED} --extend hold --stress-column Sx", -8.24),
    ("normalised.csv", f"{PLATE} --stress-scale 300", 25.54),
    ("merged_header.xlsx", AROUND, 12.23),
]
