"""The theorems and the printed values of Xiao and Xu."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from support import latin, least_l1

from spacefill import algebra, generate, search
from spacefill._utils.arrays import expand_levels
from spacefill.methods.xiao_xu.level_expansion import nearly_orthogonal_array


@given(st.sampled_from([(24, 2, 3), (36, 3, 4), (40, 5, 2)]), st.integers(0, 99))
def test_lemma_1(size, seed):
    n, s, m = size
    coarse = latin(n, 6, seed, s)
    fine = pdist(expand_levels(coarse, m * s, np.random.default_rng(seed)), "cityblock")
    d, h = pdist(coarse, "cityblock"), 6 * pdist(coarse, "hamming")
    assert (m * d - (m - 1) * h <= fine + 1e-9).all()
    assert (fine <= m * d + (m - 1) * 6).all()


def test_theorem_1(rng):
    n, s, m, k = 18, 3, 3, 4
    coarse = latin(n, k, levels=s)
    d, h = pdist(coarse, "cityblock"), k * pdist(coarse, "hamming")
    fine = np.array([pdist(expand_levels(coarse, m * s, rng), "cityblock") for _ in range(4000)])
    gamma, scale = (
        n * (m * m - 1) / (3 * m * (n - s)),
        (m * m - 1) / (18 * m * m * (n - s) ** 2),
    )
    c0 = k * n * (m * m * n + 2 * n - 3 * m * m * s) * scale
    c1 = (2 * n * n * (m * m - 1) - 3 * m * m * s * (n - s)) * scale
    assert fine.mean(axis=0) == pytest.approx(m * d + (k - h) * gamma, abs=0.15)
    assert fine.var(axis=0).mean() == pytest.approx((c0 + c1 * h).mean(), rel=0.03)


@pytest.mark.parametrize(
    ("n", "p", "s", "printed"), [(27, 9, 3, 72), (32, 20, 2, 205), (54, 5, 3, 54)]
)
def test_table_2_within_2_percent_and_on_an_orthogonal_array(n, p, s, printed):
    design = generate(n, p, "mdle")
    assert design.scores["min_l1"] >= 0.98 * printed
    assert algebra.has_strength(design.matrix * s // n, 2)


def test_each_criterion_wins_by_its_own_measure():
    scores = {
        name: generate(27, 5, "mdle", criterion=name).scores
        for name in ("min_l1", "min_l2sq", "cd2")
    }
    assert scores["cd2"]["cd2"] < scores["min_l1"]["cd2"]
    assert scores["min_l2sq"]["min_l2sq"] > scores["min_l1"]["min_l2sq"]
    assert scores["min_l1"]["min_l1"] > scores["cd2"]["min_l1"]


def test_two_phases_start_from_the_array_asked_for():
    assert algebra.has_strength(generate(64, 5, "mdle", phases=[4, 16], effort=0.1).matrix // 16, 2)


def test_mixed_levels_from_the_users_array():
    array = np.tile(list(itertools.product(range(2), range(3), range(2))), (2, 1))
    design = generate(24, 3, "mdle", levels=[4, 6, 8], start=array, effort=0.3)
    assert design.levels == (4, 6, 8)
    assert algebra.is_balanced(design.matrix, design.levels)
    assert algebra.has_strength(design.matrix // [2, 2, 4], 3)


def test_level_permutation_only_relabels():
    array = algebra.rao_hamming(5, 2)
    design = generate(25, 6, "level-permutation", start=array)
    assert (pdist(design.matrix, "hamming") == pdist(array, "hamming")).all()
    assert least_l1(design.matrix) > least_l1(array)


def test_nearly_orthogonal_arrays_reach_the_least_a2(rng):
    assert algebra.has_strength(nearly_orthogonal_array(12, 7, 2, search.Budget(2e5), rng), 2)
    # With 10 runs, any two columns have an inner product of at least 2.
    pattern = algebra.word_length_pattern(
        nearly_orthogonal_array(10, 5, 2, search.Budget(1e5), rng)
    )
    assert float(pattern[1]) == pytest.approx(math.comb(5, 2) * (2 / 10) ** 2)


def test_omlhd_reaches_the_printed_psi_p():
    assert 2 * generate(27, 9, "omlhd").scores["psi_p"] <= 0.025


def test_ole_reaches_the_printed_distance():
    assert generate(81, 40, "ole", effort=0.05).scores["min_l1"] >= 0.99 * 962


def test_level_permutation_starts_from_the_papers_array():
    design = generate(48, 13, "level-permutation", effort=0.3)
    assert (design.levels, design.scores["min_l1"]) == (4, 12)
    assert algebra.has_strength(design.matrix, 2)
