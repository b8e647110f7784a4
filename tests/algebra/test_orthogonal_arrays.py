"""Orthogonal arrays, and the difference schemes that they are built from."""

import itertools
from collections import Counter

import numpy as np
import pytest

from spacefill import algebra
from spacefill.algebra.difference_schemes import addition, difference_scheme
from spacefill.algebra.orthogonal_arrays import widest_array


def counts_evenly(array, s):
    return all(
        len(seen := Counter(map(tuple, array[:, two]))) == s * s and len(set(seen.values())) == 1
        for two in itertools.combinations(range(array.shape[1]), 2)
    )


@pytest.mark.parametrize(("s", "k"), [(3, 2), (3, 3), (4, 2), (4, 3), (5, 2), (8, 2), (9, 2)])
def test_the_two_series_have_their_widths_and_strength(s, k):
    saturated = (s**k - 1) // (s - 1)
    for array, shape in (
        (algebra.rao_hamming(s, k), (s**k, saturated)),
        (algebra.addelman_kempthorne(s, k), (2 * s**k, 2 * saturated - 1)),
    ):
        assert array.shape == shape
        assert counts_evenly(array, s)


def test_every_advertised_array_is_built():
    for n, s in itertools.product(range(2, 110), range(2, 11)):
        if width := widest_array(n, s):
            array = algebra.orthogonal_array(n, s)
            assert array.shape == (n, width)
            assert algebra.has_strength(array, 2)


@pytest.mark.parametrize(
    ("n", "s", "width"),
    [(36, 3, 13), (48, 4, 13), (80, 4, 11), (108, 3, 49), (75, 5, 9), (144, 12, 4), (236, 2, 115)],
)
def test_recursive_arrays_are_wide_and_repeat_no_run(n, s, width):
    array = algebra.orthogonal_array(n, s)
    assert array.shape == (n, width)
    assert counts_evenly(array[:, :25], s)
    assert algebra.has_strength(array, 2)
    assert len(np.unique(array, axis=0)) == n


@pytest.mark.parametrize("s", [3, 4, 5, 6])
def test_the_differences_of_a_schemes_columns_are_balanced(s):
    minus = np.argsort(addition(s), axis=1)
    for rows in range(s, 73, s):
        scheme = difference_scheme(rows, s).build()
        assert scheme.shape == (rows, difference_scheme(rows, s).width)
        for a, b in itertools.combinations(scheme.T, 2):
            assert np.bincount(minus[a, b]).tolist() == [rows // s] * s
