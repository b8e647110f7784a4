"""Sliced Latin hypercubes."""

import numpy as np

from spacefill import algebra, generate


def test_each_slice_is_latin():
    matrix = generate(12, 3, "sliced", slices=3).matrix
    assert algebra.is_balanced(matrix, 12)
    assert all(algebra.is_balanced(part // 3, 4) for part in np.split(matrix, 3))
