"""The order in which to do the runs."""

import numpy as np
from scipy.spatial.distance import pdist
from support import latin

from spacefill import Design, run_order


def test_every_prefix_is_better_spread_than_most_random_ones(rng):
    points = Design(latin(40, 3), 40).points
    order = run_order(points)
    assert sorted(order) == list(range(40))
    for count in range(3, 35):
        assert pdist(points[order[:count]]).min() >= np.median(
            [pdist(rng.permutation(points)[:count]).min() for _ in range(21)]
        )
