"""Hadamard matrices."""

import numpy as np

from spacefill import algebra


def test_hadamard_matrices_of_every_order_up_to_200():
    for order in (1, 2, *range(4, 201, 4)):
        matrix = algebra.hadamard_matrix(order)
        assert (matrix.T @ matrix == order * np.eye(order)).all()
        assert (abs(matrix) == 1).all()
        assert (matrix[:, 0] == 1).all()
