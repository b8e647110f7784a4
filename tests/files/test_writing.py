"""Tables that we write, as other programs read them."""

import datetime
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from spacefill import lookup, read_design, write_table

pytestmark = pytest.mark.filterwarnings("ignore:Each range is guessed", "ignore:Text such as")


WORDS = st.text("ab Z°µ温,;\"'\t\r\n=+-@#\\", max_size=5).map(lambda text: text + "x")
TIMES = st.datetimes(datetime.datetime(1950, 1, 1), datetime.datetime(2100, 1, 1))
KINDS = {
    "float64": st.floats(allow_subnormal=False),
    "int64": st.integers(-(2**53), 2**53),
    "Int64": st.none() | st.integers(-(2**53), 2**53),
    "Float64": st.none() | st.floats(-1e9, 1e9, allow_subnormal=False),
    "bool": st.booleans(),
    "boolean": st.none() | st.booleans(),
    "string": st.none() | WORDS,
    "category": WORDS,
    "datetime64[us]": st.none() | TIMES.map(lambda time: time.replace(microsecond=0)),
}


@st.composite
def frames(draw):
    n = draw(st.integers(1, 5))
    names = draw(st.lists(WORDS, min_size=len(KINDS), max_size=len(KINDS)))
    columns = {
        f"{name}{k}": pd.Series(draw(st.lists(values, min_size=n, max_size=n)), dtype=kind)
        for k, (name, (kind, values)) in enumerate(zip(names, KINDS.items(), strict=True))
    }
    return pd.DataFrame(columns)


READERS = {
    "csv": pd.read_csv,
    "tsv": lambda path: pd.read_csv(path, sep="\t"),
    "json": lambda path: pd.DataFrame(json.loads(path.read_text(), parse_constant=pytest.fail)),
    "xlsx": lambda path: pd.read_excel(path, dtype=object, engine="openpyxl"),
}


def one_line_end(cell):
    return re.sub("\r\n?", "\n", cell) if isinstance(cell, str) else cell


@settings(max_examples=15, phases=[Phase.generate])
@given(table=frames())
def test_any_ordinary_frame_reads_back_equal_through_pandas(table, tmp_path_factory):
    folder = tmp_path_factory.mktemp("frames")
    write_table(table, folder / "d.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(folder / "d.parquet"), table, check_exact=True)
    for ending, read in READERS.items():
        write_table(table, path := folder / f"d.{ending}", plain=True)
        expected = table.copy()
        if ending == "xlsx":  # a workbook has only one kind of line end
            expected = expected.rename(columns=one_line_end)
            for name in expected.select_dtypes(["string", "category"]):
                expected[name] = expected[name].map(one_line_end).astype("string")
        back = read(path).astype(expected.dtypes.to_dict())
        pd.testing.assert_frame_equal(back, expected, check_exact=True)


@pytest.mark.parametrize(
    "table",
    [
        {"a": [np.float64(0.1), np.nan], "b": [np.int64(1), pd.NA], "c": [np.str_("x"), None]},
        {"a": np.array(["0.1", "nan"], np.longdouble), "b": [1, None], "c": ["x", pd.NaT]},
        [{"a": 0.1, "b": 1, "c": "x"}, {}],
        pl.DataFrame({"a": [0.1, None], "b": [1, None], "c": ["x", None]}),
        pa.table({"a": [0.1, None], "b": [1, None], "c": ["x", None]}),
    ],
    ids=["NumPy scalars", "long floats", "runs", "Polars", "Arrow"],
)
def test_any_kind_of_table_keeps_its_names_and_values(table, tmp_path):
    write_table(table, tmp_path / "d.csv")
    write_table(table, tmp_path / "d.parquet")
    assert (tmp_path / "d.csv").read_bytes() == b"a,b,c\n0.1,1,x\n,,\n"
    assert pl.read_parquet(tmp_path / "d.parquet").rows() == [(0.1, 1, "x"), (None, None, None)]


def test_rows_records_and_designs(tmp_path):
    for table, expected in (
        ([[-1, "cg"], [0.5, "lu"]], "x1,x2\n-1,cg\n0.5,lu\n"),
        (np.array([(1, "cg")], [("n", int), ("by", "U2")]), "n,by\n1,cg\n"),
        (lookup(2, 1), "x1\n{}\n{}\n".format(*lookup(2, 1).points.ravel())),
    ):
        write_table(table, tmp_path / "d.csv")
        assert (tmp_path / "d.csv").read_text() == expected


@pytest.mark.parametrize("ending", ["csv", "json", "parquet", "xlsx"])
def test_columns_of_one_name_are_all_kept(ending, tmp_path):
    table, path = pd.DataFrame([[1, 2, 3]], columns=["a", "a", "a.1"]), tmp_path / f"d.{ending}"
    with pytest.warns(UserWarning, match="Two columns are called 'a'"):
        write_table(table, path)
    back = READERS.get(ending, pd.read_parquet)(path)
    assert back.to_dict("records") == [{"a": 1, "a.2": 2, "a.1": 3}]


def test_values_that_a_format_would_change_become_text(tmp_path):
    noon, old = datetime.datetime(2024, 3, 1, 12), datetime.date(1850, 1, 1)
    table = {"seed": [2**60 + 1, 1], "when": [old, noon], "mixed": [1.5, True]}
    write_table(table, tmp_path / "d.xlsx")
    write_table(table, tmp_path / "d.parquet")
    rows = list(openpyxl.load_workbook(tmp_path / "d.xlsx").active.values)
    assert rows[1:] == [(str(2**60 + 1), "1850-01-01", 1.5), (1, noon, True)]
    assert pl.read_parquet(tmp_path / "d.parquet").row(1) == (1, str(noon), "True")


@pytest.mark.parametrize(
    ("table", "name", "message"),
    [
        (None, "d.csv", "must be a DataFrame.*not NoneType"),
        ([1, 2, 3], "d.csv", r"not list of shape \(3,\)"),
        ([[1, 2], [3]], "d.csv", "rows of one length"),
        (np.zeros((2, 2, 2)), "d.npy", r"shape \(2, 2, 2\)"),
        (pd.Series([1, 2]), "d.csv", "not Series"),
        ({}, "d.npy", "no columns"),
        ({"a": 1}, "d.csv", "'a' must list its values"),
        ({"a": "text"}, "d.csv", "'a' must list its values"),
        ({"a": [1, 2], "b": [3]}, "d.json", "'a' has 2 values, and 'b' has 1"),
        ({"a": ["x" * 40_000]}, "d.xlsx", "32,767 characters"),
        ({"a": np.zeros(2**20)}, "d.xlsx", "1,048,576 rows"),
        ("d.csv", {"a": [1]}, "the table and then a file's name"),
        ({"a": [1]}, "d", "file ending"),
    ],
)
def test_bad_arguments_are_named(table, name, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=message):
        write_table(table, name)
    assert not list(tmp_path.iterdir())


def test_only_a_file_that_needs_it_gets_a_byte_order_mark(tmp_path):
    path = tmp_path / "d.csv"
    for name, plain, start in (("°C", False, "\ufeff°C"), ("°C", True, "°C"), ("K", False, "K")):
        write_table({name: [1]}, path, plain=plain)
        assert path.read_text("utf-8") == f"{start}\n1\n"
        assert list(pd.read_csv(path)) == [name]


@pytest.mark.parametrize("other", [3, None, 0.5])
def test_numpy_keeps_a_whole_number_that_a_float_would_round(other, tmp_path):
    write_table({"seed": [2**60 + 1, other], "x": [0.1, 0.2]}, tmp_path / "t.npy")
    assert int(np.load(tmp_path / "t.npy")["seed"][0]) == 2**60 + 1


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
    assert [(cell.value, cell.data_type) for cell in cells] == [
        ("=A1", "s"),
        ("=1+1", "s"),
        ("@x", "s"),
    ]
    assert (tmp_path / "d.csv").read_text() == "'=A1,n\n'=1+1,-1\n'@x,-2.5\n"
    assert np.load(tmp_path / "d.npy")["=A1"].tolist() == table["=A1"]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "d.xlsx").write_text("old")
    with pytest.raises(ValueError, match="control character"):
        write_table({"a": ["\x01"]}, tmp_path / "d.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("start", list("=+-@\t\r"))
def test_each_start_of_a_formula_is_guarded(start, tmp_path):
    with pytest.warns(UserWarning, match="give plain=True"):
        write_table({"a": [f"{start}A1"]}, tmp_path / "d.csv")
    assert pd.read_csv(tmp_path / "d.csv").a.tolist() == [f"'{start}A1"]
