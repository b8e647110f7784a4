"""More runs, more factors, the order of runs, and SciPy's interface."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from scipy.stats import qmc
from support import FORMAT_1, latin

from spacefill import Catalog, CatalogEngine, Design, NotInCatalog, augment, lookup, run_order


@pytest.mark.parametrize("method", ["maximin", "maxpro"])
@pytest.mark.parametrize("total", [6, 10, 15])
def test_a_latin_hypercube_grows_into_one(method, total):
    old = Design(latin(5, 2), 5)
    grown = augment(old, runs=total - 5, method=method)
    assert (grown.points[:5] == old.points).all()
    assert (np.arange(total) == np.sort(np.floor(grown.points * total), axis=0).T).all()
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


def test_runs_and_factors_at_once(rng):
    old = qmc.LatinHypercube(2, rng=rng).random(6)
    grown = augment(old, runs=6, factors=1)
    assert grown.points.shape == (12, 3)
    assert (grown.points[:6, :2] == old).all()


def test_every_prefix_is_better_spread_than_most_random_ones(rng):
    points = Design(latin(40, 3), 40).points
    order = run_order(points)
    assert sorted(order) == list(range(40))
    for count in range(3, 35):
        assert pdist(points[order[:count]]).min() >= np.median(
            [pdist(rng.permutation(points)[:count]).min() for _ in range(21)]
        )


@pytest.mark.filterwarnings("ignore:The seed changes nothing")
def test_the_engine_stands_in_for_latin_hypercube():
    engine = CatalogEngine(d=5, rng=1)
    first, second = engine.random(20), engine.random(20)
    assert isinstance(engine, qmc.QMCEngine)
    assert (first == lookup(20, 5).points).all()
    assert (first != second).any()
    assert pdist(first) == pytest.approx(pdist(second))
    assert (engine.reset().random(20) == first).all()
    assert (engine.random(20) == second).all()


def test_the_engine_generates_only_if_asked():
    with pytest.raises(NotInCatalog):
        CatalogEngine(3, catalog=Catalog(FORMAT_1)).random(9)
    assert CatalogEngine(3, catalog=Catalog(FORMAT_1), generate=True).random(9).shape == (9, 3)
