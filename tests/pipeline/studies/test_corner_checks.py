import itertools

import pytest

from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.studies.parsing import parse_study

GRID = {"a_over_c": [0.2, 0.4, 1.0], "a_over_t": [0.0, 0.1, 0.5, 0.7], "2c_over_width": [0.0]}
RANGES = {key: [nodes[0], nodes[-1]] for key, nodes in GRID.items()}
CORNERS = list(itertools.product([0.2, 1.0], [0.0, 0.7], [0.0]))
MIDDLES = list(itertools.product([0.3, 0.7], [0.05, 0.6], [0.0]))


def checked(layout, quick=False, **validation):
    study = parse_study({"kind": "surface", **layout, "validation": {"cracks": 3, **validation}}, quick)
    return [task.geometry for task in RECIPES["surface"].checks(study)["check"]]


@pytest.mark.parametrize(
    ("layout", "added"), [({"grid": GRID}, CORNERS + MIDDLES), ({"ranges": RANGES}, CORNERS)]
)
def test_the_corners_follow_the_same_random_cracks(layout, added):
    assert checked(layout, corners=True) == checked(layout) + added
    assert len(checked(layout, quick=True, corners=True)) == 3
