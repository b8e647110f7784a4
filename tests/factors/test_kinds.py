"""The values that each kind of factor takes, and the factors that are refused."""

import math
from collections import Counter
from datetime import date, datetime

import numpy as np
import pytest
from scipy import stats
from support import latin

from spacefill import Design, Integer, Log, Step, Weighted, lookup

pytestmark = pytest.mark.filterwarnings("ignore:Some runs coincide")


def column(n, factor, **options):
    return lookup(n, 1).scale({"x": factor}, **options)["x"].tolist()


def test_log_ranges_and_distributions():
    assert column(4, Log(1e-4, 1)) == pytest.approx(
        [3.162e-4, 3.162e-3, 3.162e-2, 3.162e-1], rel=1e-3
    )
    for normal in (stats.norm(5, 1), stats.Normal(mu=5, sigma=1)):
        assert column(4, normal) == pytest.approx([3.850, 4.681, 5.319, 6.150], abs=1e-3)
    assert column(3, stats.randint(1, 4), placement="ends") == [1, 2, 3]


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


def test_steps_are_the_numbers_that_one_would_type():
    assert column(13, Step(0.2, 0.8, 0.05)) == [float(f"0.{digits}") for digits in range(20, 81, 5)]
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
