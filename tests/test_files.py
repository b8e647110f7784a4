"""Designs in files: as other tools write them, and as we do."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import latin

from spacefill import read_design, write_table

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


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "d.csv").write_text("T (°C),µ,c\n" + lines(POINTS), encoding)
    assert read_design(tmp_path / "d.csv").names == ["T (°C)", "µ", "c"]


def test_a_line_for_each_factor(tmp_path):
    (tmp_path / "d.lhd").write_text(
        lines(np.vstack([range(7), MATRIX.T]), ";").replace("\n", ";\n")
    )
    reading = read_design(tmp_path / "d.lhd")
    assert (reading.design.matrix[:, 1:] == MATRIX).all()
    assert "one line for each factor" in reading.account


def test_a_sorted_first_factor_is_a_factor(tmp_path):
    (tmp_path / "d.csv").write_text(lines(MATRIX, before="{z},"))
    assert "--row-names" in read_design(tmp_path / "d.csv").account
    assert [read_design(tmp_path / "d.csv", row_names=it).design.p for it in (None, True)] == [4, 3]


@pytest.mark.parametrize("columns", ["c,a", "3,1", ["c", 1]])
def test_a_choice_of_columns(columns, tmp_path):
    (tmp_path / "d.csv").write_text("a,b,c,result\n" + lines(POINTS).replace("\n", ",failed\n"))
    assert (read_design(tmp_path / "d.csv", columns=columns).numbers == POINTS[:, [2, 0]]).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,\n5,6\n", "line 3, column 'b': the cell is empty.*--columns"),
        ("a,b\n1,2\n3,4\n5\n", "line 4, column 'b': the cell is empty"),
        ("1,2\n3,4\n5,7\nabc,6\n", "line 4, column 1: 'abc' is not a number"),
        ("NA,2\n3,4\n5,7\n", "line 1, column 1: 'NA' is not"),
        ("1,2\n3,inf\n5,7\n", "line 2, column 2: 'inf' is not"),
        ("1,2\nx,y\n3,4\n", "line 2"),
        ("a;b\n1,234;5\n2,345;6\n", "line 2: '1,234' may be 1.234 or 1234.*--decimal"),
        ("a,b\n1,0.3\n2,0.1\n3,0.8\n", "line 2.*--row-names"),
        ("0,1\n0.3,0.5\n0.1,0.2\n", "line 1.*--header"),
        ("a,b,c\n0.3,tbd,tbd\n0.1,0.2,0.4\n0.6,0.7,0.8\n", "line 2, column 'b'"),
        ("NO,b\n50,3\n20,7\n90,2\n", "'NO' may count the runs"),
        ("0,1,2\n320,5,11\n370,2,14\n345,3,19\n", "line 1.*--header"),
        ("a;b\n1.200;5\n2.500;3\n950;4\n", "line 2.*--decimal"),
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


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with open(tmp_path / "d.csv", "wb") as file:
        file.truncate(10**10)
    with pytest.raises(ValueError, match="limit of 250 MB"):
        read_design(tmp_path / "d.csv")


def test_a_pickle_is_not_loaded(tmp_path):
    np.save(tmp_path / "d.npy", np.array([[{}, {}]], object))
    with pytest.raises(ValueError, match="objects"):
        read_design(tmp_path / "d.npy")


def test_several_sheets_need_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        for name, values in (("first", POINTS), ("second", MATRIX)):
            pd.DataFrame(values, columns=list("abc")).to_excel(
                book, sheet_name=name, startrow=2, startcol=1
            )
    with pytest.raises(ValueError, match=r"first, second.*--sheet"):
        read_design(tmp_path / "d.xlsx")
    assert (read_design(tmp_path / "d.xlsx", sheet="second").design.matrix == MATRIX).all()


@pytest.mark.parametrize("ending", ["csv", "tsv", "json", "parquet", "npy", "xlsx"])
def test_floats_read_back_exactly(ending, tmp_path, rng):
    values = rng.normal(size=(40, 2)) * 10.0 ** rng.integers(-20, 20, (40, 2))
    write_table(pd.DataFrame(values, columns=["a", "=b"]), tmp_path / f"d.{ending}")
    reading = read_design(tmp_path / f"d.{ending}")
    assert (reading.numbers == values).all()
    assert reading.names == (["x1", "x2"] if ending == "npy" else ["a", "=b"])


def test_text_stays_text(tmp_path):
    table = {"=A1": ["=1+1", "@x"], "n": [-1, -2.5]}
    for ending in ("xlsx", "csv", "npy"):
        write_table(table, tmp_path / f"d.{ending}")
    cells = openpyxl.load_workbook(tmp_path / "d.xlsx").active["A"]
    assert [(it.value, it.data_type) for it in cells] == [("=A1", "s"), ("=1+1", "s"), ("@x", "s")]
    assert (tmp_path / "d.csv").read_text() == "'=A1,n\n'=1+1,-1\n'@x,-2.5\n"
    assert np.load(tmp_path / "d.npy")["=A1"].tolist() == table["=A1"]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "d.xlsx").write_text("old")
    with pytest.raises(ValueError, match="control character"):
        write_table({"a": ["\x01"]}, tmp_path / "d.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("layout", ["columns", "index", "split", "records", "values", "parquet"])
def test_what_pandas_writes(layout, tmp_path):
    frame = pd.DataFrame(
        POINTS, columns=list("abc"), index=pd.Index([5, 1, 8, 2, 9, 4, 7], name="k")
    )
    path = tmp_path / ("d.parquet" if layout == "parquet" else "d.json")
    frame.to_parquet(path) if layout == "parquet" else frame.to_json(path, orient=layout)
    assert (read_design(path).numbers == POINTS).all()


def test_a_last_run_with_failed_results_is_still_a_run(tmp_path):
    (tmp_path / "d.csv").write_text('a,b,x,y,z\n.1,.7,1,2,3"\n.5,.2,3,4,5"\n.9,.4,no,no,no\n')
    assert read_design(tmp_path / "d.csv", columns="a,b").design.n == 3


def test_a_formula_that_was_never_computed_is_pointed_out(tmp_path):
    book = openpyxl.Workbook()
    for row in [*POINTS.tolist(), ["=A1", "=B1", "=C1"]]:
        book.active.append(row)
    book.save(tmp_path / "d.xlsx")
    with pytest.warns(UserWarning, match="no saved value"):
        read_design(tmp_path / "d.xlsx")


@pytest.mark.parametrize("ending", ["csv", "json", "parquet", "xlsx"])
def test_missing_values_and_dates_read_back_through_pandas(ending, tmp_path):
    days = pd.to_datetime(["2024-03-01", None, "2024-05-31"])
    table = pd.DataFrame({"y": [0.5, np.nan, 2], "k": pd.array([1, 2, None]), "day": days})
    write_table(table, path := tmp_path / f"d.{ending}")
    back = getattr(pd, "read_excel" if ending == "xlsx" else f"read_{ending}")(path)
    assert back.isna().equals(table.isna())
    assert pd.to_datetime(back.day).dropna().tolist() == days.dropna().tolist()
    assert (back.y.sum(), back.k.sum()) == (2.5, 3)
