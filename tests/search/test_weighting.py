"""The search that weights the pairs that fall short."""

from scipy.spatial.distance import pdist
from support import latin

from spacefill.search import objectives, weighting
from spacefill.search.budget import Budget


def test_weighting_reaches_a_known_optimum(rng):
    matrix = weighting.raise_least_distance(objectives.Maximin, latin(10, 4), 10, Budget(5e6), rng)
    assert pdist(matrix, "sqeuclidean").min() == 50
