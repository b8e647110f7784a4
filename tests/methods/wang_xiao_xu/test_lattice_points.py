"""The theorems of Wang, Xiao and Xu, at sizes that they do not print."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from support import least_l1, rho

from spacefill import criteria
from spacefill.methods.wang_xiao_xu import lattice_points as lattice

PRIMES = st.sampled_from([101, 103, 107, 109, 113, 127, 131])


@given(PRIMES, st.integers(0, 100))
def test_theorems_1_5_and_6(n, b):
    design, mean = lattice.shifted(n, b, lattice.williams), (n * n - 1) // 3
    f = (lattice.williams(b, n) - (n - 1) / 2) ** 2 - (n * n - 1) / 12
    i, k = np.triu_indices(n, 1)
    assert (
        pdist(design, "cityblock") == mean + np.select([k == n - 1, i + k + 2 == n], [f, -2 * f])
    ).all()
    assert rho(design, "rho_ave") < 2 / (n - 2)
    assert (
        rho(lattice.shifted(n, b, lattice.williams, n - 1), "rho_ave") < 5 * (n + 1) / (n - 2) ** 2
    )


@given(PRIMES)
def test_theorems_2_and_3(n):
    b, mean = lattice.closed_form_shift(n), (n * n - 1) / 3
    distance = least_l1(lattice.shifted(n, b, lattice.williams))
    assert (
        mean - 2 / 3 * mean**0.5 <= distance == least_l1(lattice.algorithm_1(n, lattice.williams))
    )
    assert least_l1(lattice.shifted(n, b, lattice.williams, n - 1)) >= mean - 2 + mean**0.5 / 3 - (
        n - 1
    )


@given(PRIMES)
def test_theorems_4_and_7(n):
    m = n // 2
    assert set(pdist(lattice.modified_williams(m), "cityblock")) == {(m + 1) * m / 3}
    assert least_l1(lattice.modified_williams(m, zero_row=True)) == (m + 1) * m / 3
    assert rho(lattice.modified_williams(m), "rho_ave") < 2 / (m - 1)


@given(PRIMES, st.integers(0, 9), st.integers(0, 9))
def test_theorem_9(n, rows, columns):
    def efficiency(matrix):
        return least_l1(matrix) / criteria.distance_bound("min_l1", *matrix.shape, len(matrix))

    b, p = lattice.closed_form_shift(n), n - 1 - columns
    parent, part = (lattice.shifted(n, b, lattice.williams, runs) for runs in (n, n - rows))
    assert efficiency(part[:, :p]) >= efficiency(parent) - 3 * rows / (n - rows) - 3 * columns / p


@pytest.mark.parametrize("leave_one_out", [False, True])
@pytest.mark.parametrize("n", [33, 36, 40])
def test_algorithm_1_equals_trying_every_shift(n, leave_one_out):
    every = (lattice.shifted(n, b, lattice.williams, n - leave_one_out) for b in range(n))
    assert least_l1(lattice.algorithm_1(n, lattice.williams, leave_one_out=leave_one_out)) == max(
        map(least_l1, every)
    )
