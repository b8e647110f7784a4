"""Latin hypercubes derived from those of a nearby size."""

import pytest
from support import latin

from spacefill import algebra, search
from spacefill.search import objectives
from spacefill.search.budget import Budget


@pytest.mark.parametrize(("n", "p"), [(9, 3), (13, 4), (11, 2), (12, 6)])
def test_resizing_gives_a_latin_hypercube(n, p, rng):
    matrix = search.resized(objectives.Maximin, latin(11, 4), n, p, Budget(1e5), rng)
    assert matrix.shape == (n, p)
    assert algebra.is_balanced(matrix, n)
