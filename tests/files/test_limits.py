"""Files that are too large, or that unfold to more than memory holds."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from spacefill import read_design


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with open(tmp_path / "d.csv", "wb") as file:
        file.truncate(10**10)
    with pytest.raises(ValueError, match="limit of 250 MB"):
        read_design(tmp_path / "d.csv")


LONG_TEXT = pa.DictionaryArray.from_arrays(np.zeros(900_000, np.int32), ["x" * 20_000])


@pytest.mark.parametrize(
    ("column", "as_categories"),
    [
        (LONG_TEXT, False),
        (LONG_TEXT, True),
        (pa.nulls(2_000_000), False),
        (pa.ListArray.from_arrays([0, 13_000_000], pa.nulls(13_000_000)), False),
    ],
    ids=["text", "categories", "rows", "a list"],
)
def test_a_small_parquet_file_that_unpacks_to_a_vast_table(
    column, as_categories, tmp_path, monkeypatch
):
    for module in ("text", "typed_tables"):  # so that the test needs little memory
        monkeypatch.setattr(f"spacefill.files.{module}.MAX_UNPACKED_BYTES", 10**7)
    pq.write_table(pa.table({"a": column}), tmp_path / "d.parquet", store_schema=as_categories)
    with pytest.raises(ValueError, match="limit of"):
        read_design(tmp_path / "d.parquet")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("d.csv", lambda: "1," * 2_000_000),
        ("d.txt", lambda: ("1 " * 1000 + "\n") * 13_000),
        ("d.json", lambda: json.dumps([{f"x{k}": 1} for k in range(50_000)])),
    ],
    ids=["one line", "cells", "names"],
)
def test_text_past_the_limits(name, text, tmp_path):
    (tmp_path / name).write_text(text())
    with pytest.raises(ValueError, match="past the limit"):
        read_design(tmp_path / name)
