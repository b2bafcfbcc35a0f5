"""Lists of flaws as people save them, and lists that would mislead a reader."""

import io
import math
import warnings

import numpy as np
import openpyxl
import pytest

import weightfn as wf
from weightfn.cracks import FAMILIES
from weightfn.reading.flaws import read_flaws, table

PIPE = {"thickness": 8.0, "inner_radius": 297.0, "direction": "axial", "surface": "outer"}


def read(content, kind=wf.CylinderCrack, given=PIPE, **options):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        source = io.BytesIO(content.encode() if isinstance(content, str) else content)
        flaws = read_flaws(source, FAMILIES[kind], given, "mm", **options)
    flaws.told = " ".join(str(one.message) for one in told)
    return flaws


def workbook(*sheets, formats=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell, style in formats:
            sheet[cell].number_format = style
    book.save(file)
    return file.getvalue()


# Each holds a = 2 and 3.2 mm, and c = 12.7 and 50.8 mm.
SAME = [
    workbook(
        [["depth", "length"], [25, 1], [40, 4]],
        formats=[("A2", '0"%"'), ("A3", r"0\%"), ("B2", '0.0" in"'), ("B3", r"0.0\ \";-0.0")],
    ),
    "a,c\n2,12.7\n3.2,50.8",
    "depth,length\n2,25.4\n3.2,101.6\n",
    "ID,Depth (%),Length (mm)\nA,25,25.4\nB,40,101.6",
    "Peak depth [% WT],Crack length [in]\n25,1\n40,4",
    "Depth (in %),length (in)\n25,1\n40,4",
    "depth in %,length in inches\n25,1\n40,4",
    "depth_pct,length_in\n25,1\n40,4",
    "DepthPercent,LengthMm\n25,25.4\n40,101.6",
    "%WT,2c (cm)\n25,2.54\n40,10.16",
    "a/t,half length\n0.25,12.7\n0.4,50.8",
    "depth (-),Length (2c)\n0.25,25.4\n0.4,101.6",
    "d/t (%),L\n25,25.4\n40,101.6",
    'depth,length\n25%,1 in\n40 %,4"',
    "depth,length\n2 mm,25.4\n3.2,101.6 mm",
    "depth,length,unit\n2,25.4,mm\n0.32,10.16,cm",
    "a,a/c\n2,0.157480315\n3.2,0.062992126",
    "Depth (%),Depth (mm),c,length\n25,2,12.7,25.4\n40,,,101.6",
    "Line 7, run of 2025\nWall thickness,8\n\nNo;Tiefe;L\xe4nge\n;%;mm\n1;25;25,4\n\n2;40;101,6\n# end",
    "# depth (mm)  length (mm)\n2  25.4\n3.2  101.6",
    "name depth (mm) length (mm)\nA 2 25.4\nB 3.2 101.6",
    "| depth | length |\n|---|---|\n| 2 | 25.4 |\n| 3.2 | 101.6 |",
    '"Depth\n(mm)",Length,Note\n2,25.4,"two\nlines, here"\n3.2,101.6,one, unquoted',
    "```\ndepth,length\n\uff12,25.4\n3.2,101.6\n```",
    workbook([["depth (mm)", "length (um)"], [2, "25,400.0"], [3.2, "101.600,0"]]),
    "depth,length,\n2,25.4,\n3.2,101.6,",
    "Flaw,Peak,Half,Remaining\nno,depth,length,wall\nA,2,12.7,6\nB,3.2,50.8,4.8",
    "Crack,Half\ndepth,length\nmm,mm\n2,12.7\n3.2,50.8",
    "no,depth,length\n,,half\nA,2,12.7\nB,3.2,50.8",
    "no,Depth,Length,Wall\n,,,thickness\n,%,in,mm\nA,25,1,8\nB,40,4,8",
    workbook(
        [["no", "Flaw", None, "WT"], [None, "depth (%)", "length"], [1, 20, 25.4, 10], [2, 32, 101.6, 10]]
    ),
    ",%,in\nno,depth,length\nA,25,1\nB,40,4",
    "Line 7,Sizes\nno,depth,length\nA,2,25.4\nB,3.2,101.6",
    "Depth,Depth unit,Length,Length UOM\n25,%,1,in\n3.2,mm,10.16,cm",
    "Depth,Unit,Length,Unit\n2,mm,1,in\n3.2,mm,4,in",
    "depth (%),length,tnom\n20,25.4,10\n32,101.6,10",
    "depth (%),length,Joint WT (mm)\n20,25.4,10\n32,101.6,10",
    "depth (%),length (mm),WT (mm),WT (cm)\n25,25.4,8.3,0.8\n40,101.6,8,0.83",
    "depth of cover (m),joint length (m),depth,length\n1.2,12,2,25.4\n1.3,12,3.2,101.6",
    "depth\tlength\r\n2\t25.4\r\n3.2\t101.6".encode("utf-16"),
    workbook([["Survey"], [], ["depth", "length"], [2, "25,4"], [3.2, 101.6]], [["Notes"], ["none"]]),
    workbook([["Depth (%)", "Length"], [0.25, 25.4], [40, 101.6]], formats=[("A2", "0%"), ("A3", '0"%"')]),
]


@pytest.mark.parametrize("content", SAME, ids=range(len(SAME)))
def test_the_ways_to_write_one_list(content):
    flaws = read(content)
    assert flaws.faults.tolist() == ["", ""]
    assert [*flaws.values["a"], *flaws.values["c"]] == pytest.approx([2, 3.2, 12.7, 50.8])


def test_the_body_may_differ_by_row_and_each_column_is_told():
    flaws = read(
        "ID,WT (in),OD (mm),ID/OD,Orientation,Clock,Depth %,Axial length (mm),Circ length (mm),"
        "Odometer (km)\n7,0.5,610,Ext,Longitudinal,3:00,50,40,2,1.5\n8,,610,I.D.,girth,6:00,50,2,60,"
    )
    assert {name: own.tolist() for name, own in flaws.values.items() if name != "position"} == {
        "direction": ["axial", "circumferential"],
        "surface": ["outer", "inner"],
        "thickness": [12.7, 8],
        "a": [6.35, 4],
        "c": [20, 30],
        "inner_radius": [305 - 12.7, 297],
    }
    assert flaws.values["position"][0] == 1.5e6 and math.isnan(flaws.values["position"][1])
    assert "empty in line 3, where --thickness 8 is taken" in flaws.told
    assert "'Depth %' is a, in per cent of the wall" in flaws.notes
    assert "'ID', 'Clock': only handed back" in flaws.notes


@pytest.mark.parametrize(
    ("kind", "content", "sizes"),
    [
        (wf.EmbeddedCrack, "height,length,depth,t\n2,10,4,20", {"a": 1, "c": 5, "depth": 4}),
        (wf.EmbeddedCrack, "2a,2c,ligament,wall\n2,10,4,20", {"a": 1, "c": 5, "depth": 5}),
        (wf.CornerCrack, "depth,length,thickness\n2,3,10", {"a": 2, "c": 3}),
        (wf.ThroughWallCrack, "length,t,OD,direction\n20,8,610,axial", {"c": 10, "inner_radius": 297}),
        (wf.RoundBarCrack, "depth,c,diameter\n2,3,20", {"a": 2, "c": 3, "diameter": 20}),
        (wf.CentreCrack, "length,width\n8,100", {"a": 4, "width": 100}),
        (wf.EdgeCrack, "length,flaw width\n8,0.1", {"a": 8, "width": math.inf}),
        (wf.HoleCracks, "radius,thickness,a,c\n3,6,1,2", {"right_a": 1, "right_c": 2, "right_centre": 0}),
    ],
)
def test_a_word_means_what_it_does_for_that_kind(kind, content, sizes):
    values = read(content, kind, {}).values
    assert {name: values[name][0] for name in sizes} == sizes


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("depth,length\n25,30\n40,30", "may be per cent"),
        ("depth (%),length\n0.25,30\n0.4,30", "may be fractions"),
        ("depth (in),length\n0.1,2", "'length' states no unit"),
        ("All dimensions in inches\ndepth,length\n0.1,2", "its title says"),
        ("depth (%),length\n25,2\nNote: all lengths in inches", "a note in it says"),
        ("depth (%),length\n25,2\n# dimensions in inches", "a note in it says"),
        ("depth,length (furlong)\n2,3", "no known unit"),
        ("depth,length,depth\n2,30,3", "both give a"),
        ("depth,c,length\n2,30,30", "different values of c"),
        ("depth,length c\n2,30", "no column gives c"),
        ("depth,length,diameter\n2,30,610", "inner or the outer"),
        ("depth,length,OD\n2,30,24", "hardly a pipe's"),
        ("depth,length\n2,30\ndepth (in),length (in)\n0.1,2", "another table"),
        ('note,depth,length\n"open,2,30\nb,3,30\nc",4,30', "quotation mark"),
        ("2,30\n3,40", "no row names its columns"),
        ("depth,length\n", "no flaw"),
        (workbook([["a", "c"], [1, 2]], [["a", "c"], [1, 3]]), "each hold a list"),
        (b"PK\x03\x04 damaged", "not a readable xlsx"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "workbook",
)
def test_what_could_be_misread_is_refused(content, told):
    with pytest.raises(wf.InputError, match=told):
        read(content)


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("depth,length\n0.25,30", "may be fractions of the wall"),
        ("depth (%),length\n40,1.5", "deeper than they are long"),
        ("depth,length,Wall at the weld cap,remaining wall\n2,30,9,6", "'remaining wall' is not used"),
        ("depth,length,Scanned from\n2,30,ID", "but --surface outer is taken"),
        ("Depth (%),length,Depth 2024 (%)\n25,30,25\n25,30,40", "more than 'Depth (%)' in line 3"),
        ("depth,length,NDE depth\n2,30,40%", "more than 'depth'"),
        ("depth,length,Linked length (in)\n2,30,2", "'Linked length (in)=length (in)'"),
        ("depth,length,WT,Min WT\n2,30,8,6", "less than 'WT'"),
        ("depth,length,Wall at the weld\n2,30,6", "no column gives the thickness"),
        ("Wall thickness: 0.25 in\ndepth,length\n2,30", "a wall of 0.25 in, but 8 mm"),
        ("depth,length,Type\n2,30,Internal crack", "but --surface outer is taken"),
        ("depth,length,Type\n2,30,Circumferential crack", "but --direction axial is taken"),
        ("depth,length,Type\n2,30,Mid-wall", "a buried flaw"),
        ("height,length,ligament\n2,30,3", "a buried flaw"),
        ("depth,length,MAOP\n2,30,7", "the command's loads"),
    ],
)
def test_what_is_unlikely_is_warned_of(content, told):
    assert told in read(content).told


def test_columns_that_change_nothing_draw_no_warning():
    content = (
        "Wall thickness (mm),8\n"
        "depth,length,Old depth,Depth of cover (m),Joint length (m),Length tolerance,Ligament,Type,"
        "Later depth\n"
        "2,8,1.5,1.2,12,10,6,External axial crack at a circumferential weld,3"
    )
    assert read(content, meanings=["Later depth=-"]).told == ""


def test_a_column_that_is_told_may_describe_the_surface_or_answer_for_it():
    for name, inner, outer in (("Type", "Internal crack", "External crack"), ("Internal?", "Yes", "N")):
        flaws = read(f"a,c,{name}\n2,9,{inner}\n2,9,{outer}", meanings=[f"{name}=surface"])
        assert flaws.values["surface"].tolist() == ["inner", "outer"]


def test_a_buried_flaws_greatest_depth_is_not_its_centres():
    with pytest.raises(wf.InputError, match="no column gives depth"):
        read("height,length,max depth,t\n4,20,9,20", wf.EmbeddedCrack, {})
    flaws = read("height,length,max depth,ligament,t\n4,20,9,5,20", wf.EmbeddedCrack, {})
    assert (flaws.values["depth"][0], flaws.told) == (7, "")


def test_a_first_flaw_that_has_only_words_is_no_heading():
    assert len(read("no,depth,length\nA,over wall,n/a\nB,2,30")) == 2


def test_the_way_out_works():
    told = ["Peak=depth (fraction)", "3=length (in)"]
    flaws = read("depth,Peak,L\n7,0.25,1", meanings=told)
    assert (flaws.values["a"][0], flaws.values["c"][0], flaws.told) == (2, 12.7, "")
    assert read("depth (%),length\n0.5,30", meanings=["depth (%)=depth"]).values["a"][0] == 0.04
    assert read(workbook([["a", "c"], [1, 2]], [["a", "c"], [1, 3]]), table="Sheet2").values["c"][0] == 3
    assert read("line,a,c\nA,1,2\nB,1,3", rows=["line=B"]).table.lines.tolist() == [3]


def test_a_bad_row_has_its_reason_and_harms_no_other():
    rows = {
        "#1,25,30,OD": "",
        "B,,30,OD": "is empty",
        "C,<10,30,OD": "a bound",
        "D,25,n/a,OD": "not a number",
        "E,25,30,mid-wall": "inner or outer",
        "F,25,30,5,OD": "may have moved",
        "G,0.3,30,OD": "may be a fraction",
        "I,25,30%,OD": "only a depth",
        "name,depth (%),length,ID/OD": "repeats the names",
        "Total,50,60,OD": "sums up",
        ",Mean:,60,OD": "sums up",
        "J,25,30,ID": "",
    }
    flaws = read("\n".join(["name,depth (%),length,ID/OD", *rows]), given=PIPE | {"a": 1.0})
    assert [(part in why, bool(why)) for why, part in zip(flaws.faults, rows.values())] == [
        (True, bool(part)) for part in rows.values()
    ]
    assert np.array([flaws.values[name][[0, -1]] for name in "ac"]).tolist() == [[2, 2], [15, 15]]


def test_a_cell_that_has_two_readings_costs_its_own_row():
    good, bad = read('depth,length\n2,30\n2,"1,250"').faults
    assert not good and "decimal or thousands" in bad
    good, bad = read("depth,length\n2,3 in\n2,3").faults
    assert not good and "has no unit here" in bad


def test_an_empty_cell_never_takes_a_default():
    assert "is empty" in read("a,c,thickness,width\n1,2,10,", wf.SurfaceCrack, {}).faults[0]


def test_a_formula_with_no_value_stays_text():
    flaws = read(workbook([["note", "depth", "length", "WT"], ["=1+1", 2, 30, 8], ["b", 2, 30, "=4*2"]]))
    assert flaws.table.cells_of(0) == ["=1+1", "2", "30", "8"]
    assert flaws.faults[0] == "" and "no stored value" in flaws.faults[1]


@pytest.mark.parametrize("rows", [31, 300])
def test_a_list_that_is_too_long_is_refused(rows, monkeypatch):
    monkeypatch.setattr(table, "MOST_FLAWS", 30)
    for content in ("a,c\n" + "1,2\n" * rows, workbook([["a", "c"], *[[1, 2]] * rows])):
        with pytest.raises(wf.InputError, match="more than 30 rows"):
            read(content)
    assert len(read("a,c\n" + "1,2\n" * 30)) == 30


@pytest.mark.parametrize("name", ["angle", "weld angle (deg)", "Toe angle [°]"])
def test_a_welds_angle_is_in_degrees_whatever_the_unit_of_its_sizes(name):
    text = f"depth (in),length (in),attachment length (in),{name}\n0.1,1,1,45\n0.1,1,1,30°"
    flaws = read(text, wf.WeldToeCrack, {"thickness": 12.0})
    assert flaws.values["angle"].tolist() == [45, 30]
    assert flaws.values["footprint"] == pytest.approx(25.4)
