"""The page that an engineer signs."""

import hashlib
import html
import json
import math
import re
import shlex
import shutil

import numpy as np
import openpyxl
import pytest
from helpers import FROZEN, ROOT, SAMPLES, assert_close, copy_of, edit_manifest

import weightfn as wf
from weightfn.pipeline.studies.parsing import parse_study
from weightfn.reporting.life_margins import spread_rows
from weightfn.reporting.lives import LifeRecord

CRACK = "surface --a 1 --c 2 --thickness 10 --width 100"
NAME = "<b> & 'weld'.csv"


@pytest.fixture(autouse=True)
def with_files(tmp_path, monkeypatch):
    shutil.copy(SAMPLES / "profile.csv", tmp_path / NAME)
    shutil.copy(ROOT / "examples" / "steel.toml", tmp_path)
    monkeypatch.chdir(tmp_path)


def answer(page):
    return re.search(r'class="answer">(.*?)</', page, re.S)[1]


@pytest.mark.parametrize(
    "words",
    [
        f"sif {CRACK} --membrane 50",
        f"grow {CRACK} --material steel.toml --until a=3 --membrane 150",
        f"critical {CRACK} --toughness 20 --membrane 150",
    ],
)
def test_the_command_on_a_sheet_gives_its_numbers_again(run, tmp_path, words):
    status, out, error = run(words, "--stress-file", NAME, "--report", "sheet.html")
    assert status == 0, error
    page = (tmp_path / "sheet.html").read_text("utf-8")
    assert hashlib.sha256((tmp_path / NAME).read_bytes()).hexdigest() in page
    assert "<b> &" not in page
    assert not re.search(r'(src|href)="(?!data:)', page)

    (tmp_path / "sheet.html").unlink()
    program, *again = shlex.split(html.unescape(re.search(r'<pre id="command">(.*?)</pre>', page, re.S)[1]))
    assert (program, run("", *again)[1]) == ("weightfn", out)
    assert answer((tmp_path / "sheet.html").read_text("utf-8")) == answer(page)


def test_a_warning_stands_beside_the_answer(tmp_path):
    with pytest.warns(UserWarning, match="lower bound"):
        life = wf.grow(
            wf.EdgeCrack(1, 10), 50, wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
        )
    wf.write_report(tmp_path / "sheet.html", life)
    page = (tmp_path / "sheet.html").read_text("utf-8")
    assert f"{life.cycles:,.0f}" in answer(page)
    assert page.index('class="answer"') < page.index('class="warning"') < page.index("<img")


PIPE = "cylinder --a 1 --c 4 --thickness 8 --inner-radius 297 --direction axial --surface outer"


def words(path):
    page = re.sub(r"<style>.*?</style>|<pre.*?</pre>", "", path.read_text("utf-8"), flags=re.S)
    return html.unescape(re.sub(r"<[^>]*>", " ", page))


def test_a_lifes_sheet_opens_with_its_margin_and_shows_the_peak(run, tmp_path):
    (tmp_path / "h.txt").write_text("0\n6.75\n1\n5\n")
    line = f"grow {PIPE} --pressure 1 --history h.txt --period 1d --material steel.toml"
    whole = json.loads(run(f"{line} --format json")[1])
    assert run(f"{line} --until years=30 --report sheet.html --title", "Line <7>")[0] == 0
    text = words(tmp_path / "sheet.html")
    assert re.search(r"Line <7>\s+Acceptable for the required 21,915 cycles \(30 years\)", text)
    spare, years = re.search(r"Margin:\s+([\d,]+) cycles \(([\d.]+) years\) beyond", text).groups()
    assert_close(float(spare.replace(",", "")), whole["cycles"] - 21915, 1e-4)
    assert_close(float(years), whole["years"] - 30, 1e-3)
    assert_close(float(re.search(r"that gives ([\d.]+)", text)[1]), 6.75 * 297 / 8, 0.02)
    assert "R = 0 in the largest cycle" in text and not re.search(r"`|\w_(deg|K|max|radius)|times h", text)

    assert run(f"{line} --until years=1000 --report sheet.html")[0] == 0
    assert re.search(r"Not acceptable for the required .* short of", words(tmp_path / "sheet.html"), re.S)


def test_a_lifes_rows_are_spread_over_it_and_each_is_grown():
    steel, crack = (
        wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)"),
        wf.CentreCrack(0.01, math.inf),
    )
    life = wf.grow(crack, 100, steel, until={"a": 500})
    rows = spread_rows(life, LifeRecord(life).rows)
    cycles, a = (np.array([row[name] for row in rows]) for name in ("cycles", "a"))
    assert np.diff(cycles).max() < 0.101 * life.cycles
    # With m = 3, the inverse root of a falls in a straight line.
    assert_close(a**-0.5, 10 - (10 - 500**-0.5) * cycles / life.cycles, 1e-3)


def test_a_sheet_that_fails_leaves_the_old_one(run, tmp_path, monkeypatch):
    def full_disk(path, content):
        with path.open("wb") as file:
            file.write(content[:99])
        raise OSError(28, "No space left on device")

    (tmp_path / "sheet.html").write_text("signed")
    before = set(tmp_path.iterdir())
    monkeypatch.setattr("pathlib.Path.write_bytes", full_disk)
    status, _, error = run(f"sif {CRACK} --membrane 50 --report sheet.html")
    assert status == 1 and "sheet.html" in error
    assert (tmp_path / "sheet.html").read_text() == "signed" and set(tmp_path.iterdir()) == before


@pytest.mark.parametrize(
    "line",
    [
        "export easigrow --thickness 12 --stress-file in.png --out link.png",
        "sites in.png --plot link.png",
        f"sif {CRACK} --stress-file in.png --plot link.png",
        "solve part --solid in.png --a 1 --c 1 --stress 1 --vtu link.png",
        "report --out plane/raw.npz",
    ],
)
def test_no_output_overwrites_an_input(run, tmp_path, line):
    shutil.copy(tmp_path / NAME, tmp_path / "in.png")
    (tmp_path / "link.png").symlink_to("in.png")
    copy_of("plane", tmp_path)
    status, _, error = run(line)
    assert status == 2 and "would overwrite" in error


def test_an_export_names_its_dataset_and_warns_of_a_trial(run, tmp_path):
    edit_manifest(copy_of("kou2020", tmp_path), quick=True)
    status, _, error = run("export kou2020 --a-over-c 0.4 --a-over-t 0.4 --data . --out d.xlsx")
    notes = " ".join(row[0] for row in openpyxl.load_workbook(tmp_path / "d.xlsx")["Notes"].values)
    for told in (error, notes):
        assert f"kou2020 {wf.datasets()['kou2020'].version} (quick)" in told
        assert status == 0 and "warning: 'kou2020' is a quick dataset" in told


def test_a_parts_manifest_names_its_cad_file(tmp_path):
    solid = ROOT / "examples" / "shaft.step"
    part = {"file": str(solid), "at": [10, 0, 0], "into": [-1, 0, 0], "normal": [0, 1, 0]}
    study = parse_study(
        {"kind": "part", "part": part, "ranges": {"a": [1, 2], "a_over_c": [0.5, 1]}}, folder=tmp_path
    )
    named = {"name": "shaft.step", "sha256": hashlib.sha256(solid.read_bytes()).hexdigest()}
    assert study.as_table()["part"]["cad_file"] == named

    folder = shutil.copytree(FROZEN / "v3" / "datasets" / "part", tmp_path / "part")
    stored = wf.datasets(folder)["part"].manifest["study"]
    edit_manifest(folder, study=stored | {"part": stored["part"] | {"cad_file": named}})
    wf.write_report(tmp_path / "sheet.html", wf.PartCrack("part", 3, 3.5), 100, data=folder)
    text = words(tmp_path / "sheet.html")
    assert f"shaft.step, SHA-256 {named['sha256']}" in text and "A crack in the part “part”: a = 3 mm" in text


def test_a_critical_sizes_sheet_says_whether_the_given_crack_is_past_it(run, tmp_path):
    command, path = "critical centre --width inf --membrane 400 --toughness 60 --report", tmp_path / "s.html"
    run(command, path, "--a", 10)
    factor = 1000 * (60 / 400) ** 2 / np.pi / 10
    assert f"not acceptable. The critical size is {factor:.3g} times" in path.read_text()
    run(command, path, "--a", 1)
    assert "not acceptable" not in path.read_text()


def test_a_verdicts_sheet_gives_the_terms_of_kr(run, tmp_path):
    crack, path = (
        "assess centre --a 10 --width inf --material",
        tmp_path / "s.html",
    )
    run(
        crack,
        ROOT / "examples/steel.toml",
        "--membrane",
        100,
        "--stress",
        50,
        "--secondary",
        "--report",
        path,
    )
    primary = 100 * np.sqrt(np.pi * 0.01) / 60
    assert f"{primary:.4f} + {primary / 2:.4f} + 0.0000" in path.read_text()
