"""Workbooks as spreadsheets and programs leave them."""

import datetime
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from support import latin

from spacefill import Space, read_design

RUNS = [[0.1, 0.5], [0.5, 0.9], [0.9, 0.1]]
SHEET = "xl/worksheets/sheet1.xml"
MATRIX = latin(7, 3, seed=2)
POINTS = np.random.default_rng(1).random((7, 3)).round(4)


def xlsx(path, rows, edits=()):
    """Each edit is a part of the archive, a pattern in it, and what takes its place."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for name, pattern, text in edits:
        parts[name], count = re.subn(pattern, text, parts[name])
        assert count
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Runs")
    plain, day = xlwt.easyxf(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for k, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(k, column, value, day if isinstance(value, datetime.date) else plain)
    book.save(path)
    return path


def ods(path, rows, repeats=1):
    def cell(value):
        if isinstance(value, datetime.date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        kind = f'"float" office:value="{value}"' if isinstance(value, int | float) else '"string"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    table = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Runs">{table}</table:table>')
    return path


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_designs_and_factors_in_each_format(write, tmp_path):
    path = write(tmp_path / "book", [[7, 7], ["a", "b"], *RUNS])
    reading = read_design(path, skip=1)
    assert (reading.names, reading.numbers.tolist()) == (["a", "b"], RUNS)
    days = datetime.date(2024, 3, 1), datetime.date(2024, 5, 31)
    path = write(tmp_path / "book", [["name", "low", "high"], ["a", 1, 2.5], ["sown", *days]])
    assert dict(Space.read(path)) == dict(Space({"a": (1, 2.5), "sown": days}))


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_that_is_cut_off_is_called_damaged(write, tmp_path):
    path = write(tmp_path / "book", RUNS)
    path.write_bytes(path.read_bytes()[:400])
    with pytest.raises(ValueError, match="book is damaged, or is not a workbook"):
        read_design(path)


@pytest.mark.parametrize(
    "edit",
    [
        (SHEET, "</sheetData>", ""),
        (SHEET, "<v>0.1<", "<v>x<"),
        (SHEET, 't="n"', 't="s"'),
        (SHEET, 'r="3"', 'r="2000000000"'),
        ("xl/styles.xml", 'numFmtId="0"', 'numFmtId="x"'),
        ("xl/workbook.xml", "rId1", "rId99"),
    ],
)
def test_damage_inside_is_named_in_our_words(edit, tmp_path):
    with pytest.raises(
        ValueError, match=r"d.xlsx is damaged(, or is not a workbook|: it has a row)"
    ):
        read_design(xlsx(tmp_path / "d.xlsx", RUNS, [edit]))


def test_formatted_cells_in_the_last_column_are_passed_over(tmp_path):
    rows = "".join(f'<row r="{k}"><c r="XFD{k}" s="0"/></row>' for k in range(4, 50_000))
    path = xlsx(tmp_path / "d.xlsx", RUNS, [(SHEET, "(?=</sheetData>)", rows)])
    assert read_design(path).numbers.tolist() == RUNS


def test_blank_text_in_the_last_column_is_refused_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("spacefill.files.cells.MOST_CELLS", 100_000)
    with pytest.raises(ValueError, match="past the limit"):
        read_design(xlsx(tmp_path / "d.xlsx", [{1: 0.5, 2**14: " "}] * 10))


def test_rows_that_repeat_past_the_limit_are_refused(tmp_path):
    with pytest.raises(ValueError, match="past the limit"):
        read_design(ods(tmp_path / "d.ods", [[1] * 95], repeats=1_000_000))


def with_formulas(path, value, *edits):
    rows = [["a", "b", "c"], *([*run, "=A2"] for run in RUNS)]
    return xlsx(path, rows, [(SHEET, "</f>(<v ?/>|<v></v>)", f"</f><v>{value}</v>"), *edits])


@pytest.mark.parametrize("value", ["", "0"])
def test_formulas_that_were_never_computed_are_no_values(value, tmp_path):
    path = with_formulas(tmp_path / "d.xlsx", value)
    with (
        pytest.warns(UserWarning, match="no saved value"),
        pytest.raises(ValueError, match=r"column 'c'"),
    ):
        read_design(path, columns="a,b,c")


def test_formulas_that_a_spreadsheet_saved_are_values(tmp_path, recwarn):
    saved = ("xl/workbook.xml", 'fullCalcOnLoad="1"', "")
    assert read_design(with_formulas(tmp_path / "d.xlsx", 0.5), columns="c").numbers[0] == 0.5
    assert not [warning for warning in recwarn if "formulas" in str(warning.message)]
    with pytest.warns(UserWarning, match="formulas saved as 0"):
        assert read_design(with_formulas(tmp_path / "d.xlsx", 0, saved)).names == ["a", "b"]


def test_several_sheets_need_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        for name, values in (("first", POINTS), ("second", MATRIX)):
            pd.DataFrame(values, columns=list("abc")).to_excel(
                book, sheet_name=name, startrow=2, startcol=1
            )
    with pytest.raises(ValueError, match=r"first, second.*`sheet`"):
        read_design(tmp_path / "d.xlsx")
    assert (read_design(tmp_path / "d.xlsx", sheet="second").design.matrix == MATRIX).all()
