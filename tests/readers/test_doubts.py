"""Which guesses about a file's factors get a warning, and which need none."""

import pandas as pd
import pytest

from spacefill import read_design

EVEN = [300, 350, 325, 400, 375]
DECADES = [0.01, 100, 1, 0.1, 10]
UNEVEN = [3.1, 9.5, 4.4, 7.9, 5.0]
CENTRES = [0.1, 0.5, 0.9, 0.3, 0.7]
SOLVERS = ["cg", "lu", "cg", "lu", "cg"]


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"a": EVEN, "b": EVEN[::-1]}, {}, []),
        ({"a": CENTRES, "b": CENTRES[::-1]}, {}, []),
        ({"a": CENTRES, "b": CENTRES[::-1]}, {"coding": "points"}, ["each range is 0 to 1"]),
        ({"a": EVEN, "b": DECADES}, {}, ["'b' looks logarithmic, and is taken so"]),
        ({"a": EVEN, "by": SOLVERS}, {}, ["'by' is taken as a factor with unordered"]),
        (
            {"a": UNEVEN, "by": SOLVERS, "b": EVEN},
            {},
            ["'by' is taken as", "'a' is unevenly spaced", "Each range is guessed"],
        ),
        ({"a": UNEVEN, "b": DECADES}, {}, ["'a' is uneven", "scored as linear", "Each range"]),
        ({"a": EVEN, "result": CENTRES}, {}, ["'result' is taken as a factor"]),
        ({"a": EVEN, "result": CENTRES}, {"columns": "a,result"}, []),
    ],
)
def test_each_doubt_is_one_warning(columns, options, expected, tmp_path, recwarn):
    pd.DataFrame(columns).to_csv(tmp_path / "d.csv", index=False)
    read_design(tmp_path / "d.csv", **options)
    assert len(recwarn) == len(expected)
    for warning, words in zip(recwarn, expected, strict=True):
        assert words in str(warning.message)
        assert warning.filename == __file__
