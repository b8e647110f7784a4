"""The search for designs of thousands of runs and more."""

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.stats import qmc

from spacefill import criteria, generate, search
from spacefill._utils.arrays import ranks
from spacefill.search import lattice_terms, objectives
from spacefill.search.lattices import LatticeSearch


def is_latin(matrix):
    return (np.arange(len(matrix)) == np.sort(matrix, axis=0).T).all()


def least_distance(matrix):
    return KDTree(matrix).query(matrix, k=[2])[0].min()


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


def test_a_limit_on_correlation_is_met_at_any_size():
    matrix = generate(12_000, 30, "orthogonal", effort=0.01).matrix
    assert criteria.correlation_scores(matrix)["rho_max"] < 1e-4
