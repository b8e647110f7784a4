"""Maximin and minimax designs on any points of the cube."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from spacefill import generate
from spacefill.methods.johnson_moore_ylvisaker.landscapes import Packing, SampledCovering
from spacefill.search.budget import Budget


@pytest.mark.parametrize(
    ("n", "p", "best"),
    [(7, 2, 4 - 2 * 3**0.5), (19, 2, 0.289541992), (14, 3, 0.5**0.5), (4, 1, 1 / 3)],
)
def test_packings_reach_the_proven_optima(n, p, best):
    design = generate(n, p, "maximin-continuous", effort=3)
    assert pdist(design.points).min() == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize(("n", "p", "best"), [(5, 2, 0.3261605852), (8, 3, 3**0.5 / 4)])
def test_coverings_reach_the_best_known(n, p, best):
    design = generate(n, p, "minimax-continuous", effort=3)
    assert design.scores["covering_radius"] == pytest.approx(best, abs=1e-6)


def test_a_covering_in_many_factors_says_that_it_is_sampled():
    with pytest.warns(UserWarning, match="works on a sample"):
        design = generate(16, 4, "minimax-continuous")
    assert "covering_radius" not in design.scores
    farthest = np.indices([3] * 4).reshape(4, -1).T / 2  # 0.5 from the best 16 points
    assert cdist(farthest, design.points).min(axis=1).max() < 0.55


@pytest.mark.parametrize("landscape", [Packing, SampledCovering])
def test_a_descent_is_cut_short_by_time_but_not_by_effort(landscape):
    by_time, by_effort = Budget(1, seconds=1e-9), Budget(1e-9)
    cut, whole = (
        landscape(30, 6, budget, rng := np.random.default_rng(0)).settled(rng.random((30, 6)), 1e-3)
        for budget in (by_time, by_effort)
    )
    assert cut.seconds < whole.seconds / 2  # as counted from the steps, not as timed
