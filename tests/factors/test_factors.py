"""Real units: each kind of factor, there and back."""

import itertools
import math
from collections import Counter
from datetime import date, datetime

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist
from support import latin

from spacefill import Design, Integer, Log, Space, Step, Weighted, lookup

pytestmark = pytest.mark.filterwarnings("ignore:Some runs coincide")


def column(n, factor, **options):
    return lookup(n, 1).scale({"x": factor}, **options)["x"].tolist()


def test_placements():
    assert column(5, (0, 1)) == [0.1, 0.3, 0.5, 0.7, 0.9]
    assert column(5, (0, 1), placement="ends") == [0, 0.25, 0.5, 0.75, 1]
    assert column(3, Log(1e-4, 0.3), placement="ends")[::2] == [1e-4, 0.3]
    assert column(3, Integer(1, 99), placement="ends") == [1, 50, 99]
    jittered = column(5, (0, 5), placement="jitter", seed=3)
    assert [int(it) for it in jittered] == [0, 1, 2, 3, 4]
    assert (
        column(5, (0, 5), placement="jitter", seed=3)
        == jittered
        != column(5, (0, 5), placement="jitter")
    )


def test_log_ranges_and_distributions():
    assert column(4, Log(1e-4, 1)) == pytest.approx(
        [3.162e-4, 3.162e-3, 3.162e-2, 3.162e-1], rel=1e-3
    )
    for normal in (stats.norm(5, 1), stats.Normal(mu=5, sigma=1)):
        assert column(4, normal) == pytest.approx([3.850, 4.681, 5.319, 6.150], abs=1e-3)
    assert column(3, stats.randint(1, 4), placement="ends") == [1, 2, 3]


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


@pytest.mark.parametrize(
    "factor",
    [
        (4, 3),
        (0, math.inf),
        (math.nan, 1),
        (1, "2"),
        Log(0, 1),
        Log(-1, 1),
        Integer(1.5, 3),
        Integer(3, 1),
        [],
        [1, 1],
        None,
        math.nan,
        {"a": 1},
        [[1, 2], [3, 4]],
        Step(0, 1, 0),
        Step(0, 1, 2),
        Step(0, 1e9, 1e-9),
        Weighted({"a": 1, "b": 0}),
        Weighted(["a", "b"]),
        (date(2024, 3, 2), date(2024, 3, 1)),
        stats.norm(0, -1),
        stats.norm(0, 1),
        stats.norm,
    ],
)
def test_a_bad_factor_is_named(factor):
    with pytest.raises(ValueError, match="Factor 'rate'"):
        Design(latin(5, 2), 5).scale({"fine": (0, 1), "rate": factor}, placement="ends")


def test_the_wrong_number_of_factors():
    with pytest.raises(ValueError, match="2 factors, but 1 are given: 'rate'"):
        Design(latin(5, 2), 5).scale({"rate": (0, 1)})


def test_variants_repeat_and_keep_the_distances():
    design = Design(latin(9, 6), 9)
    assert design.variant(1) == design.variant(1) != design.variant(2)
    assert (pdist(design.variant(1).matrix) == pdist(design.matrix)).all()


def test_steps_are_the_numbers_that_one_would_type():
    assert column(13, Step(0.2, 0.8, 0.05)) == [float(f"0.{it}") for it in range(20, 81, 5)]
    assert column(7, Step(-1, 1, 1 / 3))[::3] == [-1, 0, 1]
    assert column(4, Step(0, 100, 30)) == [0, 30, 60, 90]
    assert column(3, Step(0.1, 0.1 + 0.2, 0.1)) == [0.1, 0.2, 0.3]


def test_weights_are_met_to_within_one_run():
    soil = {"sand": 0.1, "loam": 0.3, "clay": 0.6}
    assert Counter(column(10, Weighted(soil))) == {"sand": 1, "loam": 3, "clay": 6}
    for n in range(1, 40):
        counts = Counter(column(n, Weighted(soil)))
        assert max(abs(counts[name] - n * share) for name, share in soil.items()) < 1


def test_dates_are_whole_days_and_times_whole_seconds():
    days = column(3, (date(2024, 2, 27), date(2024, 3, 3)), placement="ends")
    assert days == [datetime(2024, 2, 27), datetime(2024, 3, 1), datetime(2024, 3, 3)]
    assert column(3, ("2024-02-27", np.datetime64("2024-03-03")), placement="ends") == days
    hours = (datetime(2024, 1, 1, 6), datetime(2024, 1, 1, 7))
    assert column(3, hours, placement="ends")[1] == datetime(2024, 1, 1, 6, 30)


@pytest.mark.parametrize("fixed", [9.81, [9.81], (9.81, 9.81), Log(9.81, 9.81), np.float64(9.81)])
def test_a_fixed_factor_needs_no_column_of_the_design(fixed):
    factors = {"a": (0, 1), "g": fixed, "b": (0, 1)}
    sheet = lookup(20, 2).scale(Space(factors))
    assert (sheet.g == 9.81).all()
    assert (sheet[["a", "b"]].to_numpy() == lookup(20, 2).points).all()
    with pytest.warns(UserWarning, match="'g'.* uses up a column"):
        assert (lookup(20, 3).scale(factors).g == 9.81).all()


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
