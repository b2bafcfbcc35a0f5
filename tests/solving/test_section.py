import pytest
import sections
from helpers import assert_close

import weightfn as wf
from weightfn.pipeline.studies.builtin import published
from weightfn.pipeline.studies.parsing import load_study


def pressure(x, y):
    return 1 + 0 * x


def test_a_turned_strip_is_an_edge_crack():
    model = sections.body(sections.turned_strip(), 4)
    assert sections.strip_error(lambda load: model.k([load]), 4) < 0.002
    assert abs(model.mode_ratio) < 0.002


@pytest.mark.parametrize("name", ["disc.step", "disc.brep"])
def test_a_disc_from_a_cad_file_has_gregorys_k(tmp_path, name):
    model = sections.body(sections.disc_from(tmp_path / name), 9)
    assert_close(model.k([pressure]), sections.gregory(9), 0.002)


def test_a_pipe_agrees_with_api_579():
    assert max(abs(sections.api_differences(published("api579_full_circle")[1], "coarse"))) < 0.02


def test_a_pipe_tends_to_the_strip():
    strip = wf.sif(wf.EdgeCrack(0.3, 1), 1)[0]
    small, large = (
        1 - sections.body(sections.pipe(r), 0.3, "coarse").k([pressure]).item() / strip for r in (10, 1000)
    )
    assert 0 < large < small / 4  # the hoop restraint falls as 1 / sqrt(radius)


def test_the_uncracked_stress_gives_the_k_of_a_remote_load():
    joint = load_study("t-joint")
    k = sections.body(joint, 1.5).k([sections.uncracked_stress(joint)])
    assert_close(k, sections.direct_k(joint, 1.5), 0.01)


def test_held_ends_lower_k():
    strip = {"outline": [[0, -10], [10, -10], [10, 10], [0, 10]], "mouth": [0, 0], "direction": [1, 0]}
    free, held = (
        sections.body(sections.study("s", [1, 6], **strip, **more), 5, "coarse").k([pressure]).item()
        for more in ({}, {"held": {"ends": {"through": [[5, -10], [5, 10]], "fix": "both"}}})
    )
    assert 0.2 * free < held < 0.5 * free
