"""The search that made the stored base designs."""

import pytest
from support import rho

from spacefill import algebra
from spacefill.methods.nguyen_lin.foldover import foldover
from tools import base_search


def test_the_search_for_base_designs(rng):
    orthogonal = base_search.orthogonal_latin_hypercube(9, 5, rng)
    assert orthogonal.shape == (9, 5)
    assert algebra.is_orthogonal(orthogonal)
    assert rho(base_search.widened(foldover(8), 6, 1)) == pytest.approx(1 / 42)
