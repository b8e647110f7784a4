"""Run sheets in files, found by the names of their factors."""

import pytest

from spacefill import Space
from spacefill.files.table import Source
from spacefill.readers.run_sheets import read_run_sheet

SPACE = Space({"a": (0, 10), "b": (0, 10)})


@pytest.mark.parametrize(
    "text",
    ["# a b\n2 5\n4 1\n", "# a,b\n2,5\n4,1\n", "#,a,b\n1,2,5\n2,4,1\n"],
    ids=["NumPy's comment", "NumPy's comment with commas", "a title over run numbers"],
)
def test_a_hash_before_the_names_shifts_no_column(text, tmp_path):
    (tmp_path / "d.txt").write_text(text)
    sheet = read_run_sheet(Source(tmp_path / "d.txt"), SPACE)
    assert sheet.runs.points.tolist() == [[0.2, 0.5], [0.4, 0.1]]
