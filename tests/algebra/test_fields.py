"""Finite fields."""

import numpy as np
import pytest

from spacefill import algebra


@pytest.mark.parametrize("s", [2, 3, 4, 7, 8, 9, 16, 25, 27])
def test_field_axioms(s):
    add, times = algebra.galois_field(s)
    a, b, c = np.indices((s, s, s))
    assert (times[a, add[b, c]] == add[times[a, b], times[a, c]]).all()
    for table in (add, times):
        assert (table == table.T).all()
        assert (table[a, table[b, c]] == table[table[a, b], c]).all()
    assert (np.sort(add) == np.arange(s)).all()
    assert (np.sort(times[1:]) == np.arange(s)).all()
