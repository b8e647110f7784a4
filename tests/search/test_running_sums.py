"""The running sums of the annealer and the tabu search, against recomputation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from support import latin

from spacefill import algebra, score, search
from spacefill._utils.arrays import random_mirrored
from spacefill.search import annealing, engine, objectives, pairs, tabu

# Each objective's cost, up to a constant, from the criteria: code that the kernels do not share.
COSTS = {
    objectives.AudzeEglais: lambda s, n, p: s["audze_eglais"],
    objectives.MaxPro: lambda s, n, p: (s["maxpro"] / 16) ** p * n * (n - 1) / 2,
    objectives.Centred: lambda s, n, p: s["cd2"] * n * n / 2,
    objectives.WrapAround: lambda s, n, p: s["wd2"] * n * n / 2,
    objectives.Mixture: lambda s, n, p: s["md2"] * n * n / 2,
    objectives.UniformProjection: lambda s, n, p: s["uniform_projection"] * n * n * p * (p - 1),
}


def cost(kind, matrix):
    return COSTS[kind](score(matrix), *matrix.shape)


def walked(kind, start, visits, temperature, **limits):
    levels = start.max() + 1
    objective = kind.at(start.shape[1], levels)
    walk = annealing.start_walk(
        search.Problem(kind, int(levels), **limits), objective, start, np.random.default_rng(1)
    )
    walk.gauge["width"], walk.gauge["temperature"], walk.gauge["margin"] = 3, temperature, 2
    for done in range(0, visits, 2000):
        annealing.refill(objective, walk)
        engine.advance(objective, walk, min(2000, visits - done), True)
    return (
        walk.gauge[0],
        pairs.as_matrix(walk.x, len(start)),
        pairs.as_matrix(walk.best, len(start)),
    )


@pytest.mark.parametrize("kind", COSTS)
@given(n=st.integers(8, 40), p=st.integers(2, 6), seed=st.integers(0, 99))
def test_running_energy_equals_recomputation(kind, n, p, seed):
    start = latin(n, p, seed)
    gauge, now, best = walked(kind, start, 20, 0.02)
    before = cost(kind, start)
    assert gauge["energy"] == pytest.approx(cost(kind, now) - before, rel=1e-4, abs=1e-3)
    assert gauge["best_energy"] == pytest.approx(cost(kind, best) - before, rel=1e-4, abs=1e-3)
    assert search.standing(kind, now, n)[0] - search.standing(kind, start, n)[0] == pytest.approx(
        cost(kind, now) - before
    )


@pytest.mark.parametrize("kind", COSTS)
def test_no_drift_over_millions_of_steps(kind):
    start = walked(kind, latin(30, 4), 100, 0)[1]
    gauge, now, _ = walked(kind, start, 50_000, cost(kind, start) / 1000)
    assert gauge["priced"] > 2_500_000
    assert gauge["climbs"] > 5_000
    assert gauge["energy"] == pytest.approx(
        cost(kind, now) - cost(kind, start), abs=2e-3 * cost(kind, start)
    )


@pytest.mark.parametrize(
    ("kind", "metric"), [(objectives.Maximin, "sqeuclidean"), (objectives.MaximinL1, "cityblock")]
)
@pytest.mark.parametrize(
    ("n", "p", "levels", "visits"), [(20, 3, 20, 60_000), (24, 5, 4, 500), (33, 2, 33, 7)]
)
def test_distances_stay_exact(kind, metric, n, p, levels, visits):
    gauge, now, best = walked(kind, latin(n, p, levels=levels), visits, 5.0)
    distances, record = pdist(best, metric), gauge["record"]
    assert (record, gauge["record_pairs"]) == (
        distances.min(),
        (distances == distances.min()).sum(),
    )
    assert (
        gauge["crowding"]
        == (pdist(now, metric) == record).sum() + 2**32 * (pdist(now, metric) < record).sum()
    )
    assert search.standing(kind, best, levels) == (-record, gauge["record_pairs"])


def test_distances_past_float32_stay_exact():
    gauge, _, best = walked(objectives.Maximin, latin(500, 600), 30, 1e4)
    assert gauge["record"] == pdist(best, "sqeuclidean").min() > 2**24


def test_running_excess_over_the_correlation_limit():
    gauge, now, _ = walked(objectives.Maximin, latin(21, 6), 30_000, 1e4, max_correlation=0.01)
    centred = 2 * now - 20
    assert (
        gauge["excess"]
        == (np.maximum(abs(np.triu(centred.T @ centred, 1)) - gauge["limit"], 0) ** 2).sum()
    )


@pytest.mark.parametrize("levels", [24, 4, 3])
def test_mirrored_swaps_keep_the_symmetry_and_the_running_sums(levels, rng):
    start = random_mirrored(24, 4, levels, rng)
    gauge, now, _ = walked(objectives.Centred, start, 300, 0.05, mirrored=True)
    assert algebra.is_balanced(now, levels)
    assert (now + now[::-1] == levels - 1).all()
    assert gauge["energy"] == pytest.approx(
        cost(objectives.Centred, now) - cost(objectives.Centred, start), abs=1e-3
    )
    gauge, _, best = walked(objectives.Maximin, start, 300, 5.0, mirrored=True)
    assert search.standing(objectives.Maximin, best, levels) == (
        -gauge["record"],
        gauge["record_pairs"],
    )


@pytest.mark.parametrize("kind", [objectives.Centred, objectives.WrapAround, objectives.Mixture])
@pytest.mark.parametrize("levels", [2, 3, 6])
def test_tabu_prices_do_not_drift(kind, levels, rng):
    prices, state = tabu.set_up(kind, latin(18, 5, levels=levels), levels, rng)
    over_best = tabu.iterate(prices, state, 0, 50_000, 5, 0.0)
    assert algebra.is_balanced(state.x.T, levels)
    assert over_best == pytest.approx(cost(kind, state.x.T) - cost(kind, state.best.T), abs=1e-6)
