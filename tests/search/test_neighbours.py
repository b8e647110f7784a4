"""The list of close pairs."""

import numpy as np
import pytest
from scipy.spatial import KDTree
from support import latin

from spacefill.search.neighbours import close_pairs


@pytest.mark.parametrize(("p", "reach"), [(1, 3.5), (3, 60.5), (7, 400.5)])
def test_close_pairs_are_those_that_a_tree_finds(p, reach):
    matrix = latin(300, p)
    matrix = matrix[np.argsort(matrix[:, 0])]
    for window in (None, int(reach) + 1):
        found = {(b, a) for a, b in close_pairs(matrix, reach, window).tolist()}
        assert found == KDTree(matrix).query_pairs(reach)
