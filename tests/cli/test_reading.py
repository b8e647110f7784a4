"""How the commands read a run sheet, as people fill it in and save it."""

import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from support import frame

from spacefill import Space, write_table

pytestmark = pytest.mark.usefixtures("folder")

POINTS = np.random.default_rng(1).random((7, 3)).round(4)
WITH_FACTORS, QUICK = ("--factors", "f.yaml"), ("--effort", 0.05)


@pytest.mark.parametrize("skip", [0, 3])
def test_bounds_above_the_header(skip, cli, tmp_path):
    bounds = "low,1,10\nhigh,5,50\ndigits,0,0\nname,speed,depth\n"
    (tmp_path / "d.csv").write_text(bounds + ",1,20\n,2,50\n,3,10\n,4,40\n,5,30\n")
    outcome = cli("score", tmp_path / "d.csv", "--skip", skip)
    assert "5 runs x 2 factors (speed, depth)" in outcome.err


def test_skipped_lines_keep_their_numbers_and_are_not_written_over(cli, tmp_path):
    (path := tmp_path / "d.csv").write_text("9,9\n8,8\na,b\n.1,.5\n.5,.9\n.9,.1\n")
    assert "line 3, column 1: 'a'" in cli("score", path).err
    assert "--skip 2" in cli("score", path).err
    assert "would be lost" in cli("augment", path, "--skip", 2, "--runs", 1, "-o", path).err
    for skip, message in ((-1, "at least 0"), (6, "empty after line 6")):
        assert message in cli("score", path, "--skip", skip).err
    write_table(POINTS, tmp_path / "d.json")
    assert "--skip is for text" in cli("score", tmp_path / "d.json", "--skip", 1).err


def scores(outcome):
    assert not outcome.failed, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize("ending", ["csv", "tsv", "json", "parquet", "npy", "xlsx"])
def test_a_sheet_reads_back_from_every_format(ending, cli):
    space, name = Space.read("f.yaml"), f"runs.{ending}"
    assert not cli("plan", 12, *WITH_FACTORS, *QUICK, "-o", name).failed
    expected = space.score(space.plan(12, effort=0.05))
    assert scores(cli("score", name, *WITH_FACTORS, "--json")) == pytest.approx(expected)
    guessed = cli("score", name, "--json")
    assert scores(guessed)["cd2"] == pytest.approx(expected["cd2"], rel=0.02)
    assert "12 runs x 5 factors" in guessed.err


SAVED_AS = {
    "other columns, in another order": lambda runs: runs.iloc[:, ::-1].assign(y="x").to_csv(),
    "German": lambda runs: runs.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y", index=False),
    "American dates": lambda runs: runs.to_csv(date_format="%m/%d/%Y", index=False),
    "capitals": lambda runs: runs.to_csv(index=False).upper(),
    "title and units": lambda runs: (
        "Trial\n\n" + runs.to_csv(index=False).replace("\n", "\n-,[K],[1/s],-,-,-\n", 1)
    ),
    "a footer": lambda runs: runs.to_csv(index=False) + "Total,4200,,,,\nMade on the cluster\n",
    "a row of means": lambda runs: (
        runs.to_csv() + f"Mean,,350,{runs.rate.mean():.3},25.5,,9.81\nMax,,{runs.temp.max()}\n"
    ),
    "R's write.table": lambda runs: runs.set_axis(range(1, 13)).to_csv(sep=" ", index_label=False),
    "no fixed column": lambda runs: runs.drop(columns="g").to_csv(index=False),
    "no header": lambda runs: runs.to_csv(index=False, header=False),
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


def test_decimals_in_a_parquet_file_are_numbers_and_no_categories(cli):
    doses = [Decimal(text) for text in ("0.5", "0.6", "5.5", "9.4", "9.5")]
    pd.DataFrame({"dose": doses}).to_parquet("d.parquet")
    assert frame(cli("select", "d.parquet", 3, *QUICK)).dose.tolist() == [0.5, 5.5, 9.5]
    assert frame(cli("augment", "d.parquet", "--runs", 3, *QUICK)).dose.nunique() == 8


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


@pytest.mark.parametrize("note", ["#N/A", "failed:", "max", "Mean"])
def test_a_run_is_never_taken_for_a_footer(note, grow):
    text = f"note,temp,p\nok,310,1.1\nok,330,1.5\nok,350,1.3\n{note},370,1.2\n"
    assert grow(text).out.startswith(text)


@pytest.mark.parametrize("run", ["#VALUE!,1.2", "#N/A,#N/A", "max,1.9", "430,2.5"])
def test_a_faulty_run_is_named_and_not_passed_over(run, grow):
    assert "line 4: temp is" in grow(f"temp,p\n310,1.1\n330,1.5\n{run}\n").err


@pytest.mark.parametrize(
    "factors",
    ["'# layers': [0, 1]\nb: [0, 1]", "a: [0, 1]\nb: ['u;v', 'x;y']", "b: [red, dark red]"],
)
def test_odd_names_and_categories_read_back(factors, cli, folder):
    (folder / "f.yaml").write_text(factors)
    cli("plan", 6, *WITH_FACTORS, *QUICK, "-o", "runs.csv")
    assert "6 runs" in cli("score", "runs.csv", *WITH_FACTORS).err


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
