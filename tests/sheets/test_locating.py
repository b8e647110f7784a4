"""From a run sheet's values back to the unit cube."""

import math
from datetime import date, datetime

import numpy as np
import pytest
from scipy import stats

from spacefill import Integer, Log, Space, Step, Weighted


@pytest.mark.parametrize(
    ("factor", "values", "points"),
    [
        ((300, 400), [300, 325.0, 400], [0, 0.25, 1]),
        (Log(1e-4, 1), [1e-3, 1], [0.25, 1]),
        (Integer(1, 4), [1, 4.0], [0.125, 0.875]),
        (Step(0.2, 0.35, 0.05), [0.25, 0.1 + 0.2], [0.375, 0.625]),
        ([100, 1, 10, 2], [1, 100], [0.125, 0.875]),
        (["cg", "gmres"], ["gmres", " CG"], [0.75, 0.25]),
        (["1.1", "1.10"], ["1.10", "1.1"], [0.75, 0.25]),
        (["1", "2"], [2, 1], [0.75, 0.25]),
        (["-", "+"], ["'+", "-"], [0.75, 0.25]),
        ([(64, 64), (128,)], [(128,), "(64, 64)"], [0.75, 0.25]),
        ([1, 2], ["2", "1"], [0.75, 0.25]),
        ([False, True], ["TRUE", False], [0.75, 0.25]),
        (Weighted({"a": 1, "b": 3}), ["a", "b"], [0.125, 0.625]),
        (
            (date(2024, 3, 1), date(2024, 3, 4)),
            ["2024-03-01", datetime(2024, 3, 4)],
            [0.125, 0.875],
        ),
        ((date(2024, 3, 1), date(2024, 3, 4)), ["3/1/2024", "3/2/2024"], [0.125, 0.375]),
        (stats.norm(5, 2), [5, 7], [0.5, 0.8413447]),
        (stats.Normal(mu=5, sigma=2), [5, 7], [0.5, 0.8413447]),
        (stats.binom(2, 0.5), [0, 1], [0.125, 0.5]),
    ],
)
def test_the_way_back(factor, values, points):
    assert Space({"x": factor}).points({"x": values}).ravel() == pytest.approx(points)


@pytest.mark.parametrize(
    ("factor", "inside", "outside"),
    [
        ((300, 400), 350, [299.9, "hot", None, math.inf, True]),
        (Log(1, 10), 2, [0, -1, 11]),
        (Integer(1, 4), 2, [0, 2.5, 5]),
        (Step(0, 1, 0.25), 0.5, [0.3, 1.25]),
        (["cg", "gmres"], "cg", ["lu", 1, None]),
        (["a", "A", "b"], "a", [" a"]),
        ((date(2024, 3, 1), date(2024, 3, 4)), date(2024, 3, 2), [date(2024, 3, 5), 45352]),
        (stats.expon(), 1, [-0.1]),
        (stats.poisson(3), 1, [1.5, -1]),
        (9.81, 9.81, [9.8]),
    ],
)
def test_a_value_outside_its_factor_is_named_with_its_row(factor, inside, outside):
    for value in outside:
        with pytest.raises(ValueError, match=r"^Row 1: x is .*, but must be [^\n]*$"):
            Space({"x": factor, "y": (0, 1)}).points({"x": [inside, value], "y": [0, 1]})


def test_dates_that_can_be_read_in_two_ways_are_refused():
    space = Space({"x": (date(2024, 1, 1), date(2024, 12, 31))})
    with pytest.raises(ValueError, match="'3/4/2024' may be 2024-04-03 or 2024-03-04"):
        space.points({"x": ["3/4/2024", "5/6/2024"]})


def test_bounds_that_were_saved_in_single_precision_are_inside():
    ends = np.array([0.7, 1.1], np.float32)  # both round outwards
    assert Space({"x": (0.7, 1.1)}).points({"x": ends}).ravel().tolist() == [0, 1]
