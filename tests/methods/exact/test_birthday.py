"""The search that makes a Latin hypercube exactly orthogonal."""

import numpy as np
import pytest
from support import is_orthogonal_latin, latin

from spacefill.methods.exact.birthday import orthogonalised
from spacefill.search.budget import Budget


@pytest.mark.parametrize(("n", "p"), [(15, 4), (40, 5), (201, 6)])
def test_the_search_makes_a_random_design_orthogonal(n, p, rng):
    start = latin(n, p)
    matrix = orthogonalised(start, Budget(2e7), rng)
    assert is_orthogonal_latin(matrix)
    assert np.corrcoef(start.ravel(), matrix.ravel())[0, 1] > 0.7


def test_the_search_gives_up_where_there_is_nothing_to_find(rng):
    assert orthogonalised(latin(5, 4), Budget(1e5), rng) is None
