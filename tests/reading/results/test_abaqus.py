"""The syntax of an Abaqus deck, and the layouts of a field report."""

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from result_writers import (
    ABAQUS_NAMES,
    ABAQUS_SIX,
    block,
    deck_text,
    frame_text,
    numbered,
    opening,
    report_text,
    table_text,
    tensors,
)

import weightfn as wf

POINTS, CELLS = block("hexahedron", divisions=(2, 2, 2))
STRESS, NODES = tensors(POINTS)[:, *ABAQUS_SIX], {"Node Label": 1 + np.arange(len(POINTS))}
MESH, TABLE = deck_text(POINTS, CELLS, "C3D8R"), table_text(NODES, STRESS)
REPORT, UPRIGHT = report_text(frame_text(), TABLE), wf.Site((0, 0, 0), (1, 0, 0), (0, 0, 1))
X, Y = np.array([0, 3, 10]), np.array([-10, 2, 7])


def assembled(mesh=MESH, placing=""):
    return (
        f"*Heading\n*Part, name=P\n{mesh}*End Part\n*Assembly, name=A\n*Instance, name=P-1, part=P\n{placing}"
        "*End Instance\n*End Assembly\n*Step\n*Node Output\nU,\n*Element Output, directions=YES\nS\n"
    )


@pytest.fixture
def read(tmp_path):
    def read(report=REPORT, deck=MESH, site=UPRIGHT, **options):
        (tmp_path / "job.rpt").write_text(report)
        (tmp_path / "job.inp").write_text(deck)
        return wf.read_stress(tmp_path / "job.rpt", deck=tmp_path / "job.inp", site=site, **options)

    return read


def assert_right(stress, factor=1):
    assert_close(stress(X, Y), factor * opening(X, Y), 1e-6)


@st.composite
def spellings(draw, keyword, fewest, **parameters):
    """A keyword line in any of the ways that Abaqus allows."""

    def spelled(word, fewest):
        word = word.replace(" ", "")
        word = word[: draw(st.integers(fewest, len(word)))]
        at = draw(st.integers(0, len(word)))
        return draw(st.sampled_from([str.upper, str.lower, str.title]))(f"{word[:at]} {word[at:]}")

    line = draw(st.sampled_from(["*", "  *"])) + spelled(keyword, fewest)
    for name, value in draw(st.permutations(list(parameters.items()))):
        between = draw(st.sampled_from([",", " , ", ",\n", ", \n** a comment, with *stars,\n  "]))
        line += f"{between}{spelled(name, 3)}={draw(st.sampled_from(['', ' ']))}{value}"
    return line + "\n"


@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(spellings("Solid Section", 6, elset='"A, B"', material="Steel", orientation="Ori-1"))
def test_an_orientation_is_found_however_it_is_spelled(read, line):
    with pytest.raises(wf.InputError, match="local axes"):
        read(deck=MESH + line + ",\n")


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(
    spellings("Node", 4, nset="All"),
    spellings("Element", 7, type="c3d8r", elset='"orientation=1, type=S4"'),
    spellings("Solid Section", 6, elset="Orientation", material="Steel"),
    st.sampled_from(["{:.6E}", "{:.3f}D0", "{:.3f}d+00", "{:g}"]),
    st.booleans(),
)
def test_a_mesh_is_read_however_it_is_spelled(read, node, element, section, number, zeros_are_empty):
    nodes = "".join(
        f"{n}," + ",".join("" if zeros_are_empty and not x else number.format(x) for x in point) + "\n**\n"
        for n, point in enumerate(POINTS, 1)
    )
    assert_right(read(deck=assembled(node + nodes + element + numbered(CELLS + 1) + section + ",\n")))


@pytest.mark.parametrize(
    "deck",
    [
        "*Node\n1, 99., 99., 99.\n" + MESH,  # the last definition of a node holds
        MESH.replace("*Node", "*Node,").replace("EALL", "EALL,"),
        MESH + "*Element, type=S4R\n100, 1, 2, 3, 4\n*Element, type=C3D4\n*Node\n*System\n",
        MESH.replace("\n2,", ", 0., 0., 1.\n2,", 1),
    ],
    ids=["node twice", "stray commas", "shell", "normal"],
)
def test_decks_that_people_write(read, deck):
    assert_right(read(deck=deck))


def test_files_that_a_deck_names(read, tmp_path):
    (tmp_path / "My Nodes.txt").write_text(numbered(POINTS).rstrip())
    (tmp_path / "cells.txt").write_text(numbered(CELLS + 1))
    stress = read(deck='*Node,\n inp="My Nodes.txt"\n*Element, type=C3D8\n*INCL, Input=cells.txt\n')
    assert_right(stress)
    assert len(stress.source_files) == 4


def test_an_instance_is_moved_and_then_turned(read):
    turn = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    report = report_text(frame_text(), table_text(NODES, (turn @ tensors(POINTS) @ turn.T)[:, *ABAQUS_SIX]))
    deck = assembled(placing=", 5.D0\n1., 0., 0., 1., 0., 1., 90.\n")
    assert_right(read(report, deck, wf.Site((-4, -1, 0), (0, 1, 0), (0, 0, 1))))


@pytest.mark.parametrize(
    ("deck", "told"),
    [
        ("*SYSTEM\n1., 0., 0.\n" + MESH, "local system"),
        (MESH.replace("*Node", "*Node,\n sys=C"), "local system"),
        (MESH + "*NMAP, NSET=A, TYPE=CYLINDRICAL\n0., 0., 0.\n", "local system"),
        (MESH + "*Solid Section, elset=A, composite\n1., 3, Steel, Ori-1\n", "composite"),
        (MESH.replace("C3D8R", "S4R"), "no solid elements"),
        (MESH.replace("type=C3D8R,", ""), "no TYPE="),
        (MESH + "9, 1, 2\n", "does not have 8 nodes"),
        (MESH.replace("10.0", "<width>"), "plain numbers"),
        (MESH + "*Include, input=job.inp\n", "includes itself"),
        (MESH + "*Include, input=lost.inp\n", "missing"),
        (MESH + "*Include, input=../job.inp\n", "beside it or below it"),
        (assembled().replace("part=P", "part=Q"), "does not define"),
        (assembled().replace("P-1", "Q-1"), "reports on P-1, but its deck has Q-1"),
        ("\0\1\0\0\xff", "its deck job.inp"),
    ],
    ids=lambda value: value[:30],
)
def test_a_deck_that_cannot_be_used_says_why(read, deck, told):
    with pytest.raises(wf.InputError, match=told):
        read(deck=deck)


DOUBLED, BOTH = table_text(NODES, 2 * STRESS), np.hstack([STRESS, 2 * STRESS])
LOCATIONS = "Loc 1 : Nodal values from source 1\nLoc 2 : Nodal values from source 2\n"


@pytest.mark.parametrize(
    "report",
    [
        REPORT + report_text(frame_text(2), DOUBLED),
        REPORT + frame_text(2) + DOUBLED,
        REPORT + "   Frame: Increment 2\n" + DOUBLED,
        report_text(
            frame_text(1) + frame_text(2, source=2) + LOCATIONS,
            table_text(NODES, BOTH, 2 * ABAQUS_NAMES, [1] * 6 + [2] * 6),
        ),
    ],
    ids=["appended", "one heading", "one source", "side by side"],
)
def test_frames_are_steps_and_are_never_averaged(read, report):
    with pytest.raises(wf.InputError, match=r"--step.*Increment 1.*Increment 2"):
        read(report)
    for step in (1, 2):
        assert_right(read(report, step=step), step)


SINGLES = [table_text(NODES, STRESS[:, i], [name]) for i, name in enumerate(ABAQUS_NAMES)]
IN_PLANE = ["S.S11", "S.S11", "S.S22", "S.S22", "S.S12", "S.S12"]
SHELL = table_text(NODES, np.full((len(POINTS), 6), 999), IN_PLANE, [1, 2] * 3)
MOVEMENT = table_text(NODES, POINTS, ["U.U1", "U.U2", "U.U3"])
EMPTY = np.full(STRESS.shape, np.nan)
CENTRES = {"Element Label": 1 + np.arange(len(CELLS))}, tensors(POINTS[CELLS].mean(axis=1))[:, *ABAQUS_SIX]
BY_ELEMENT = {"Element Label": [*np.repeat(1 + np.arange(8), 8), 99], "Node Label": [*CELLS.ravel() + 1, 1]}
LAYOUTS = {
    "a table for each variable": "".join(SINGLES),
    "a report for each variable": report_text(frame_text()).join(SINGLES),
    "a shell's table first": SHELL + TABLE,
    "a shell's part first": SHELL.replace("P-1", "SKIN-1") + TABLE,
    "a report of movement first": MOVEMENT + report_text(frame_text(), TABLE),
    "NoValue at a shell's place": table_text(
        NODES, np.hstack([EMPTY, STRESS]), 2 * ABAQUS_NAMES, [1] * 6 + [2] * 6
    ),
    "names with blanks": table_text(
        NODES, BOTH[:, [6, 7, *range(6)]], ["S.Mises", "S.Max. Principal", *ABAQUS_NAMES]
    ),
    "regions": TABLE.replace("part: P-1", "region: P-1.Region_1")
    + TABLE.replace("part: P-1", "region: P-1.B"),
    "the same table twice": TABLE + TABLE,
    "centroids": table_text(*CENTRES),
    "nodes before centroids": table_text(CENTRES[0], 3 * CENTRES[1]) + TABLE,
    "each element's nodes, and a shell's": table_text(
        BY_ELEMENT, np.vstack([STRESS[CELLS.ravel()], [999] * 6])
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("deck", [MESH, assembled()], ids=["flat", "parts"])
def test_the_layouts_of_a_report(read, layout, deck):
    assert_right(read(report_text(frame_text(), LAYOUTS[layout]), deck))


def test_no_value_is_refused_only_where_it_is_needed(read):
    stress = read(report_text(table_text(NODES, np.where(POINTS[:, :1] > 9, EMPTY, STRESS))))
    assert_close(stress(2, 1), opening(2, 1), 1e-6)
    with pytest.raises(wf.InputError, match="missing"):
        stress(8, 1)


@pytest.mark.parametrize(
    ("report", "told"),
    [
        ("x, stress\n0, 1\n", "no Abaqus field report"),
        (report_text(SHELL), "no stress tensor, only S.S11, S.S22, S.S12"),
        (report_text(table_text(NODES, EMPTY)), "no node or element"),
        (REPORT + DOUBLED, "twice for one frame"),
        (REPORT + TABLE.replace("P-1", "Q-1"), "its deck has one mesh"),
        (REPORT.replace("  160 ", "  1,6 ", 1), "row '1 1 2 1,6 .* is not 7 numbers"),
        (report_text(table_text({"Element Label": [1, 1]}, STRESS[[0, -1]])), "element 1 two stresses"),
        (report_text(table_text({"Element Label": [1], "Int": [0]}, STRESS[:1])), "from 0 to 0"),
        (report_text(table_text({"Element Label": [77]}, STRESS[:1])), "same job"),
        (report_text(table_text({"Node Label": [77]}, STRESS[:1])), "77, which the mesh lacks"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_report_that_cannot_be_used_says_why(read, report, told):
    with pytest.raises(wf.InputError, match=told):
        read(report)


def test_a_system_of_the_viewers_is_told_of(read):
    with pytest.warns(wf.InputWarning, match="CSYS-1"):
        assert_right(read(REPORT.replace("   Step:", "   Coordinate System: CSYS-1\n   Step:", 1)))


def test_a_strain_is_no_stress(read):
    with pytest.raises(wf.InputError, match="no stress tensor"):
        read(REPORT.replace(" S.S", " E.E"))


def test_a_deck_that_lacks_the_reports_elements_is_told_of(read):
    cells = table_text({"Element Label": 1 + np.arange(2 * len(CELLS))}, np.ones((2 * len(CELLS), 6)))
    with pytest.warns(wf.InputWarning, match="mesh has changed"):
        read(report_text(frame_text(), cells))
