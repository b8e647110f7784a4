"""Files with a second table under the first."""

import numpy as np
import pytest

from spacefill import read_design
from spacefill.files.table import Source

pytestmark = pytest.mark.filterwarnings("ignore:Each range is guessed")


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
