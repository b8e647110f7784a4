"""The forms in which correlations may be given, and those that are refused."""

import pandas as pd
import pytest

from spacefill import Space

FACTORS = {"a": (0, 1), "b": (0, 1), "c": (0, 1), "solver": ["cg", "lu"], "g": 9.81}


@pytest.mark.parametrize(
    "given",
    [
        {("a", "b"): 0.7},
        [["a", "b", 0.7]],
        pd.DataFrame([[1, 0.7], [0.7, 1]], index=["a", "b"], columns=["a", "b"]),
    ],
    ids=["mapping", "list", "matrix"],
)
def test_each_form_gives_the_same_pairs(given):
    assert Space(FACTORS, correlations=given).correlations == {("a", "b"): 0.7}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (0.7, "with its two factors"),
        ({"a": 0.7}, "with its two factors"),
        ({("a", "a"): 0.7}, "not 'a' twice"),
        ({("a", "solver"): 0.7}, "has no order"),
        ({("a", "g"): 0.7}, "is fixed"),
        ({("a", "b"): 0.7, ("b", "a"): 0.6}, "two correlations"),
        ({("a", "b"): 0.9, ("a", "c"): 0.9}, "not positive definite"),
    ],
)
def test_what_no_runs_can_have_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        Space(FACTORS, correlations=given)
