"""Designs in files: as other tools write them, and as we do."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import latin

from spacefill import read_design, write_table
from spacefill.files.table import Source

pytestmark = pytest.mark.filterwarnings("ignore:Each range is guessed", "ignore:Text such as")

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
    assert "row_names=True" in read_design(tmp_path / "d.csv").account
    assert [read_design(tmp_path / "d.csv", row_names=it).design.p for it in (None, True)] == [4, 3]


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
    with pytest.raises(ValueError, match=r"first, second.*`sheet`"):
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


JSON_LAYOUTS = ["columns", "index", "split", "records", "values", "table", "lines"]


@pytest.mark.filterwarnings("ignore:.*which of its keys")
@pytest.mark.parametrize("index", [[5, 1, 8, 2, 9, 4, 7], list("tuvwxyz")], ids=["counts", "words"])
@pytest.mark.parametrize("names", [list("abc"), range(3)], ids=["named", "unnamed"])
@pytest.mark.parametrize("layout", [*JSON_LAYOUTS, "parquet"])
def test_what_pandas_writes(layout, names, index, tmp_path):
    if names == range(3) and index[0] == "t" and layout in ("columns", "index"):
        names = ["a", "1", "2"]  # keys that are all numbers, beside words, are taken as runs
    frame = pd.DataFrame(POINTS, columns=names, index=pd.Index(index, name="k"))
    path = tmp_path / ("d.parquet" if layout == "parquet" else "d.json")
    if layout == "parquet":
        frame.to_parquet(path)
    else:
        frame.to_json(path, orient=layout.replace("lines", "records"), lines=layout == "lines")
    assert read_design(path).numbers.tolist() == POINTS.tolist()


@pytest.mark.parametrize("layout", ["columns", "index"])
def test_json_that_may_be_read_either_way_warns_unless_the_factors_tell(layout, tmp_path):
    frame = pd.DataFrame(POINTS[:2], columns=list("abc"), index=["one", "two"])
    frame.to_json(path := tmp_path / "d.json", orient=layout)
    with pytest.warns(UserWarning, match="such as 'a'.*transpose=True"):
        assert read_design(path, transpose=True).numbers.tolist() == POINTS[:2].tolist()
    assert Source(path).table_under(list("abc")).cells(2) == POINTS[:2, 2].tolist()


FIRST = "0 1 2\n1 4 0\n2 0 4\n3 3 3\n4 2 1\n"


@pytest.mark.parametrize(
    ("above", "second"),
    [
        ("trial of 5 runs\n", "6 2\n11 3\n14 5\n"),
        ("", "6 2 1 1\n11 3 1 2\n"),
        ("a b c\n", "6 2\n11 3\n"),
        ("a b c\n", "Results\nx y z\n6 2 1\n11 3 1\n"),
        ("a b c\n", "x y\n6 2\n11 3\n"),
    ],
)
def test_only_the_first_of_two_tables_is_read(above, second, tmp_path):
    (path := tmp_path / "d.txt").write_text(f"{above}{FIRST}\n{second}")
    skip = 6 + bool(above)
    for columns in (None, "1-3"):
        with pytest.warns(UserWarning, match=f"another table follows.*skip={skip}"):
            reading = read_design(path, columns=columns)
        assert reading.numbers.tolist() == np.loadtxt(FIRST.splitlines()).tolist()
        assert reading.names[0] in ("a", "x1")
    if above.startswith("a"):
        with pytest.warns(UserWarning, match="another table follows"):
            assert len(Source(path).table_under(list("abc")).lines) == 5
    assert read_design(path, skip=skip, columns="1-2").numbers[0].tolist() == [6, 2]


def test_runs_after_a_blank_line_that_lack_their_results_are_no_second_table(tmp_path):
    (path := tmp_path / "d.csv").write_text("a,b,y\n1,4,7\n2,1,8\n4,3,6\n\n3,5,\n5,2,\n")
    assert read_design(path, columns="a,b").design.n == 5
    assert len(Source(path).table_under(["a", "b"]).lines) == 5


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


def test_a_last_run_with_failed_results_is_still_a_run(tmp_path):
    (tmp_path / "d.csv").write_text('a,b,x,y,z\n.1,.7,1,2,3"\n.5,.2,3,4,5"\n.9,.4,no,no,no\n')
    assert read_design(tmp_path / "d.csv", columns="a,b").design.n == 3
