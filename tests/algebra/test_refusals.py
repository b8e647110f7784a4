"""Bad arguments, and objects that cannot be built."""

import pytest

from spacefill import algebra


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
