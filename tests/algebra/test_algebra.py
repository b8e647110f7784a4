import itertools
from collections import Counter

import numpy as np
import pytest
from support import latin

from spacefill import algebra
from spacefill.algebra.difference_schemes import addition, difference_scheme
from spacefill.algebra.orthogonal_arrays import widest_array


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


def test_hadamard_matrices_of_every_order_up_to_200():
    for order in (1, 2, *range(4, 201, 4)):
        matrix = algebra.hadamard_matrix(order)
        assert (matrix.T @ matrix == order * np.eye(order)).all()
        assert (abs(matrix) == 1).all()
        assert (matrix[:, 0] == 1).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: algebra.galois_field(6), "cannot exist"),
        (lambda: algebra.hadamard_matrix(10), "cannot exist"),
        (lambda: algebra.hadamard_matrix(668), "no construction known here"),
        (lambda: algebra.full_factorial(10, 9), "past the limit"),
        (lambda: algebra.is_balanced([[0], [1]], 0), "levels must be at least 1"),
        (lambda: algebra.is_balanced([[0], [1]], "2"), "levels must be a whole number"),
        (lambda: algebra.is_balanced([[0, 1], [1, 0]], [2, 2, 2]), "3 numbers, for 2 factors"),
        (lambda: algebra.is_balanced([[0, 1], [1]], 2), "array of whole numbers"),
        (lambda: algebra.is_stratified([[0, 1], [1, 0]], 2, [0, 2]), "grid must be at least 1"),
        (lambda: algebra.is_stratified([[0, 1], [1, 0]], 2, []), "at least one side"),
        (lambda: algebra.has_strength([[0, 1], [1, 0]], 0), "strength must be at least 1"),
        (lambda: algebra.word_length_pattern([0.5, 1]), "array of whole numbers"),
        (lambda: algebra.coincidence_moments("ab"), "array of whole numbers"),
    ],
)
def test_what_is_not_built_says_why(make, message):
    with pytest.raises(ValueError, match=message):
        make()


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


def test_word_lengths_equal_the_sum_of_squared_contrasts():
    matrix = latin(12, 5, levels=2)
    signs = 2 * matrix - 1
    plain = [
        sum(signs[:, word].prod(axis=1).mean() ** 2 for word in itertools.combinations(range(5), j))
        for j in range(1, 6)
    ]
    assert [float(a) for a in algebra.word_length_pattern(matrix)] == pytest.approx(plain)


def test_moments_order_designs_as_word_lengths_do():
    designs = [latin(12, 4, seed, 3) for seed in range(12)]
    assert [
        algebra.word_length_pattern(it) for it in sorted(designs, key=algebra.coincidence_moments)
    ] == sorted(map(algebra.word_length_pattern, designs))


def test_minimum_aberration_of_example_2_of_xiao_and_xu():
    assert algebra.word_length_pattern(algebra.minimum_aberration(32, 8))[:4] == [0, 0, 0, 3]


@pytest.mark.parametrize("p", range(5, 14))
def test_minimum_aberration_equals_enumeration_in_16_runs(p):
    saturated = algebra.rao_hamming(2, 4)
    added = itertools.combinations(range(4, 15), p - 4)
    best = min(
        (saturated[:, [0, 1, 2, 3, *some]] for some in added),
        key=lambda it: algebra.coincidence_moments(it, p),
    )
    assert algebra.word_length_pattern(
        algebra.minimum_aberration(16, p)
    ) == algebra.word_length_pattern(best)


def test_64_factors_in_128_runs_have_resolution_4():
    assert algebra.has_strength(algebra.minimum_aberration(128, 64), 3)
