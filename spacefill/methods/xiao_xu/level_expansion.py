"""Maximin distance level expansion (MDLE) and its baselines: Xiao and Xu (2018)."""

from collections.abc import Sequence

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints, expand_levels, random_balanced, relabelled
from spacefill._utils.clock import clock
from spacefill.algebra import (
    coincidence_moments,
    full_factorial,
    minimum_aberration,
    orthogonal_array,
)
from spacefill.algebra.aberration import LARGEST_MINIMUM_ABERRATION
from spacefill.algebra.integers import divisors
from spacefill.algebra.orthogonal_arrays import widest_array
from spacefill.methods.subsets import best_factors


def _objective(criterion: str) -> "type[search.objectives.Objective]":
    objectives = search.objectives
    return {"min_l1": objectives.PhiL1, "min_l2sq": objectives.PhiL2, "cd2": objectives.Centred}[
        criterion
    ]


def starting_levels(n: int, p: int, levels: int) -> int:
    """The fewest levels that have an orthogonal array (section 5), or else the fewest of all."""
    choices = divisors(levels)[1:-1] or [levels]
    return next((s for s in choices if widest_array(n, s) >= p), choices[0])


def nearly_orthogonal_array(
    n: int, p: int, s: int, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """A balanced array whose A_2 is as small as a search can make it (Xu 2002)."""
    problem = search.Problem(search.objectives.Coincidence, s)
    return search.anneal(problem, random_balanced(n, p, s, rng), budget, rng, reach=s * 1000)


def least_aberration(
    array: Ints, p: int, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """Step 1: the p columns of generalized minimum aberration."""
    return best_factors(array, p, coincidence_moments, budget, rng)


def starting_array(
    n: int, p: int, s: int, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """Step 1: the best kind of array with s levels that the size has."""
    if n % s**p == 0:
        return np.tile(full_factorial(s, p), (n // s**p, 1))
    if widest_array(n, s) < p:
        return nearly_orthogonal_array(n, p, s, budget, rng)
    if s == 2 and n <= LARGEST_MINIMUM_ABERRATION and n & (n - 1) == 0 and not budget.seconds:
        return minimum_aberration(n, p)
    return least_aberration(orthogonal_array(n, s), p, budget, rng)


def permute_levels(
    array: Ints, criterion: str, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """Step 2: the best relabelling of each factor's levels. With two, all are alike."""
    if array.max() < 2:
        return array
    with clock.paused():
        from spacefill.methods.xiao_xu.threshold import best_level_permutation

    return best_level_permutation(_objective(criterion), array, budget, rng)


def expand(
    array: Ints,
    phases: Sequence[int | Ints],
    criterion: str,
    budget: "search.Budget",
    rng: np.random.Generator,
) -> Ints:
    """Step 3: split the levels into finer ones, once for each of the `phases` (section 5)."""
    with clock.paused():
        from spacefill.methods.xiao_xu.threshold import best_expansion

    for done, levels in enumerate(phases):
        fine = expand_levels(array, levels, rng)
        array = best_expansion(
            _objective(criterion), fine, array, budget.part(1 / (len(phases) - done)), rng
        )
    return array


def mdle(
    array: Ints,
    phases: Sequence[int | Ints],
    criterion: str,
    budget: "search.Budget",
    rng: np.random.Generator,
) -> Ints:
    """Permute the levels and expand them. As in section 4.2, cd2 guides only the expansion."""
    distance = "min_l1" if criterion == "cd2" else criterion
    # With many levels or few cells, much depends on luck, so the budget goes to a few tries.
    tries = [
        expand(
            permute_levels(array, distance, share.part(0.15), rng), phases, criterion, share, rng
        )
        for share in budget.split(3 if array.max() > 3 or array.size <= 1000 else 1)
    ]
    objectives = search.objectives
    judge = {
        "min_l1": objectives.MaximinL1,
        "min_l2sq": objectives.Maximin,
        "cd2": objectives.Centred,
    }[criterion]
    return min(tries, key=lambda matrix: search.standing(judge, matrix, int(matrix.max()) + 1))


def ordinary_level_expansion(
    n: int, p: int, levels: int, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """Expand random columns of an orthogonal array (Tang 1993; Leary et al. 2003)."""
    s = starting_levels(n, p, levels)
    array = relabelled(orthogonal_array(n, s), s, rng)  # as it is built, runs lie unusually close
    return expand(array[:, rng.permutation(array.shape[1])[:p]], [levels], "min_l1", budget, rng)
