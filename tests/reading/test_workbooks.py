import openpyxl
import pytest

import weightfn as wf


def test_a_hidden_sheet_is_never_chosen_unasked(tmp_path):
    book = openpyxl.Workbook()
    old = book.create_sheet("old")
    old.sheet_state = "hidden"
    for sheet, stress in ((book.active, "=100+A2"), (old, 7)):
        for row in [["depth (mm)", "stress (MPa)"], *([depth, stress] for depth in range(5))]:
            sheet.append(row)
    book.save(path := tmp_path / "stress.xlsx")
    with pytest.raises(wf.InputError, match="formula"):
        wf.read_stress(path)
    assert wf.read_stress(path, table="old")(1, 0) == 7


def test_an_export_named_xlsx_is_a_workbook(run, tmp_path):
    assert run("export influence --a-over-c 0.5 --a-over-t 0.2 --out", path := tmp_path / "g.xlsx")[0] == 0
    assert "G0" in next(openpyxl.load_workbook(path).active.values)
