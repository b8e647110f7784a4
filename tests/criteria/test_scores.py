"""Each criterion against a plain second implementation, and against published values."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from scipy.stats import qmc
from support import latin

import spacefill
from spacefill import criteria
from spacefill.criteria import distances, prediction


def discrepancy(x, constant, solo, pair):
    pairs = np.mean([np.prod(pair(a, b)) for a in x for b in x])
    return constant ** x.shape[1] - 2 * np.mean([np.prod(solo(a)) for a in x]) + pairs


def plain_cd2(x):
    return discrepancy(
        x - 0.5,
        13 / 12,
        lambda a: 1 + abs(a) / 2 - a**2 / 2,
        lambda a, b: 1 + (abs(a) + abs(b) - abs(a - b)) / 2,
    )


def plain_scores(matrix, levels):
    n, p = matrix.shape
    x, pairs = (matrix + 0.5) / levels, list(itertools.combinations(range(n), 2))
    l1 = np.array([abs(matrix[i] - matrix[j]).sum() for i, j in pairs], float)
    l2 = np.array([((matrix[i] - matrix[j]) ** 2).sum() for i, j in pairs], float)
    rho = np.corrcoef(matrix.T)
    off = abs(rho[np.triu_indices(p, 1)])
    gauss = np.exp(-5 * ((x[:, None] - x) ** 2).sum(axis=2)) + 1e-6 * np.eye(n)
    inverse, ones = np.linalg.inv(gauss), np.ones(n)
    squares = ((prediction.cube_sample(p)[:, None] - x) ** 2).sum(axis=2)
    variances = [
        1 - r @ inverse @ r + (1 - r @ inverse @ ones) ** 2 / inverse.sum()
        for r in np.exp(-5 * squares)
    ]
    with np.errstate(divide="ignore"):
        return {
            "min_l1": l1.min(),
            "min_l1_pairs": (l1 == l1.min()).sum(),
            "min_l2sq": l2.min(),
            "min_l2sq_pairs": (l2 == l2.min()).sum(),
            "l1_efficiency": l1.min() / (l1.sum() // len(pairs)),
            "l2_efficiency": math.sqrt(l2.min() / (l2.sum() // len(pairs))),
            "min_dist": math.sqrt(l2.min()) / levels,
            "phi_p_l1": (l1**-15).sum() ** (1 / 15),
            "phi_p_l2": (l2**-7.5).sum() ** (1 / 15),
            "audze_eglais": (1 / l2).sum(),
            "maxpro": np.mean([1 / np.prod((x[i] - x[j]) ** 2) for i, j in pairs]) ** (1 / p),
            "cd2": plain_cd2(x),
            "wd2": discrepancy(
                x,
                4 / 3,
                lambda a: np.full(p, 4 / 3),
                lambda a, b: 1.5 - abs(a - b) * (1 - abs(a - b)),
            ),
            "md2": discrepancy(
                x - 0.5,
                19 / 12,
                lambda a: 5 / 3 - abs(a) / 4 - a**2 / 4,
                lambda a, b: 15 / 8 - (abs(a) + abs(b) + 3 * abs(a - b)) / 4 + (a - b) ** 2 / 2,
            ),
            "uniform_projection": np.mean(
                [plain_cd2(x[:, two]) for two in itertools.combinations(range(p), 2)]
            ),
            "ml2": discrepancy(
                matrix / (levels - 1),
                4 / 3,
                lambda a: (3 - a**2) / 2,
                lambda a, b: 2 - np.maximum(a, b),
            ),
            "rho_max": off.max(),
            "rho_ave": off.mean(),
            "rho_sq": (off**2).mean(),
            "cond": np.linalg.cond(rho),
            "det_r": np.linalg.det(rho) ** (1 / p),
            "gp_logdet": np.linalg.slogdet(gauss)[1],
            "gp_cond": np.linalg.cond(gauss),
            "minimax": ((1 / squares**p).mean(axis=1) ** (-1 / (2 * p))).max(),
            "gp_max_variance": max(variances),
        }


@given(
    st.sampled_from([(12, 12), (12, 4), (15, 15), (18, 3)]), st.integers(2, 6), st.integers(0, 99)
)
def test_scores_equal_plain_formulas(size, p, seed):
    n, levels = size
    matrix = latin(n, p, seed, levels)
    scores = spacefill.score(matrix)
    assert scores.keys() | {"psi_p", "covering_radius"} == criteria.CRITERIA.keys()
    for name in ("psi_p", "covering_radius"):
        scores.pop(name, None)
    assert scores == pytest.approx(plain_scores(matrix, levels), rel=1e-6)


def test_psi_p_is_one_on_the_diagonal_and_half_rho_sq_when_equidistant():
    assert spacefill.score(np.tile(np.arange(9)[:, None], 4))["psi_p"] == pytest.approx(1)
    scores = spacefill.generate(8, 8, "williams-modified").scores
    assert scores["psi_p"] == pytest.approx(scores["rho_sq"] / 2)


def test_the_example_in_scipys_manual():
    points = (np.array([[1, 3], [2, 6], [3, 2], [4, 5], [5, 1], [6, 4]]) - 0.5) / 6
    assert spacefill.score(points)["cd2"] == pytest.approx(0.008142039609053464)


def test_points_off_a_grid_are_scored_as_they_are(rng):
    points = rng.random((9, 3))
    scores = spacefill.score(points)
    assert scores["cd2"] == qmc.discrepancy(points)
    assert "min_l2sq" not in scores


@pytest.mark.parametrize(
    "code",
    [
        lambda m: m + 1,
        lambda m: m - 3.5,
        lambda m: (m + 0.5) / 8,
        lambda m: m / 7,
        lambda m: 300 + 12.5 * m,
        lambda m: 10.0**m,
    ],
)
def test_any_coding_of_levels_scores_alike(code):
    assert spacefill.score(code(latin(8, 3))) == spacefill.score(latin(8, 3))


def test_undefined_scores_are_absent():
    one_run, one_factor = spacefill.score([[0, 0]]).keys(), spacefill.score(latin(5, 1)).keys()
    assert one_run & {"cd2", "min_l1", "min_dist", "maxpro", "rho_max"} == {"cd2"}
    assert one_factor & {"cd2", "rho_max", "uniform_projection"} == {"cd2"}


def test_maxpro_neither_underflows_nor_overflows_with_many_factors():
    assert spacefill.score(np.tile([[0], [1], [2]], 1000))["maxpro"] == pytest.approx(9, rel=1e-3)


def test_memory_has_no_factor_of_p():
    matrix = latin(200, 150)
    spacefill.score(matrix[:, :2])
    tracemalloc.start()
    spacefill.score(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 200 * 200 * 150 / 4


@pytest.mark.parametrize("bad", [[], [1, 2], [[1, 2], [3]], [["a", "b"]], [[0, np.nan], [1, 0]]])
def test_what_is_no_design_is_refused(bad):
    with pytest.raises(ValueError, match=r"design must|not a finite"):
        spacefill.score(bad)


def test_a_grid_that_fills_only_part_of_the_cube_is_not_stretched():
    shrunk = 0.45 + latin(8, 3) / 80
    assert spacefill.score(shrunk)["cd2"] == qmc.discrepancy(shrunk)
    assert spacefill.score(shrunk, coding="units") == spacefill.score(latin(8, 3))
    ends = latin(8, 3) / 7
    assert spacefill.score(ends, coding="points")["cd2"] == qmc.discrepancy(ends)


@pytest.mark.parametrize("p", [1, 2, 3])
def test_the_covering_radius_against_a_fine_grid(p, rng):
    side = {1: 10_001, 2: 301, 3: 61}[p]
    grid = np.indices([side] * p).reshape(p, -1).T / (side - 1)
    lattice = np.indices([3] * p).reshape(p, -1).T / 2
    for points in (rng.random((1, p)), rng.random((9, p)).round(1), lattice, lattice[[0, 0, -1]]):
        sampled = KDTree(points).query(grid)[0].max()
        exact = criteria.late_scores(points)["covering_radius"]
        assert sampled - 1e-12 <= exact <= sampled + p**0.5 / (side - 1) / 2


def test_scores_do_not_depend_on_the_blocks_that_pairs_are_taken_in(monkeypatch):
    matrix = latin(30, 3)
    in_one_block = spacefill.score(matrix)
    monkeypatch.setattr(distances, "_PAIRS_IN_A_BLOCK", 100)
    assert spacefill.score(matrix) == pytest.approx(in_one_block)
