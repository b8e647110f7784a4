"""What the whole search for a goal reaches."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from support import latin

from spacefill import criteria, generate, search
from spacefill.search import goals
from spacefill.search.budget import Budget


@pytest.mark.parametrize(("n", "distance"), [(4, 5), (5, 5), (6, 5), (7, 8)])
def test_known_optima_in_two_factors(n, distance):
    assert generate(n, 2).scores["min_l2sq"] == distance


@pytest.mark.parametrize(
    ("goal", "name"),
    [
        ("maxpro", "maxpro"),
        ("uniform", "cd2"),
        ("uniform-wd", "wd2"),
        ("uniform-md", "md2"),
        ("audze-eglais", "audze_eglais"),
        ("uniform-projection", "uniform_projection"),
    ],
)
def test_a_small_search_finds_what_enumeration_does(goal, name):
    def value(column):
        matrix = np.column_stack([range(6), column])
        return (
            criteria.distance_scores(matrix)[name]
            if name == "audze_eglais"
            else getattr(criteria, name)((matrix + 0.5) / 6)
        )

    assert generate(6, 2, goal).scores[name] == pytest.approx(
        min(map(value, itertools.permutations(range(6))))
    )


def test_few_steps_for_each_run_still_spread_them():
    def least(matrix):
        return pdist(matrix, "sqeuclidean").min()

    assert least(generate(900, 8, effort=0.1).matrix) > 3 * least(latin(900, 8))


def test_few_levels_beat_the_table_of_xiao_and_xu():
    scores = generate(32, 9, "maximin-l1", levels=4).scores
    assert (scores["min_l1"], -scores["min_l1_pairs"]) > (9, -62)


@pytest.mark.parametrize(("n", "p", "levels"), [(2, 2, 2), (3, 5, 3), (9, 4, 9), (12, 7, 3)])
@pytest.mark.parametrize("approach", ["slow-cooling", "symmetry", "weighting"])
def test_an_approach_alone_gives_a_balanced_design(approach, n, p, levels):
    design = generate(n, p, levels=levels, effort=0.3, approach=approach)
    assert design.is_balanced
    assert design.scores["min_l2sq"] >= 0.9 * generate(n, p, levels=levels).scores["min_l2sq"]


def test_a_budget_that_raises_stops_the_search(rng):
    def interrupt(share):
        raise KeyboardInterrupt

    budget = Budget(1e15, report=interrupt)
    with pytest.raises(KeyboardInterrupt):
        search.optimise(goals.MAXIMIN, 50, 8, 50, budget, rng)
    assert budget.spent < 1e7


@pytest.mark.parametrize(("goal", "n", "p"), [(goals.MAXPRO, 300, 3), (goals.MAXIMIN, 150, 2)])
def test_lattices_beat_annealing_alone_with_many_runs_for_the_factors(goal, n, p):
    def cost(variant):
        matrix, _ = search.optimise(variant, n, p, n, Budget(2e6), np.random.default_rng(0))
        return search.standing(goal.objective, matrix, n)[0]

    without_lattices = cost(dataclasses.replace(goal, lattices_from=lambda p: math.inf))
    assert cost(goal) < without_lattices - 0.03 * abs(without_lattices)
