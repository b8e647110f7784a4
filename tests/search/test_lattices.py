"""Rank-1 lattices: their terms, generators and shifts."""

import numpy as np
import pytest

from spacefill import algebra, criteria, generate
from spacefill._utils.arrays import ranks
from spacefill.search import goals
from spacefill.search.budget import Budget
from spacefill.search.lattices import Lattice, LatticeSearch


def is_latin(matrix):
    return (np.arange(len(matrix)) == np.sort(matrix, axis=0).T).all()


@pytest.mark.parametrize("goal", [goals.MAXPRO, goals.CENTRED, goals.WRAP_AROUND, goals.MIXTURE])
def test_a_lattice_term_is_the_mean_over_all_shifts(goal):
    n, objective = 200, goal.objective.at(1, 200, precise=True)
    means = [np.mean([objective.term(u, (u + gap) % n) for u in range(n)]) for gap in range(1, n)]
    assert goal.lattice_term(n, 1)[1:] == pytest.approx(means)


@pytest.mark.parametrize(
    ("n", "p", "goal"), [(12_000, 30, "maximin"), (10_010, 400, "uniform"), (1200, 24, "maximin")]
)
def test_a_wide_lattice_is_no_more_correlated_than_random_runs(n, p, goal):
    matrix = generate(n, p, goal, effort=0.003).matrix
    assert is_latin(matrix)
    assert criteria.correlation_scores(matrix)["rho_max"] < 5.5 / n**0.5


def searching(goal, n, p, rng):
    return LatticeSearch(goal.objective, goal.lattice_term, n, p, rng)


def test_a_design_is_the_ranks_of_a_lattices_first_runs():
    generators, shifts = np.array([1, 5, 3]), np.array([0, 7, -4])
    matrix = Lattice(13, generators, shifts, np.empty((11, 0), np.int64)).design()
    assert (matrix == ranks((np.arange(11)[:, None] * generators + shifts) % 13)).all()


@pytest.mark.parametrize(("size", "generator"), [(89, 34), (144, 55), (233, 89)])
def test_the_best_lattice_in_two_factors_is_fibonaccis(size, generator, rng):
    lattice = searching(goals.WRAP_AROUND, size, 2, rng).of_size(size, Budget(1e6))
    assert lattice.generators.tolist() == [1, generator]


def test_each_generator_is_the_best_for_those_before_it(rng):
    def discrepancy(generators):
        return criteria.wd2((np.outer(np.arange(101), generators) % 101 + 0.5) / 101)

    generators = searching(goals.WRAP_AROUND, 101, 4, rng).of_size(101, Budget(1e6)).generators
    for k in (1, 2, 3):
        least = min(discrepancy([*generators[:k], other]) for other in range(1, 101))
        assert discrepancy(generators[: k + 1]) == pytest.approx(least)


def test_a_whole_lattice_of_an_odd_size_is_symmetric_about_the_centre(rng):
    matrix = searching(goals.CENTRED, 101, 3, rng).of_size(101, Budget(1e6)).design()
    assert (matrix + matrix[::-1] == 100).all()


def test_random_factors_make_up_for_generators_that_run_out(rng):
    lattice = searching(goals.MAXPRO, 20, 9, rng).of_size(23, Budget(1e6))
    assert 1 < len(lattice.generators) < 9
    assert lattice.design().shape == (20, 9)
    assert algebra.is_balanced(lattice.design(), 20)


def test_more_draws_and_then_shifts_each_improve_a_small_lattice(rng):
    def discrepancy(lattice):
        return criteria.cd2((lattice.design() + 0.5) / 100)

    lattices = searching(goals.CENTRED, 100, 3, rng)
    each_size_once = (lattices.of_size(size, Budget(1e6)) for size in range(100, 108))
    assert discrepancy(lattices.best_of_many(Budget(1e6))) < min(map(discrepancy, each_size_once))
    centred = lattices.of_size(100, Budget(1e6))
    assert discrepancy(lattices.reshifted(centred, Budget(2e5))) < discrepancy(centred)
