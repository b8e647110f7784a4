"""Word-length patterns, and designs of minimum aberration."""

import itertools

import pytest
from support import latin

from spacefill import algebra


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
        algebra.word_length_pattern(design)
        for design in sorted(designs, key=algebra.coincidence_moments)
    ] == sorted(map(algebra.word_length_pattern, designs))


def test_minimum_aberration_of_example_2_of_xiao_and_xu():
    assert algebra.word_length_pattern(algebra.minimum_aberration(32, 8))[:4] == [0, 0, 0, 3]


@pytest.mark.parametrize("p", range(5, 14))
def test_minimum_aberration_equals_enumeration_in_16_runs(p):
    saturated = algebra.rao_hamming(2, 4)
    added = itertools.combinations(range(4, 15), p - 4)
    best = min(
        (saturated[:, [0, 1, 2, 3, *some]] for some in added),
        key=lambda design: algebra.coincidence_moments(design, p),
    )
    assert algebra.word_length_pattern(
        algebra.minimum_aberration(16, p)
    ) == algebra.word_length_pattern(best)


def test_64_factors_in_128_runs_have_resolution_4():
    assert algebra.has_strength(algebra.minimum_aberration(128, 64), 3)


def test_moments_are_sums_over_all_pairs_of_runs():
    matrix = latin(12, 4, levels=3)
    agreements = [(a == b).sum() for a, b in itertools.combinations(matrix, 2)]
    sums = tuple(sum(count**power for count in agreements) for power in (1, 2, 3))
    assert algebra.coincidence_moments(matrix, 3) == sums
