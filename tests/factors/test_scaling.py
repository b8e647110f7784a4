"""From a design's levels to a run sheet in real units."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from support import latin

from spacefill import Design, Integer, Log, Space, lookup

pytestmark = pytest.mark.filterwarnings("ignore:Some runs coincide")


def column(n, factor, **options):
    return lookup(n, 1).scale({"x": factor}, **options)["x"].tolist()


def test_placements():
    assert column(5, (0, 1)) == [0.1, 0.3, 0.5, 0.7, 0.9]
    assert column(5, (0, 1), placement="ends") == [0, 0.25, 0.5, 0.75, 1]
    assert column(3, Log(1e-4, 0.3), placement="ends")[::2] == [1e-4, 0.3]
    assert column(3, Integer(1, 99), placement="ends") == [1, 50, 99]
    jittered = column(5, (0, 5), placement="jitter", seed=3)
    assert [int(value) for value in jittered] == [0, 1, 2, 3, 4]
    assert (
        column(5, (0, 5), placement="jitter", seed=3)
        == jittered
        != column(5, (0, 5), placement="jitter")
    )


def test_counts_never_differ_by_more_than_one(rng):
    assert Counter(column(9, [10, 20, 30])) == {10: 3, 20: 3, 30: 3}
    designs = (
        Design(latin(24, 1), 24),
        Design(latin(24, 1, levels=8), 8),
        Design(rng.random((24, 1)), None),
    )
    for design, count, placement in itertools.product(designs, range(2, 30), ("centre", "ends")):
        counts = design.scale({"x": Integer(1, count)}, placement=placement)["x"].value_counts()
        assert counts.max() - counts.min() <= 1
        assert len(counts) == min(count, design.levels or 24)


def test_columns_have_their_names_and_types():
    factors = {
        "t": (300, 400),
        "n": Integer(1, 8),
        "s": ["cg", "gmres"],
        "v": [1, 2, 4],
        "b": [False, True],
    }
    sheet = Design(latin(12, 5), 12).scale(factors)
    assert (len(sheet), list(sheet)) == (12, list(factors))
    assert list(map(str, sheet.dtypes)) == ["float64", "int64", "category", "int64", "bool"]


def test_a_warning_counts_the_distinct_runs():
    with pytest.warns(UserWarning, match="only 4 of the 12 runs"):
        Design(latin(12, 2), 12).scale({"a": ["x", "y"], "b": Integer(0, 1)})


def test_the_wrong_number_of_factors():
    with pytest.raises(ValueError, match="2 factors, but 1 are given: 'rate'"):
        Design(latin(5, 2), 5).scale({"rate": (0, 1)})


def test_variants_repeat_and_keep_the_distances():
    design = Design(latin(9, 6), 9)
    assert design.variant(1) == design.variant(1) != design.variant(2)
    assert (pdist(design.variant(1).matrix) == pdist(design.matrix)).all()


@pytest.mark.parametrize("fixed", [9.81, [9.81], (9.81, 9.81), Log(9.81, 9.81), np.float64(9.81)])
def test_a_fixed_factor_needs_no_column_of_the_design(fixed):
    factors = {"a": (0, 1), "g": fixed, "b": (0, 1)}
    sheet = lookup(20, 2).scale(Space(factors))
    assert (sheet.g == 9.81).all()
    assert (sheet[["a", "b"]].to_numpy() == lookup(20, 2).points).all()
    with pytest.warns(UserWarning, match="'g'.* uses up a column"):
        assert (lookup(20, 3).scale(factors).g == 9.81).all()
