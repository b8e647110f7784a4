"""The values that a factor takes in new runs."""

from datetime import date

import numpy as np
import pytest
from scipy import stats

from spacefill import Integer, Log, Space
from spacefill._utils.arrays import is_latin

QUICK = {"effort": 0.01, "quiet": True}
CONTINUOUS = {"range": (0, 1), "log": Log(1, 9), "normal": stats.norm()}
DISCRETE = {
    **{f"to {high}": Integer(1, high) for high in (3, 8, 20, 21, 30, 40, 100)},
    "day": (date(2024, 1, 1), date(2024, 12, 31)),
}


@pytest.mark.parametrize("n", [4, 5, 10, 11, 20])
def test_after_doubling_each_mean_is_in_the_middle(n):
    space = Space(CONTINUOUS | DISCRETE)
    points = space.points(space.extend(space.plan(n, **QUICK), n, **QUICK))
    assert np.abs(points.mean(axis=0) - 0.5).max() <= 0.05 / n
    assert is_latin(points[:, : len(CONTINUOUS)])
    for factor, column in zip(DISCRETE, points.T[len(CONTINUOUS) :], strict=True):
        assert len(np.unique(column)) == min(2 * n, space[factor].axis.size)


def test_a_run_on_an_edge_counts_for_the_cell_that_is_empty():
    old = {"x1": [0.2, 0.3, 0.4, 0.6]}  # of five cells, the second has a run, and so decides all
    assert Space(1).extend(old, 1, **QUICK).x1.iloc[-1] == pytest.approx(0.9)


@pytest.mark.parametrize("values", [["a", "b", "c"], [False, True], [1, 2, 3, 4]])
def test_the_odd_run_does_not_always_get_the_same_value(values):
    space = Space({"kind": values, "t": (0, 1)})
    old = space.plan(len(values), **QUICK)
    extra = {space.extend(old, 1, seed=seed, **QUICK)["kind"].iloc[-1] for seed in range(20)}
    assert extra == ({2, 3} if values == [1, 2, 3, 4] else set(values))
