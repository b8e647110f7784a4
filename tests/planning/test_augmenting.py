"""More runs and more factors for a design on the unit cube."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from scipy.stats import qmc
from support import latin

from spacefill import Design, augment


@pytest.mark.parametrize("method", ["maximin", "maxpro"])
@pytest.mark.parametrize("total", [6, 10, 15])
def test_a_latin_hypercube_grows_into_one(method, total):
    old = Design(latin(5, 2), 5)
    grown = augment(old, runs=total - 5, method=method)
    assert (grown.points[:5] == old.points).all()
    from_centres = np.sort(grown.points, axis=0).T * total - (np.arange(total) + 0.5)
    assert np.abs(from_centres).max() <= 0.5 + 1e-9
    assert grown.levels == (15 if total == 15 else None)


def test_it_says_when_the_result_is_not_latin_and_still_spreads_the_new_runs():
    old = np.array([[0.1, 0.1], [0.1001, 0.1002], [0.8, 0.3]])
    with pytest.warns(UserWarning, match="not Latin"):
        points = augment(old, runs=9).points
    assert (points[:3] == old).all()
    assert min(pdist(points[3:]).min(), cdist(points[3:], old).min()) > 0.25


@pytest.mark.parametrize("levels", [12, 4])
def test_added_factors_are_balanced_and_better_than_random_ones(levels):
    old = latin(12, 2, levels=levels)
    grown = augment(old, factors=2)
    assert (grown.matrix[:, :2] == old).all()
    assert grown.is_balanced
    assert pdist(grown.matrix).min() >= max(
        pdist(np.hstack([old, latin(12, 2, seed, levels)])).min() for seed in range(50)
    )


@pytest.mark.filterwarnings("ignore:The result is not Latin")
@pytest.mark.parametrize(
    "old",
    [
        latin(5, 2) / 4,
        ((latin(6, 2) + 0.5) / 6).round(3),
        np.array([[0.0, 0], [0, 1], [1, 0], [1, 1]]),
    ],
)
@pytest.mark.parametrize("more", [{"runs": 4}, {"factors": 1}])
def test_the_old_points_of_an_array_come_back_exactly(old, more):
    assert (augment(old, effort=0.05, **more).points[: len(old), :2] == old).all()


def test_it_says_when_real_units_are_scaled():
    with pytest.warns(UserWarning, match="the result lies in the unit cube"):
        augment(300 + 10.0 * latin(5, 2), runs=5, effort=0.05)


def test_runs_and_factors_at_once(rng):
    old = qmc.LatinHypercube(2, rng=rng).random(6)
    grown = augment(old, runs=6, factors=1)
    assert grown.points.shape == (12, 3)
    assert (grown.points[:6, :2] == old).all()
