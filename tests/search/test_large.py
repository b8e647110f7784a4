"""Designs of thousands of runs and more, and time limits."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist
from scipy.stats import qmc
from support import latin

import spacefill
from spacefill import Design, Space, criteria, generate, search
from spacefill._utils.arrays import ranks
from spacefill.search import deadlines, goals, lattice_terms, objectives
from spacefill.search.large import descent
from spacefill.search.lattices import LatticeSearch
from spacefill.search.neighbours import close_pairs
from spacefill.search.pairs import as_rows

DISCREPANCIES = [
    (objectives.Centred, "CD"),
    (objectives.WrapAround, "WD"),
    (objectives.Mixture, "MD"),
]


def is_latin(matrix):
    return (np.arange(len(matrix)) == np.sort(matrix, axis=0).T).all()


def least_distance(matrix):
    return KDTree(matrix).query(matrix, k=[2])[0].min()


@pytest.mark.parametrize(("p", "reach"), [(1, 3.5), (3, 60.5), (7, 400.5)])
def test_close_pairs_are_those_that_a_tree_finds(p, reach):
    matrix = latin(300, p)
    matrix = matrix[np.argsort(matrix[:, 0])]
    for window in (None, int(reach) + 1):
        found = {(b, a) for a, b in close_pairs(matrix, reach, window).tolist()}
        assert found == KDTree(matrix).query_pairs(reach)


@pytest.mark.parametrize("goal", [goals.MAXPRO, goals.CENTRED, goals.WRAP_AROUND, goals.MIXTURE])
def test_a_lattice_term_is_the_mean_over_all_shifts(goal):
    n, objective = 200, goal.objective.at(1, 200, precise=True)
    means = [np.mean([objective.term(u, (u + gap) % n) for u in range(n)]) for gap in range(1, n)]
    assert goal.lattice_term(n, 1)[1:] == pytest.approx(means)


@pytest.mark.parametrize(("kind", "name"), DISCREPANCIES)
def test_newton_steps_follow_the_discrepancys_gradient(kind, name):
    matrix, steps = latin(40, 3).astype(float), np.empty((40, 3))
    rows = as_rows(matrix, objective := kind.at(3, 40, precise=True))
    descent._newton_steps(objective, rows, 40, 0, 40, np.empty_like(rows[0]), steps)
    nudges = 0.01 * np.eye(120).reshape(120, 40, 3)
    rises = [
        qmc.discrepancy((matrix + 0.5 + it) / 40, method=name)
        - qmc.discrepancy((matrix + 0.5 - it) / 40, method=name)
        for it in nudges
    ]
    ratios = steps / np.reshape(rises, (40, 3))
    assert (ratios < 0).all()
    assert ratios == pytest.approx(ratios[:, :1] * np.ones(3), rel=1e-3)


@pytest.mark.parametrize("p", [2, 4, 9])
def test_a_large_maximin_design_beats_good_lattices(p, rng):
    matrix = generate(1000, p, effort=0.3).matrix
    lattices = LatticeSearch(objectives.Maximin, lattice_terms.maximin, 1000, p, rng)
    lattice = lattices.of_size(1009, search.Budget(1e5)).design()
    assert is_latin(matrix)
    assert least_distance(matrix) > (0.995 if p == 2 else 1.03) * least_distance(lattice)


@pytest.mark.parametrize(
    ("goal", "score"), [("uniform", criteria.cd2), ("maxpro", criteria.maxpro)]
)
def test_a_large_design_beats_ranked_sobol_points(goal, score):
    design = generate(2048, 6, goal, effort=0.2, seed=3)
    assert design == generate(2048, 6, goal, effort=0.2, seed=3)
    assert is_latin(design.matrix)
    assert score(design.points) < 0.8 * score(
        (ranks(qmc.Sobol(6, rng=0).random(2048)) + 0.5) / 2048
    )


def test_a_large_start_is_never_lost():
    start = generate(1000, 7, effort=0.3)
    improved = generate(1000, 7, effort=0.01, start=start)
    assert least_distance(improved.matrix) >= least_distance(start.matrix)
    assert improved.provenance["parent"] == start.id


@pytest.mark.parametrize("goal", ["maximin", "maxpro", "uniform-wd", "near-orthogonal"])
def test_goals_go_beyond_the_catalog_and_say_which_scores_are_left_out(goal):
    design = generate(50_000, 3, goal, effort=0.05)
    assert is_latin(design.matrix)
    with pytest.warns(UserWarning, match="would take minutes"):
        scores = design.scores
    assert scores["min_dist"] == pytest.approx(least_distance(design.points))
    assert scores["min_dist"] > 0.2 * 50_000 ** (-1 / 3)
    assert scores["rho_max"] < 0.01
    assert "cd2" not in scores


@pytest.mark.parametrize(
    ("n", "p", "goal"), [(12_000, 30, "maximin"), (10_010, 400, "uniform"), (1200, 24, "maximin")]
)
def test_a_wide_lattice_is_no_more_correlated_than_random_runs(n, p, goal):
    matrix = generate(n, p, goal, effort=0.003).matrix
    assert is_latin(matrix)
    assert criteria.correlation_scores(matrix)["rho_max"] < 5.5 / n**0.5


def test_a_limit_on_correlation_is_met_at_any_size():
    matrix = generate(12_000, 30, "orthogonal", effort=0.01).matrix
    assert criteria.correlation_scores(matrix)["rho_max"] < 1e-4


@pytest.mark.parametrize(("n", "p", "levels"), [(12_000, 20, 2), (15_625, 6, 5), (12_000, 3, 20)])
def test_combinations_of_few_levels_are_used_evenly_at_any_size(n, p, levels):
    space = Space(dict.fromkeys(map(str, range(p)), range(levels)))
    with warnings.catch_warnings(action="ignore"):
        planned = space.plan(n + 1, effort=0.01, quiet=True).to_numpy()
    for runs in (planned, generate(n, p, levels=levels, effort=0.01).matrix):
        uses = np.unique(runs, axis=0, return_counts=True)[1]
        assert (len(uses), np.ptp(uses) <= 1) == (min(len(runs), levels**p), True)
        assert max(np.ptp(np.bincount(column)) for column in runs.T) <= 1
        assert criteria.correlation_scores(runs)["rho_max"] < 0.04


def test_a_large_sheet_is_planned_saved_read_and_extended(tmp_path):
    space = Space({"a": (0, 1), "b": (5, 6), "k": ["x", "y", "z"]}, correlations={("a", "b"): 0.5})
    sheet = space.plan(30_000, effort=0.05, quiet=True)
    assert sheet["k"].value_counts().tolist() == [10_000] * 3
    assert sheet["a"].corr(sheet["b"], "spearman") == pytest.approx(0.5, abs=0.005)
    spacefill.write_table(sheet, path := tmp_path / "runs.csv")
    assert spacefill.read_design(path, columns="a,b").design.levels == 30_000
    more = Space(dict(space)).extend(pd.read_csv(path), 3, "maximin", effort=0.2, quiet=True)
    assert sorted(more["k"][-3:]) == ["x", "y", "z"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generate(1_000_001, 2), "limit of 1,000,000"),
        (lambda: generate(1_000_000, 11), "10,000,000 cells"),
        (lambda: spacefill.augment(latin(10_001, 2), factors=1), "limit of 10,000 runs"),
        (lambda: generate(20_000, 2, approach="symmetry"), "only up to 10,000"),
        (lambda: generate(20_000, 2, "glp"), "limit of 10,000 for glp"),
        (lambda: Space(2, constraints="x1 < x2").plan(20_000), "the limit is 10,000 runs"),
    ],
)
def test_sizes_past_a_limit_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_scores_in_blocks_are_those_of_all_pairs_at_once():
    design = Design(latin(1100, 3), 1100)
    l1, l2sq = pdist(design.matrix, "cityblock"), pdist(design.matrix, "sqeuclidean")
    gaps = np.prod([pdist(column[:, None]) for column in design.points.T], axis=0)
    expected = {
        "min_l1": l1.min(),
        "min_l1_pairs": (l1 == l1.min()).sum(),
        "min_l2sq": l2sq.min(),
        "phi_p_l1": (l1**-15.0).sum() ** (1 / 15),
        "phi_p_l2": (l2sq**-7.5).sum() ** (1 / 15),
        "audze_eglais": (1 / l2sq).sum(),
        "maxpro": np.mean(gaps**-2) ** (1 / 3),
    }
    found = criteria.some_scores(design.matrix, 1100, expected)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-12)


def test_a_limit_that_cannot_be_kept_is_refused_with_one_that_can():
    with pytest.raises(
        ValueError, match=r"orthogonal at 3,000 x 300 needs at least [\d.]+ seconds"
    ):
        generate(3000, 300, "orthogonal", seconds=1)
    for overrun in (0.01, 0.021, 0.3, 77):
        least = deadlines.least_seconds(overrun)
        assert (
            deadlines.seconds_to_search(least, overrun, "") + overrun <= 1.2 * least + 0.02 + 1e-9
        )


def test_a_time_limit_holds_only_the_restarts_that_fit():
    design = generate(1000, 10, seconds=0.3, restarts=400)
    assert 1 < design.provenance["options"]["restarts"] < 40
