"""Run sheets on the command line: planned, filled in, and read back."""

import io
import json
from datetime import datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import FORMAT_1, frame

from spacefill import Space, lookup

FACTORS = """
pooling: [max, mean, -O2]
temp: [300, 400]
rate: {log: [1e-4, 1]}
layers: {integer: [1, 50]}
sown: [2024-03-01, 2024-05-31]
g: 9.81
"""
WITH_FACTORS, QUICK = ("--factors", "f.yaml"), ("--effort", 0.05)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.yaml").write_text(FACTORS)
    return tmp_path


@pytest.fixture
def sheet(cli, folder):
    (folder / "runs.csv").write_text(cli("plan", 12, *WITH_FACTORS, *QUICK).out)
    return folder / "runs.csv"


def scores(outcome):
    assert not outcome.failed, outcome.err
    return json.loads(outcome.out)


def test_plan_without_factors(cli):
    design, outcome = lookup(20, 3, "uniform"), cli("plan", 20, 3)
    assert np.array_equal(frame(outcome), design.points)
    assert design.id in outcome.err
    assert "or their number" in cli("plan", 20).err
    assert "has 5 factors that vary" in cli("plan", 20, 3, *WITH_FACTORS).err


def test_a_miss_names_a_command_that_works(cli):
    miss = cli("get", 14, 2, "-m", "sliced", "--option", "slices=7", "--catalog", FORMAT_1)
    command = miss.err.partition("spacefill plan ")[2].split()
    assert command == ["14", "2", "--method", "sliced", "--option", "slices=7"]
    assert frame(cli("plan", *command, *QUICK)).shape == (14, 2)


@pytest.mark.parametrize("ending", ["csv", "tsv", "json", "parquet", "npy", "xlsx"])
def test_a_sheet_reads_back_from_every_format(ending, cli):
    space, name = Space.read("f.yaml"), f"runs.{ending}"
    assert not cli("plan", 12, *WITH_FACTORS, *QUICK, "-o", name).failed
    expected = space.score(space.plan(12, effort=0.05))
    assert scores(cli("score", name, *WITH_FACTORS, "--json")) == pytest.approx(expected)
    guessed = cli("score", name, "--json")
    assert scores(guessed)["cd2"] == pytest.approx(expected["cd2"], rel=0.02)
    assert "12 runs x 5 factors" in guessed.err


def test_a_workbook_with_results_typed_in_is_extended(cli):
    cli("plan", 12, *WITH_FACTORS, *QUICK, "-o", "runs.xlsx")
    book = openpyxl.load_workbook("runs.xlsx")
    results = ["result", 1.5, None, "failed", -3, "007", datetime(2026, 1, 2, 3, 4), *range(6)]
    for row, value in enumerate(results, 1):
        book.active.cell(row, 7, value)
    book.save("runs.xlsx")
    outcome = cli("augment", "runs.xlsx", "--runs", 6, *WITH_FACTORS, *QUICK, "-o", "more.xlsx")
    assert "6 runs after the 12 given, by uniform" in outcome.err
    old, new = (list(openpyxl.load_workbook(f"{it}.xlsx").active.values) for it in ("runs", "more"))
    assert new[:13] == old
    assert [tuple(map(type, row[3:])) for row in new[13:]] == [
        (int, datetime, float, type(None))
    ] * 6


def test_a_file_with_more_than_its_table_is_not_overwritten(cli, sheet):
    sheet.write_text(text := "Trial of the new mesh\n" + sheet.read_text())
    assert "would be lost" in cli("augment", sheet, "--runs", 2, *WITH_FACTORS, "-o", sheet).err
    assert sheet.read_text() == text


SAVED_AS = {
    "other columns, in another order": lambda it: it.iloc[:, ::-1].assign(y="x").to_csv(),
    "German": lambda it: it.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y", index=False),
    "American dates": lambda it: it.to_csv(date_format="%m/%d/%Y", index=False),
    "capitals": lambda it: it.to_csv(index=False).upper(),
    "title and units": lambda it: (
        "Trial\n\n" + it.to_csv(index=False).replace("\n", "\n-,[K],[1/s],-,-,-\n", 1)
    ),
    "a footer": lambda it: it.to_csv(index=False) + "Total,4200,,,,\nMade on the cluster\n",
    "a row of means": lambda it: (
        it.to_csv() + f"Mean,,350,{it.rate.mean():.3},25.5,,9.81\nMax,,{it.temp.max()}\n"
    ),
    "R's write.table": lambda it: it.set_axis(range(1, 13)).to_csv(sep=" ", index_label=False),
    "no fixed column": lambda it: it.drop(columns="g").to_csv(index=False),
    "no header": lambda it: it.to_csv(index=False, header=False),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_sheet_as_people_save_it(way, cli, sheet):
    clean = scores(cli("score", sheet, *WITH_FACTORS, "--json"))
    sheet.write_text(SAVED_AS[way](pd.read_csv(sheet, parse_dates=["sown"])))
    assert scores(cli("score", sheet, *WITH_FACTORS, "--json")) == pytest.approx(clean)


@pytest.mark.parametrize("command", [["score"], ["compare"], ["plot"], ["augment", "--runs", 2]])
def test_a_value_outside_its_factor_is_named_with_its_line(command, cli, sheet):
    runs = pd.read_csv(sheet)
    runs.loc[3, "temp"], runs.loc[11, "pooling"] = 450, "sum"
    runs.to_csv(sheet, index=False)
    outcome = cli(*command, sheet, *WITH_FACTORS)
    assert "line 5: temp is 450.0, but must be any number from 300 to 400" in outcome.err
    assert "line 13: pooling is 'sum'" in outcome.err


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


def test_decimals_in_a_parquet_file_are_numbers_and_no_categories(cli):
    doses = [Decimal(text) for text in ("0.5", "0.6", "5.5", "9.4", "9.5")]
    pd.DataFrame({"dose": doses}).to_parquet("d.parquet")
    assert frame(cli("select", "d.parquet", 3, *QUICK)).dose.tolist() == [0.5, 5.5, 9.5]
    assert frame(cli("augment", "d.parquet", "--runs", 3, *QUICK)).dose.nunique() == 8


def test_with_columns_the_others_are_kept_under_their_names(cli, sheet):
    sheet.write_text("Factor,a,b,y,y\n,3.5,20.5,007,1\n,1.5,50.5,-0.5,\n,5.5,10.5,5%,2\n")
    lines = cli("augment", sheet, "--columns", "a,b", "--runs", 2, *QUICK).out.splitlines()
    assert lines[:4] == ["a,b,y,y.1", "3.5,20.5,007,1", "1.5,50.5,-0.5,", "5.5,10.5,5%,2"]
    assert [line.endswith(",,") for line in lines[4:]] == [True, True]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Test No.,a,b\n1,.2,.7\n2,.9,.1\n5,.4,.3\n", "3 runs x 2 factors (a, b)"),
        ("wind,cars,t\n3,10,1.5\n3,30,2.5\n3,20,0.5\n", "column 'wind' left out"),
        ("a,b\nx,u\ny,u\nx,v\ny,v\n", "4 runs x 2 factors (a, b), categories"),
        ("a,b,y\n.1,.7,.21\n.3,.1,.9\n.5,.9,.35\n.7,.3,.3\n.9,.5,.1\n", "'y' is unevenly spaced"),
        ("a,b\n.1,.001\n.8,.9\n.4,.003\n.9,.02\n.2,.05\n", "'b' looks logarithmic, but is scored"),
    ],
)
def test_what_is_guessed_is_said(text, said, cli, sheet):
    sheet.write_text(text)
    outcome = cli("score", sheet)
    assert (outcome.failed, said in outcome.err) == (False, True)


def test_the_catalogs_own_design_in_real_units_is_as_good_as_itself(cli, folder):
    (folder / "f.yaml").write_text("t: [3, 4]\nr: {log: [1e-4, 1]}\nlayers: {integer: [1, 50]}")
    cli("get", 20, 3, *WITH_FACTORS, "-o", "runs.csv")
    for factors in ((), WITH_FACTORS):
        assert "as good as" in cli("compare", "runs.csv", *factors).out.splitlines()[1]


def test_what_is_not_stored_is_compared_with_a_quick_search(cli, sheet, rng):
    mixed = cli("compare", sheet, *WITH_FACTORS)
    sheet.write_text(pd.DataFrame(rng.random((13, 3)), columns=list("abc")).to_csv(index=False))
    plain = cli("compare", sheet, "--catalog", FORMAT_1)
    for outcome in (mixed, plain):
        assert "compared with a quick search" in outcome.err
        assert "a quick search's best" in outcome.out
    assert plain.out.splitlines()[1].split(", ")[1].startswith("worse")


def test_a_sheet_is_plotted_and_gains_a_factor(cli, sheet, folder):
    assert not cli("plot", sheet, *WITH_FACTORS, "-o", "runs.svg").failed
    assert "pooling" in (folder / "runs.svg").read_text()
    outcome = cli("augment", sheet, *WITH_FACTORS, "--add-factors", 1, *QUICK)
    wider = pd.read_csv(io.StringIO(outcome.out))
    assert wider.iloc[:, :-1].equals(pd.read_csv(sheet))
    assert sorted(wider.x6) == pytest.approx((np.arange(12) + 0.5) / 12)


def test_a_variant_with_the_same_runs_is_no_test_set(cli):
    outcome = cli("get", 20, 2, "--id", "d14ce8d9793d16e1", "--variant", 1)
    assert "shares 20 of its 20 runs" in outcome.err


@pytest.fixture
def grow(cli, folder):
    (folder / "k.yaml").write_text("temp: [300, 400]\np: [1, 2]")

    def run(text, *options, name="k.csv"):
        (folder / name).write_text(text)
        return cli("augment", name, "--runs", 1, *(options or ("--factors", "k.yaml")), *QUICK)

    return run


@pytest.mark.parametrize("note", ["#N/A", "failed:", "max", "Mean"])
def test_a_run_is_never_taken_for_a_footer(note, grow):
    text = f"note,temp,p\nok,310,1.1\nok,330,1.5\nok,350,1.3\n{note},370,1.2\n"
    assert grow(text).out.startswith(text)


@pytest.mark.parametrize("run", ["#VALUE!,1.2", "#N/A,#N/A", "max,1.9", "430,2.5"])
def test_a_faulty_run_is_named_and_not_passed_over(run, grow):
    assert "line 4: temp is" in grow(f"temp,p\n310,1.1\n330,1.5\n{run}\n").err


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
    "factors",
    ["'# layers': [0, 1]\nb: [0, 1]", "a: [0, 1]\nb: ['u;v', 'x;y']", "b: [red, dark red]"],
)
def test_odd_names_and_categories_read_back(factors, cli, folder):
    (folder / "f.yaml").write_text(factors)
    cli("plan", 6, *WITH_FACTORS, *QUICK, "-o", "runs.csv")
    assert "6 runs" in cli("score", "runs.csv", *WITH_FACTORS).err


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


@pytest.mark.parametrize("last", ["max,391", "mean,350"])
def test_a_category_is_no_statistic_even_where_the_numbers_agree(last, cli, folder):
    (folder / "f.yaml").write_text("pooling: [max, mean]\ntemp: [300, 400]")
    (folder / "runs.csv").write_text(f"pooling,temp\nmax,310\nmean,390\n{last}\n")
    assert "3 runs x 2 factors" in cli("score", "runs.csv", *WITH_FACTORS).err


def test_row_names_are_no_factor_of_a_sheet_without_titles(cli, folder):
    (folder / "runs.csv").write_text("1,5,7\n2,3,9\n3,8,4\n4,6,2\n")
    (folder / "f.yaml").write_text("a: [0, 10]\nb: [0, 10]")
    assert (
        "a in column 2, b in column 3" in cli("score", "runs.csv", *WITH_FACTORS, "--row-names").err
    )
    (folder / "f.yaml").write_text("a: [0, 10]\nb: [0, 10]\nc: [0, 10]")
    assert "2 columns for 3 factors" in cli("score", "runs.csv", *WITH_FACTORS, "--row-names").err


def test_a_seed_that_changes_nothing_warns(cli):
    assert "--seed changes nothing" in cli("get", 20, 2, "--seed", 3).err
    assert "Warning" not in cli("get", 20, 2, "--seed", 3, "--placement", "jitter").err


def test_a_name_that_the_font_lacks_warns_once(cli, folder):
    (folder / "f.yaml").write_text("\u6e29\u5ea6: [0, 1]\nb: [0, 1]", "utf-8")
    cli("plan", 8, *WITH_FACTORS, "-o", "runs.csv")
    said = cli("plot", "runs.csv", *WITH_FACTORS, "-o", "runs.png").err
    assert said.count("Warning") == 1
    assert "The font lacks" in said
