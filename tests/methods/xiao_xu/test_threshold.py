"""Threshold accepting: its running cost against recomputation."""

import numpy as np
import pytest
from support import latin

from spacefill import search
from spacefill._utils.arrays import expand_levels
from spacefill.methods.xiao_xu import threshold
from spacefill.search import objectives, pairs


@pytest.mark.parametrize("neighbours", [threshold.trade_runs, threshold.trade_levels])
@pytest.mark.parametrize("kind", [objectives.PhiL1, objectives.PhiL2, objectives.Centred])
def test_threshold_accepting_tracks_its_cost(kind, neighbours, rng):
    coarse = latin(24, 5, levels=4)
    start = coarse if neighbours is threshold.trade_levels else expand_levels(coarse, 24, rng)
    objective, state = threshold.set_up(kind, start, coarse, rng)
    neighbours(objective, state, 0.01, np.empty(20_000))
    for x, tracked in zip((state.x, state.best), state.costs, strict=False):
        assert tracked == pytest.approx(
            search.standing(kind, pairs.as_matrix(x, 24), start.max() + 1)[0], rel=1e-6
        )
