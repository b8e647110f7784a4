"""Uniform samples of regions: thin ones, and those in pieces."""

import numpy as np
import pytest
from scipy import stats

from spacefill import Log, Space, Step
from spacefill.regions.sampling import region_sample
from spacefill.space import definition_of


def names(p):
    return [f"x{k + 1}" for k in range(p)]


def sample(factors, *rules):
    space = Space(factors, constraints=rules)
    return region_sample(space, definition_of(space).rules)


@pytest.mark.parametrize(
    ("parts", "total"), [([Step(0, 100, 1)] * 25, 100), ([*[(0, 1)] * 20, Log(1e-4, 1e-2)], 1)]
)
def test_a_mixture_of_many_parts_of_any_kind_is_sampled_whole(parts, total):
    points = sample(
        dict(zip(names(25), parts, strict=False)), " + ".join(names(len(parts))) + f" == {total}"
    )
    assert len(np.unique(points, axis=0)) > len(points) / 2
    assert np.abs(points[:, :20].mean(axis=0) - 1 / len(parts)).max() < 0.01


def test_pieces_in_other_units_are_found_or_else_named():
    total = " + ".join(names(6))
    points = sample(6, f"{total} < 0.2 or 1000 * ({total}) > 5800")
    assert 0.3 < (points[:, 0] < 0.5).mean() < 0.7
    with pytest.warns(UserWarning, match='No place was found with "x1 <= 0"'):
        sample(2, "x1 <= 0 or x2 < 0.5")


@pytest.mark.parametrize("kind", [(0, 1), Log(1, 100)])
def test_a_thin_region_is_sampled_evenly(kind):
    """Ten factors in order fill 1 / 10! of the box, and follow the uniform order statistics."""
    points = sample(dict.fromkeys(names(10), kind), " <= ".join(names(10)))
    assert np.abs(points.mean(axis=0) - np.arange(1, 11) / 11).max() < 0.025


def test_a_mixture_is_sampled_as_dirichlets_distribution():
    points = sample(12, " + ".join(names(12)) + " == 1")
    assert max(stats.kstest(part, stats.beta(1, 11).cdf).statistic for part in points.T) < 0.02


def test_pieces_with_no_volume_are_sampled_by_their_sizes():
    """The edge without x1 is whole, and the other two are cut in half."""
    points = sample(3, "x1 + x2 + x3 == 1", "min(x1, x2, x3) <= 0", "x1 <= 0.5")
    assert (points == 0).mean(axis=0) == pytest.approx([0.5, 0.25, 0.25], abs=0.01)
    points = sample(3, "min(x1, x2) <= 0", "x2 + x3 <= 1")  # a triangle and a square
    assert (points == 0).mean(axis=0) == pytest.approx([1 / 3, 2 / 3, 0], abs=0.01)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("min(x1, x2 - 0.5) <= 0", "also allow some runs with x1 = 0 exactly"),
        ("min(abs(x1 - 0.3), abs(x2 - 0.6)) <= 0", "a region with no volume"),
    ],
)
def test_it_warns_where_a_piece_cannot_get_a_share(rule, message):
    with pytest.warns(UserWarning, match=message):
        sample(2, rule)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rule", ["x1 * x2 <= 0.1", "min(x1, x2) <= 1e-4", "x1^2 + x2^2 >= 1"])
def test_a_region_with_volume_is_not_taken_for_its_faces(rule):
    assert (np.abs(sample(2, rule) - 0.5) == 0.5).mean() < 0.01
