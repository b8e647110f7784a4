"""Latin hypercubes derived from those of a nearby size."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from support import latin

from spacefill import algebra, search
from spacefill._utils.arrays import ranks
from spacefill.search import objectives
from spacefill.search.budget import Budget


@pytest.mark.parametrize(("n", "p"), [(9, 3), (13, 4), (11, 2), (12, 6)])
def test_resizing_gives_a_latin_hypercube(n, p, rng):
    matrix = search.resized(objectives.Maximin, latin(11, 4), n, p, Budget(1e5), rng)
    assert matrix.shape == (n, p)
    assert algebra.is_balanced(matrix, n)


def test_the_run_or_factor_that_is_missed_least_is_dropped(rng):
    matrix = latin(11, 4)
    for axis, size in enumerate([(10, 4), (11, 3)]):
        cuts = (ranks(np.delete(matrix, index, axis)) for index in range(matrix.shape[axis]))
        smaller = search.resized(objectives.Maximin, matrix, *size, Budget(1e9), rng)
        assert pdist(smaller).min() == max(pdist(cut).min() for cut in cuts)
