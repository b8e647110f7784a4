"""The checkers of balance, strength, stratification and orthogonality."""

import itertools

import numpy as np
import pytest

from spacefill import algebra


def test_checkers_refuse_near_misses():
    array = algebra.rao_hamming(4, 2)
    assert algebra.has_strength(array, 2)
    assert algebra.is_orthogonal(array)
    assert not algebra.has_strength(array, 3)
    array[[0, 5], 0] = array[[5, 0], 0]
    assert algebra.is_balanced(array, 4)
    assert not algebra.has_strength(array, 2)
    assert not algebra.is_orthogonal(array)


def test_stratification_is_checked_both_ways_round():
    a, b, c = algebra.full_factorial(2, 3).T
    one_way = np.column_stack([2 * a + b, 2 * c + a])
    for columns in (one_way, one_way[:, ::-1]):
        assert algebra.is_stratified(columns, 4, (2, 2))
        assert not algebra.is_stratified(columns, 4, (4, 2))


def test_strength_with_mixed_levels():
    mixed = np.array(list(itertools.product(range(2), range(3), range(4))))
    assert algebra.has_strength(mixed, 3)
    assert algebra.word_length_pattern(mixed) == [0, 0, 0]
    assert not algebra.has_strength(np.column_stack([mixed, mixed[:, 2] // 2]), 2)


@pytest.mark.parametrize("pair", list(itertools.combinations(range(3), 2)))
def test_one_correlated_pair_is_enough_to_fail(pair):
    array = algebra.full_factorial(2, 3)
    array[:, pair[1]] = array[:, pair[0]]
    assert not algebra.is_orthogonal(array)
    assert not algebra.has_strength(array, 2)
