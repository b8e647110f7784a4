"""Each file format, as pandas and other tools write it."""

import numpy as np
import pandas as pd
import pytest

from spacefill import read_design
from spacefill.files.table import Source

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


POINTS = np.random.default_rng(1).random((7, 3)).round(4)
RUNS = pd.DataFrame({"a": [0.1, 0.5, 0.9, 0.3], "b": [4, 9, 1, 6], "by": ["cg", "lu"] * 2})


def test_a_pickle_is_not_loaded(tmp_path):
    np.save(tmp_path / "d.npy", np.array([[{}, {}]], object))
    with pytest.raises(ValueError, match="objects"):
        read_design(tmp_path / "d.npy")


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


def test_an_index_that_is_left_out_is_named(tmp_path):
    RUNS.set_index("a").to_parquet(tmp_path / "d.parquet")
    assert "less its index 'a'" in read_design(tmp_path / "d.parquet").account
    RUNS.set_index("a").to_json(tmp_path / "d.json", orient="split")
    assert "less its index" in read_design(tmp_path / "d.json").account


@pytest.mark.parametrize(("ending", "kind"), [("gz", "gzip"), ("xz", "xz"), ("feather", "Feather")])
def test_a_format_that_is_not_read_is_named(ending, kind, tmp_path):
    (RUNS.to_feather if ending == "feather" else RUNS.to_csv)(path := tmp_path / f"d.{ending}")
    with pytest.raises(ValueError, match=f"{kind}.*Save its table"):
        read_design(path)
