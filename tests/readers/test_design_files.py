"""Designs in files with nothing said of their factors, as other tools write them."""

import numpy as np
import pandas as pd
import pytest
from support import latin

from spacefill import Space, read_design, write_table
from spacefill.files.table import Source
from spacefill.readers.run_sheets import read_run_sheet

pytestmark = pytest.mark.filterwarnings("ignore:Each range is guessed")

MATRIX = latin(7, 3, seed=2)
POINTS = np.random.default_rng(1).random((7, 3)).round(4)


def lines(values, joint=",", before=""):
    return "".join(
        before.format(k=k + 1, z=k) + joint.join(map(str, row)) + "\n"
        for k, row in enumerate(values.tolist())
    )


SHAPES = {
    "plain": lines,
    "header": lambda x: "a,b,c\n" + lines(x),
    "semicolons and decimal commas": lambda x: "a;b;c\n" + lines(x, ";").replace(".", ","),
    "spaces and decimal commas": lambda x: lines(x, "   ", " ").replace(".", ","),
    "quoted decimal commas": lambda x: (
        lines(x, '";"', '"').replace("\n", '"\n').replace(".", ",").replace(";", ",")
    ),
    "tabs and CRLF": lambda x: lines(x, "\t").replace("\n", "\r\n"),
    "CR": lambda x: lines(x, ", ").replace("\n", "\r"),
    "a hint for Excel": lambda x: "sep=|\n" + lines(x, "|"),
    "R's write.csv": lambda x: '"","V1","V2","V3"\n' + lines(x, before='"{k}",'),
    "R's write.table": lambda x: '"V1" "V2" "V3"\n' + lines(x, " ", '"{k}" '),
    "pandas": lambda x: pd.DataFrame(x).to_csv(),
    "pandas with no index": lambda x: pd.DataFrame(x).to_csv(index=False),
    "NumPy's header": lambda x: "# a b c\n" + lines(x, " "),
    "a run column": lambda x: "Run,a,b,c\n" + lines(x, before="{z},"),
    "a run column last": lambda x: "a,b,c,Run\n" + lines(np.column_stack([x, range(1, 8)])),
    "a row of units": lambda x: "id,a,b,c\n-,[K],-,(m)\n" + lines(x, before="{k},"),
    "a name on two lines": lambda x: 'id,"a\nin K",b,c\n' + lines(x, before="{k},"),
    "Markdown": lambda x: (
        "| a | b | c |\n|---|---|--:|\n" + lines(x, " | ", "| ").replace("\n", " |\n")
    ),
    "named rows": lambda x: lines(x, before="r{k},"),
    "numbered rows": lambda x: lines(x, before="{k},"),
    "a constant word": lambda x: "%eval_id interface a b c\n" + lines(x, " ", "{k} NO_ID "),
    "title, gaps and footer": lambda x: (
        "Plan 3, 2026\n\na,b,c\n" + lines(x).replace("\n", "\n,,\n") + "\nMade by me\n"
    ),
    "size and scores": lambda x: "7 3\n" + lines(x, " ") + "Maximin L2: 11.8\nRhoMax: 0\n",
    "a total": lambda x: "id,a,b,c\n" + lines(x, before="{k},") + "Total,1,2,3\n",
    "empty columns": lambda x: lines(x, ";", ";").replace("\n", ";\n"),
}


@pytest.mark.parametrize("values", [MATRIX, POINTS], ids=["levels", "points"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_file_reads_like_the_clean_one(shape, values, tmp_path):
    (tmp_path / "d.txt").write_text(SHAPES[shape](values), newline="")
    assert read_design(tmp_path / "d.txt").design.values.tolist() == values.tolist()


def test_a_line_for_each_factor(tmp_path):
    (tmp_path / "d.lhd").write_text(
        lines(np.vstack([range(7), MATRIX.T]), ";").replace("\n", ";\n")
    )
    reading = read_design(tmp_path / "d.lhd")
    assert (reading.design.matrix[:, 1:] == MATRIX).all()
    assert "one line for each factor" in reading.account


def test_a_sorted_first_factor_is_a_factor(tmp_path):
    (tmp_path / "d.csv").write_text(lines(MATRIX, before="{z},"))
    assert "row_names=True" in read_design(tmp_path / "d.csv").account
    assert [
        read_design(tmp_path / "d.csv", row_names=given).design.p for given in (None, True)
    ] == [4, 3]


@pytest.mark.parametrize("columns", ["c,a", "3,1", ["c", 1]])
def test_a_choice_of_columns(columns, tmp_path):
    (tmp_path / "d.csv").write_text("a,b,c,result\n" + lines(POINTS).replace("\n", ",failed\n"))
    assert (read_design(tmp_path / "d.csv", columns=columns).numbers == POINTS[:, [2, 0]]).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,\n5,6\n", "line 3, column 'b': the cell is empty.*`columns`"),
        ("a,b\n1,2\n3,4\n5\n", "line 4, column 'b': the cell is empty"),
        ("1,2\n3,4\n5,7\nabc,6\n", "line 4, column 1: 'abc' is not a number"),
        ("NA,2\n3,4\n5,7\n", "line 1, column 1: 'NA' is not"),
        ("1,2\n3,inf\n5,7\n", "line 2, column 2: 'inf' is not"),
        ("1,2\nx,y\n3,4\n", "line 2"),
        ("a;b\n1,234;5\n2,345;6\n", "line 2: '1,234' may be 1.234 or 1234.*decimal="),
        ("a,b\n1,0.3\n2,0.1\n3,0.8\n", "line 2.*row_names=True"),
        ("0,1\n0.3,0.5\n0.1,0.2\n", "line 1.*header=True"),
        ("a,b,c\n0.3,tbd,tbd\n0.1,0.2,0.4\n0.6,0.7,0.8\n", "line 2, column 'b'"),
        ("NO,b\n50,3\n20,7\n90,2\n", "'NO' may count the runs"),
        ("0,1,2\n320,5,11\n370,2,14\n345,3,19\n", "line 1.*header=False"),
        ("a;b\n1.200;5\n2.500;3\n950;4\n", "line 2.*decimal="),
        ("just words\n", "holds no numbers"),
        ("\n\n", "is empty"),
        ("PK\x03\x04junk", "damaged"),
        pytest.param("1,2\n" * 1_100_000, "limit of 1,000,000 runs", id="too many runs"),
    ],
)
def test_what_cannot_be_read_names_the_line_and_the_option(text, message, tmp_path):
    (tmp_path / "d.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_design(tmp_path / "d.csv")


def test_a_last_run_with_failed_results_is_still_a_run(tmp_path):
    (tmp_path / "d.csv").write_text('a,b,x,y,z\n.1,.7,1,2,3"\n.5,.2,3,4,5"\n.9,.4,no,no,no\n')
    assert read_design(tmp_path / "d.csv", columns="a,b").design.n == 3


@pytest.mark.parametrize("bad", ["TBD", "2024-04-31", ""])
@pytest.mark.parametrize("order", [["sown", "dose"], ["dose", "sown"]])
@pytest.mark.parametrize("last", ["2024-03-10", "2024-03-11"])
def test_a_bad_cell_among_dates_is_named(bad, order, last, tmp_path):
    sown = ["2024-03-10", "2024-05-04", bad, "2024-03-28", last]
    write_table(
        pd.DataFrame({"sown": sown, "dose": [36, 12, 60, 108, 84]})[order], tmp_path / "d.csv"
    )
    with pytest.raises(ValueError, match=f"line 4, column 'sown': .?{bad or 'he cell is empty'}"):
        read_design(tmp_path / "d.csv")


@pytest.mark.filterwarnings("error:.*letter case", "ignore:.*unordered categories")
def test_accents_match_however_they_are_stored(tmp_path):
    text = "dure\u0301e,by\n.1,\xe9\n.5,e\u0301\n.9,x\n.3,x\n"
    (path := tmp_path / "d.csv").write_text(text, "utf-8")
    space = Space({"dur\xe9e": (0, 1), "by": ["x", "\xe9"]})
    assert read_run_sheet(Source(path), space).runs.points[:, 1].tolist() == [
        0.75,
        0.75,
        0.25,
        0.25,
    ]
    assert read_design(path).numbers[:, 1].tolist() == [1, 1, 0, 0]
    path.write_text(text + ".7,X\n", "utf-8")
    with pytest.warns(UserWarning, match="letter case"):
        read_design(path)
