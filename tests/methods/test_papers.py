"""The papers' printed values, and their theorems at sizes that they do not print."""

import itertools
import math
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist, squareform
from support import latin

from spacefill import algebra, criteria, generate, search
from spacefill._utils.arrays import expand_levels
from spacefill._utils.paths import PAPER_TABLES
from spacefill.methods.joseph_gul_ba import gradients
from spacefill.methods.li_liu_yang import orthogonal_strong_arrays as strong_arrays
from spacefill.methods.nguyen_lin.exchange import exchange_until_settled
from spacefill.methods.nguyen_lin.foldover import foldover
from spacefill.methods.registry import METHODS
from spacefill.methods.wang_xiao_xu import lattice_points as lattice
from spacefill.methods.xiao_xu.level_expansion import nearly_orthogonal_array
from spacefill.publish.reproduction import closed_form_tables
from spacefill.store import gate
from tools import base_search

PRIMES = st.sampled_from([101, 103, 107, 109, 113, 127, 131])


def least_l1(matrix):
    return pdist(matrix, "cityblock").min()


def rho(matrix, name="rho_max"):
    return criteria.correlation_scores(matrix)[name]


class TestWangXiaoXu:
    def test_table_1(self):
        for transform, printed in (
            (lattice.unchanged, [30, 34, 30, 32, 31, 30, 31, 32, 30, 34, 30]),
            (lattice.williams, [10, 39, 31, 31, 39, 10, 28, 34, 30, 34, 28]),
        ):
            assert [least_l1(lattice.shifted(11, b, transform)) for b in range(11)] == printed

    def test_tables_2_to_8_and_section_5(self):
        """`docs/papers.md` accounts for the columns that are left out."""
        every = ["LP", "WT", "Gil", "Gol"]
        exact = (
            every,
            every,
            ["MWT", "Gil", "Gol"],
            every[1:],
            every,
            ["MWT", "Gil"],
            ["efficiency"],
        )
        for table, names in zip(closed_form_tables(), exact, strict=True):
            cells = [row[table.header.index(name)] for row in table.rows for name in names]
            assert [cell.text for cell in cells if cell.bold or "none" in cell.text] == [], (
                table.caption
            )

    @pytest.mark.parametrize(
        ("n", "p", "method", "distance"),
        [
            (11, 10, "williams", 39),
            (10, 10, "williams", 36),
            (13, 12, "glp", 54),
            (15, 8, "glp", 32),
            (12, 11, "williams-modified", 44),
            (512, 400, "williams", 65160),
            (18, 18, "costas", 106),
        ],
    )
    def test_recipes(self, n, p, method, distance):
        assert least_l1(generate(n, p, method).matrix) == distance

    @pytest.mark.parametrize(("method", "column"), [("glp", "LP"), ("williams", "WT")])
    def test_the_recipes_give_the_better_of_tables_2_and_3(self, method, column):
        printed = defaultdict(list)
        for table, left_out in ((2, 0), (3, 1)):
            for row in pd.read_csv(PAPER_TABLES / f"wang-xiao-xu-{table}.csv").to_dict("records"):
                printed[row["N"] - left_out, row["p"]].append(row[column])
        found = {size: least_l1(generate(*size, method).matrix) for size in printed}
        assert found == {size: max(distances) for size, distances in printed.items()}

    def test_leaving_one_out_can_win_at_larger_sizes(self):
        assert least_l1(generate(104, 48, "williams").matrix) >= 1500

    @given(PRIMES, st.integers(0, 100))
    def test_theorems_1_5_and_6(self, n, b):
        design, mean = lattice.shifted(n, b, lattice.williams), (n * n - 1) // 3
        f = (lattice.williams(b, n) - (n - 1) / 2) ** 2 - (n * n - 1) / 12
        i, k = np.triu_indices(n, 1)
        assert (
            pdist(design, "cityblock")
            == mean + np.select([k == n - 1, i + k + 2 == n], [f, -2 * f])
        ).all()
        assert rho(design, "rho_ave") < 2 / (n - 2)
        assert (
            rho(lattice.shifted(n, b, lattice.williams, n - 1), "rho_ave")
            < 5 * (n + 1) / (n - 2) ** 2
        )

    @given(PRIMES)
    def test_theorems_2_and_3(self, n):
        b, mean = lattice.closed_form_shift(n), (n * n - 1) / 3
        distance = least_l1(lattice.shifted(n, b, lattice.williams))
        assert (
            mean - 2 / 3 * mean**0.5
            <= distance
            == least_l1(lattice.algorithm_1(n, lattice.williams))
        )
        assert least_l1(
            lattice.shifted(n, b, lattice.williams, n - 1)
        ) >= mean - 2 + mean**0.5 / 3 - (n - 1)

    @given(PRIMES)
    def test_theorems_4_and_7(self, n):
        m = n // 2
        assert set(pdist(lattice.modified_williams(m), "cityblock")) == {(m + 1) * m / 3}
        assert least_l1(lattice.modified_williams(m, zero_row=True)) == (m + 1) * m / 3
        assert rho(lattice.modified_williams(m), "rho_ave") < 2 / (m - 1)

    @given(PRIMES, st.integers(0, 9), st.integers(0, 9))
    def test_theorem_9(self, n, rows, columns):
        def efficiency(matrix):
            return least_l1(matrix) / criteria.distance_bound("min_l1", *matrix.shape, len(matrix))

        b, p = lattice.closed_form_shift(n), n - 1 - columns
        parent, part = (lattice.shifted(n, b, lattice.williams, runs) for runs in (n, n - rows))
        assert (
            efficiency(part[:, :p]) >= efficiency(parent) - 3 * rows / (n - rows) - 3 * columns / p
        )

    @pytest.mark.parametrize("leave_one_out", [False, True])
    @pytest.mark.parametrize("n", [33, 36, 40])
    def test_algorithm_1_equals_trying_every_shift(self, n, leave_one_out):
        every = (lattice.shifted(n, b, lattice.williams, n - leave_one_out) for b in range(n))
        assert least_l1(
            lattice.algorithm_1(n, lattice.williams, leave_one_out=leave_one_out)
        ) == max(map(least_l1, every))


class TestXiaoXu:
    @given(st.sampled_from([(24, 2, 3), (36, 3, 4), (40, 5, 2)]), st.integers(0, 99))
    def test_lemma_1(self, size, seed):
        n, s, m = size
        coarse = latin(n, 6, seed, s)
        fine = pdist(expand_levels(coarse, m * s, np.random.default_rng(seed)), "cityblock")
        d, h = pdist(coarse, "cityblock"), 6 * pdist(coarse, "hamming")
        assert (m * d - (m - 1) * h <= fine + 1e-9).all()
        assert (fine <= m * d + (m - 1) * 6).all()

    def test_theorem_1(self, rng):
        n, s, m, k = 18, 3, 3, 4
        coarse = latin(n, k, levels=s)
        d, h = pdist(coarse, "cityblock"), k * pdist(coarse, "hamming")
        fine = np.array(
            [pdist(expand_levels(coarse, m * s, rng), "cityblock") for _ in range(4000)]
        )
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
    def test_table_2_within_2_percent_and_on_an_orthogonal_array(self, n, p, s, printed):
        design = generate(n, p, "mdle")
        assert design.scores["min_l1"] >= 0.98 * printed
        assert algebra.has_strength(design.matrix * s // n, 2)

    def test_each_criterion_wins_by_its_own_measure(self):
        scores = {
            name: generate(27, 5, "mdle", criterion=name).scores
            for name in ("min_l1", "min_l2sq", "cd2")
        }
        assert scores["cd2"]["cd2"] < scores["min_l1"]["cd2"]
        assert scores["min_l2sq"]["min_l2sq"] > scores["min_l1"]["min_l2sq"]
        assert scores["min_l1"]["min_l1"] > scores["cd2"]["min_l1"]

    def test_two_phases_start_from_the_array_asked_for(self):
        assert algebra.has_strength(
            generate(64, 5, "mdle", phases=[4, 16], effort=0.1).matrix // 16, 2
        )

    def test_mixed_levels_from_the_users_array(self):
        array = np.tile(list(itertools.product(range(2), range(3), range(2))), (2, 1))
        design = generate(24, 3, "mdle", levels=[4, 6, 8], start=array, effort=0.3)
        assert design.levels == (4, 6, 8)
        assert algebra.is_balanced(design.matrix, design.levels)
        assert algebra.has_strength(design.matrix // [2, 2, 4], 3)

    def test_level_permutation_only_relabels(self):
        array = algebra.rao_hamming(5, 2)
        design = generate(25, 6, "level-permutation", start=array)
        assert (pdist(design.matrix, "hamming") == pdist(array, "hamming")).all()
        assert least_l1(design.matrix) > least_l1(array)

    def test_nearly_orthogonal_arrays_reach_the_least_a2(self, rng):
        assert algebra.has_strength(nearly_orthogonal_array(12, 7, 2, search.Budget(2e5), rng), 2)
        # With 10 runs, any two columns have an inner product of at least 2.
        pattern = algebra.word_length_pattern(
            nearly_orthogonal_array(10, 5, 2, search.Budget(1e5), rng)
        )
        assert float(pattern[1]) == pytest.approx(math.comb(5, 2) * (2 / 10) ** 2)

    def test_omlhd_reaches_the_printed_psi_p(self):
        assert 2 * generate(27, 9, "omlhd").scores["psi_p"] <= 0.025

    def test_ole_reaches_the_printed_distance(self):
        assert generate(81, 40, "ole", effort=0.05).scores["min_l1"] >= 0.99 * 962

    def test_level_permutation_starts_from_the_papers_array(self):
        design = generate(48, 13, "level-permutation", effort=0.3)
        assert (design.levels, design.scores["min_l1"]) == (4, 12)
        assert algebra.has_strength(design.matrix, 2)


class TestNguyenLin:
    def test_the_printed_17_by_8_design(self):
        centred = foldover(17).T - 8
        assert centred[2].tolist() == [3, -4, -1, 2, 7, -8, -5, 6, 0, -3, 4, 1, -2, -7, 8, 5, -6]
        assert centred[5].tolist() == [6, -5, -8, 7, -2, 1, 4, -3, 0, -6, 5, 8, -7, 2, -1, -4, 3]
        added = [1, -3, 2, -1, -5, 3, -4, 8, -2, 7, -8, -6, 6, -7, 4, 0, 5]
        assert np.flatnonzero(centred @ added).tolist() == [5]

    def test_foldovers(self):
        assert algebra.is_orthogonal(generate(1025, 512, "olh-foldover").matrix)
        assert rho(foldover(19)) == pytest.approx(0.00351, abs=5e-6)
        assert rho(foldover(18)) == pytest.approx(0.00103, abs=5e-6)

    @pytest.mark.parametrize(
        ("n", "p", "printed"),
        [
            *(
                (n, p, 0)
                for n, p in [(16, 10), (25, 12), (49, 24), (64, 36), (81, 50), (121, 84), (169, 84)]
            ),
            *[
                (49, 40, 0.0357),
                (64, 54, 0.0238),
                (81, 70, 0.0333),
                (121, 108, 0.0364),
                (169, 168, 0.0385),
            ],
        ],
    )
    def test_designs_from_orthogonal_arrays(self, n, p, printed):
        matrix = generate(n, p, "olh-oa").matrix
        assert algebra.is_balanced(matrix, n)
        assert rho(matrix) == pytest.approx(printed, abs=5e-5 * bool(printed))

    @pytest.mark.parametrize(
        ("base", "p"), [(foldover(8), 36), (latin(7, 3), 24), (latin(6, 2), 6)]
    )
    def test_the_users_base_passes_on_its_correlation(self, base, p):
        design = gate.admit(generate(len(base) ** 2, p, "olh-oa", start=base))
        assert design.scores["rho_max"] == pytest.approx(rho(base), rel=0.03)
        assert ("orthogonal" in design.properties) == (rho(base) == 0)

    @pytest.mark.parametrize(
        ("n", "p", "base", "message"),
        [
            (49, 4, latin(5, 2), "5 runs gives 25 runs, not 49"),
            (25, 13, latin(5, 2), "at most 12 factors"),
            (36, 2, latin(6, 2, levels=3), "must be a Latin hypercube"),
        ],
    )
    def test_a_base_that_does_not_fit_is_refused(self, n, p, base, message):
        with pytest.raises(ValueError, match=message):
            generate(n, p, "olh-oa", start=base)

    def test_the_search_for_base_designs(self, rng):
        orthogonal = base_search.orthogonal_latin_hypercube(9, 5, rng)
        assert orthogonal.shape == (9, 5)
        assert algebra.is_orthogonal(orthogonal)
        assert rho(base_search.widened(foldover(8), 6, 1)) == pytest.approx(1 / 42)

    @staticmethod
    def f(matrix):
        centred = matrix - matrix.mean(axis=0)
        return (np.triu(centred.T @ centred, 1) ** 2).sum()

    def test_the_5_by_3_example(self):
        start = np.array([[-2, -1, 0], [-1, 2, -2], [0, 1, 1], [1, -2, 2], [2, 0, -1]]) + 2
        assert self.f(start) == 57
        assert self.f(exchange_until_settled(start, search.Budget(1))) <= 2

    @given(st.integers(0, 99))
    def test_no_swap_improves_a_finished_try(self, seed):
        matrix = exchange_until_settled(latin(10, 4, seed), search.Budget(1))
        for k, (a, b) in itertools.product(range(4), itertools.combinations(range(10), 2)):
            swapped = matrix.copy()
            swapped[[a, b], k] = matrix[[b, a], k]
            assert self.f(swapped) >= self.f(matrix)

    def test_tries_are_selected_by_the_criterion(self):
        scores = {
            name: generate(17, 5, "nguyen-lin", criterion=name).scores
            for name in ("rho_max", "min_l2sq", "ml2")
        }
        assert scores["rho_max"]["rho_max"] == min(it["rho_max"] for it in scores.values())
        assert scores["min_l2sq"]["min_l2sq"] == max(it["min_l2sq"] for it in scores.values())
        assert scores["ml2"]["ml2"] == min(it["ml2"] for it in scores.values())

    def test_columns_are_added_to_an_existing_design(self):
        kept = foldover(17)[:, :5]
        matrix = generate(17, 7, "nguyen-lin", start=kept).matrix
        assert (matrix[:, :5] == kept).all()
        assert rho(matrix) < 0.02


class TestLiLiuYang:
    @pytest.mark.parametrize(
        ("n", "p", "method", "levels", "phi"),
        [
            (16, 6, "osoa", 8, 0.063),
            (16, 7, "osoa-2plus", 4, 0.111),
            (27, 4, "osoa", 27, 0.024),
            (27, 4, "osoa-2plus", 9, 0.049),
        ],
    )
    def test_examples_1_and_4(self, n, p, method, levels, phi):
        design = generate(n, p, method)
        assert (design.levels, round(design.scores["uniform_projection"] ** 0.5, 3)) == (
            levels,
            phi,
        )

    @pytest.mark.parametrize(
        ("n", "p", "s"),
        [
            (24, 10, 2),
            (184, 90, 2),
            (54, 6, 3),
            (81, 12, 3),
            (108, 12, 3),
            (192, 12, 4),
            (162, 24, 3),
            (243, 40, 3),
            (64, 4, 4),
            (256, 20, 4),
            (125, 6, 5),
            (250, 10, 5),
            (216, 2, 6),
            (512, 8, 8),
            (729, 10, 9),
        ],
    )
    def test_theorems_4_to_6(self, n, p, s):
        for matrix in (
            generate(n, p, "osoa", levels=s**3).matrix,
            strong_arrays.osoa(n, s, algebra.orthogonal_array(n // s, s)),
        ):
            assert matrix.shape == (n, p)
            assert algebra.is_balanced(matrix, s**3)
            assert algebra.is_orthogonal(matrix)
            assert algebra.is_stratified(matrix, s**3, (s * s, s))
            assert s > 2 or algebra.is_stratified(matrix, 8, (2, 2, 2))

    def test_any_s_given_an_array(self):
        pairs = itertools.product(algebra.rao_hamming(3, 2), algebra.rao_hamming(4, 2)[:, :4])
        design = generate(1728, 4, "osoa", start=[4 * a + b for a, b in pairs])
        assert design.properties == ("balanced", "latin", "orthogonal", "stratified-144x12")
        assert algebra.is_stratified(design.matrix, 1728, (144, 12))
        with pytest.raises(ValueError, match="orthogonal array of strength 2"):
            generate(27, 2, "osoa", start=latin(9, 3, levels=3))

    def test_expansion_keeps_the_stratification(self):
        design = generate(54, 6, "osoa", levels=54)
        assert algebra.is_balanced(design.matrix, 54)
        assert algebra.is_stratified(design.matrix, 54, (9, 3))

    @pytest.mark.parametrize(
        ("n", "p", "s"),
        [
            (16, 10, 2),
            (32, 22, 2),
            (128, 106, 2),
            (27, 6, 3),
            (243, 90, 3),
            (256, 45, 4),
            (125, 10, 5),
        ],
    )
    def test_strength_2plus_has_the_published_widths(self, n, p, s):
        design = gate.admit(generate(n, p, "soa-2plus", effort=0.01))
        assert design.levels == s * s
        for fine, coarse in itertools.permutations(design.matrix.T, 2):
            assert (np.bincount(fine * s + coarse // s) == n // s**3).all()
        with pytest.raises(ValueError, match="no construction known"):
            generate(n, p + 1, "soa-2plus", levels=s * s)

    @pytest.mark.parametrize(
        ("n", "p", "s"),
        [(24, 11, 2), (27, 4, 3), (54, 4, 3), (81, 10, 3), (243, 20, 3), (256, 17, 4), (216, 3, 6)],
    )
    def test_strength_3(self, n, p, s):
        design = gate.admit(generate(n, p, "soa", effort=0.01))
        assert design.levels == s**3
        assert {f"stratified-{s * s}x{s}", f"stratified-{s}x{s}x{s}"} <= set(design.properties)

    def test_strength_3_from_the_users_array(self):
        array = algebra.minimum_aberration(32, 9)
        assert "stratified-2x2x2" in gate.admit(generate(32, 8, "soa", start=array)).properties
        with pytest.raises(ValueError, match="orthogonal array of strength 3"):
            generate(16, 3, "soa", start=algebra.rao_hamming(2, 4))

    @pytest.mark.parametrize("method", ["osoa", "osoa-2plus", "soa", "soa-2plus"])
    def test_no_run_repeats_at_full_width(self, method):
        for n in (108, 135, 189, 192, 243, 270, 297):
            for p in filter(None, METHODS[method].full_widths(n)):
                assert len(np.unique(generate(n, p, method, effort=0.01).matrix, axis=0)) == n


class TestJosephGulBa:
    @pytest.mark.parametrize("p", [3, 20, 200])
    def test_maxpro_gradient(self, p):
        x = (latin(5, p) + 0.5) / 5
        value, gradient = gradients.log_maxpro(x)
        assert value == pytest.approx(p * math.log(criteria.maxpro(x)))
        numeric = approx_fprime(
            x.ravel(), lambda flat: gradients.log_maxpro(flat.reshape(x.shape))[0], 1e-7
        )
        assert gradient.ravel() == pytest.approx(numeric, abs=1e-4)

    def test_entropy_gradient(self, rng):
        def cost(flat):
            return -np.linalg.slogdet(
                np.exp(-5 * squareform(pdist(flat.reshape(6, 3), "sqeuclidean")))
            )[1]

        x = rng.random((6, 3))
        value, gradient = gradients.negative_log_determinant(x, 5, 0)
        assert value == pytest.approx(cost(x))
        assert gradient.ravel() == pytest.approx(approx_fprime(x.ravel(), cost), abs=1e-4)

    @pytest.mark.parametrize("p", [4, 200])
    def test_refinement_beats_the_latin_hypercube(self, p):
        on_grid, free = (
            generate(12, p, method, effort=0.1).scores["maxpro"]
            for method in ("maxpro", "maxpro-continuous")
        )
        assert free < 0.95 * on_grid

    def test_baselines(self):
        arcsine, entropy = (generate(12, 4, method) for method in ("arcsine", "max-entropy"))
        assert np.sort(arcsine.points[:, 0]) == pytest.approx(
            np.sin(np.linspace(0, np.pi / 2, 12)) ** 2
        )
        assert entropy.scores["gp_logdet"] > arcsine.scores["gp_logdet"]
