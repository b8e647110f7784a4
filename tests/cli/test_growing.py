"""The augment command: what it adds to a file's table, and what it keeps."""

from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from support import frame, latin

from spacefill import Space

pytestmark = pytest.mark.usefixtures("folder")

WITH_FACTORS, QUICK = ("--factors", "f.yaml"), ("--effort", 0.05)


def test_augment_keeps_the_files_rows_names_and_ranges(cli, mine):
    old = pd.DataFrame(
        {"t": 300 + 25.0 * latin(5, 1).ravel(), "r": 10.0 ** -latin(5, 1, 1).ravel()}
    )
    old.to_csv(mine, index=False)
    outcome = cli("augment", mine, "--runs", 10)
    grown = frame(outcome)
    assert grown[:5].equals(old)
    assert (grown.min().tolist(), grown.max().tolist()) == ([300, 1e-4], [400, 1])
    assert (grown.r < 1e-2).sum() == 7
    assert "15 runs x 2 factors, Latin" in outcome.err


def test_augment_adds_factors_in_the_files_levels(cli, mine):
    grown = frame(cli("augment", mine, "--add-factors", 1)).to_numpy()
    assert (grown[:, :3] == latin(12, 3) + 1).all()
    assert sorted(grown[:, 3]) == list(range(1, 13))


def test_augment_keeps_mixed_levels_and_small_real_units(cli, mine):
    mine.write_text("a,b\n1,1\n1,2\n1,3\n2,1\n2,2\n2,3\n")
    assert frame(cli("augment", mine, "--add-factors", 1)).b.tolist() == [1, 2, 3] * 2
    mine.write_text("a,b\n0.21,0.05\n0.34,0.12\n0.27,0.09\n0.3,0.02\n")
    assert "--coding units" in cli("score", mine).err
    assert frame(cli("augment", mine, "--runs", 3, "--coding", "units")).max().tolist() == [
        0.34,
        0.12,
    ]


def test_a_workbook_with_results_typed_in_is_extended(cli):
    cli("plan", 12, *WITH_FACTORS, *QUICK, "-o", "runs.xlsx")
    book = openpyxl.load_workbook("runs.xlsx")
    results = ["result", 1.5, None, "failed", -3, "007", datetime(2026, 1, 2, 3, 4), *range(6)]
    for row, value in enumerate(results, 1):
        book.active.cell(row, 7, value)
    book.save("runs.xlsx")
    outcome = cli("augment", "runs.xlsx", "--runs", 6, *WITH_FACTORS, *QUICK, "-o", "more.xlsx")
    assert "6 runs after the 12 given, by uniform" in outcome.err
    old, new = (
        list(openpyxl.load_workbook(f"{name}.xlsx").active.values) for name in ("runs", "more")
    )
    assert new[:13] == old
    assert [tuple(map(type, row[3:])) for row in new[13:]] == [
        (int, datetime, float, type(None))
    ] * 6


def test_a_file_with_more_than_its_table_is_not_overwritten(cli, sheet):
    sheet.write_text(text := "Trial of the new mesh\n" + sheet.read_text())
    assert "would be lost" in cli("augment", sheet, "--runs", 2, *WITH_FACTORS, "-o", sheet).err
    assert sheet.read_text() == text


def test_without_factors_each_kind_is_kept_and_each_guess_is_a_warning(cli, sheet):
    outcome = cli("augment", sheet, "--runs", 6, *QUICK)
    assert outcome.out.startswith(sheet.read_text())
    assert Space.read("f.yaml").points(frame(outcome).replace("'-O2", "-O2")).shape == (18, 5)
    for guess in ("'pooling' is taken as a factor", "'rate' looks logarithmic", "stay within"):
        assert any(guess in line for line in outcome.err.split("Warning: ")[1:])


def test_named_whole_numbers_stay_whole(cli, sheet):
    sheet.write_text("layers,heads\n1,1\n1,2\n2,3\n2,4\n3,1\n3,3\n")
    grown = frame(cli("augment", sheet, "--runs", 6, *QUICK))
    assert sorted(map(tuple, grown.to_numpy())) == [(a, b) for a in (1, 2, 3) for b in (1, 2, 3, 4)]


def test_with_columns_the_others_are_kept_under_their_names(cli, sheet):
    sheet.write_text("Factor,a,b,y,y\n,3.5,20.5,007,1\n,1.5,50.5,-0.5,\n,5.5,10.5,5%,2\n")
    lines = cli("augment", sheet, "--columns", "a,b", "--runs", 2, *QUICK).out.splitlines()
    assert lines[:4] == ["a,b,y,y.1", "3.5,20.5,007,1", "1.5,50.5,-0.5,", "5.5,10.5,5%,2"]
    assert [line.endswith(",,") for line in lines[4:]] == [True, True]


def test_results_come_back_as_they_were_typed(grow):
    results = ["-inf", "-.5", "+2", "-5%", "1.10", "007", "12e3", "NA", '"a\nb, c\nd"']
    text = "temp,p,y\n" + "".join(f"{301 + k},1.5,{y}\n" for k, y in enumerate(results))
    assert grow(text).out.startswith(text)


def test_no_column_is_lost(grow, cli):
    records = '[{"temp": 310, "p": 1.5}, {"temp": 330, "p": 1.25, "y": 2.5}]'
    assert grow(records, name="k.json").out.startswith("temp,p,y\n310,1.5,\n330,1.25,2.5\n")
    unnamed = grow("310,1.1,5\n330,1.5,7\n350,1.3,2\n", "--columns", "1-2")
    assert unnamed.out.startswith("x1,x2,column 3\n310,1.1,5\n")
    logged = pd.Timestamp("2026-01-02 03:04", tz="UTC")
    runs = pd.DataFrame({"run": ["a", "b"], "temp": [310, 330], "p": 1.5, "at": logged})
    runs.set_index("run").to_parquet("k.parquet")
    cli("augment", "k.parquet", "--runs", 1, "--factors", "k.yaml", "-o", "k.xlsx")
    assert pd.read_excel("k.xlsx").loc[1, ["run", "at"]].tolist() == ["b", str(logged)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("b,a\ncg,2.5\nlu,3.5\nqr,1.5\n", "'b' is taken as the names of the runs"),
        ("a,b\n2.5,cg\n3.5,lu\n1.5,qr\n", "'b' is taken as a factor with unordered"),
        ("a,b,status\n2.5,4,ok\n3.5,9,ok\n1.5,7,ok\n", "'status' is taken as a fixed factor"),
        ("a,b\n.2,.3\n.4,.9\n.6,.1\n.8,.6\n", "each range is 0 to 1"),
    ],
)
def test_what_is_guessed_for_new_runs_is_a_warning(text, said, grow):
    outcome = grow(text, "--seed", 0)
    assert (outcome.failed, said in outcome.err) == (False, True)
