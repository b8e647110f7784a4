"""Choosing among the factors or the draws of a construction."""

import itertools

from scipy.spatial.distance import pdist
from support import latin

from spacefill.methods.subsets import best_draw, best_factors, spread
from spacefill.search.budget import Budget


def test_the_best_factors_are_the_most_spread_subset(rng):
    matrix = latin(15, 7)
    subsets = itertools.combinations(range(7), 3)
    most = max(pdist(matrix[:, subset]).min() for subset in subsets)
    assert pdist(best_factors(matrix, 3, spread, Budget(1e6), rng)).min() == most


def test_the_best_draw_is_the_most_spread_of_those_that_the_budget_allows():
    draws = [latin(15, 3, seed) for seed in range(10)]
    best = best_draw(iter(draws).__next__, spread, 1, Budget(10))
    assert pdist(best).min() == max(pdist(draw).min() for draw in draws)
