"""Try many symmetries on one size, and come back to those that did best.

A symmetric design may have a few factors too many or too few. It is brought to the width asked
for, and then polished with no regard to its symmetry.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Ints, random_balanced
from spacefill.search.annealing import Problem, anneal
from spacefill.search.budget import Budget
from spacefill.search.objectives import Objective
from spacefill.search.pairs import Standing, rating_steps
from spacefill.search.symmetric import Symmetry, anneal_symmetric, random_symmetry

Polish = Callable[[Ints, Budget], Ints]

_STEPS_PER_SQUARED_TRIAL = 10_000  # more budget gives more trials and longer ones, in like measure
_MOST_SPARE_FACTORS = 3  # with more, little of the symmetry would be left
_FAVOURITES = 6


class _Shape(NamedTuple):
    symmetry: Symmetry
    groups: int


def _random_shape(n: int, p: int, levels: int, rng: np.random.Generator) -> _Shape:
    while True:
        spare = min(rng.geometric(0.5) - 1, _MOST_SPARE_FACTORS, p // 2)
        width = p + spare * rng.choice((-1, 1))
        period = int(rng.choice([k for k in range(1, width + 1) if width % k == 0]))
        mirrored = rng.random() < 1 / 3
        symmetry = random_symmetry(n, period, mirrored, levels, rng)
        # With few runs there may be no other symmetry than the identity.
        if symmetry and (symmetry.order > 1 or rng.random() < 0.1):
            return _Shape(symmetry, int(width // period))


def _at_width(
    problem: Problem, matrix: Ints, p: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The design with factors added by annealing, or dropped greedily, until it has p."""
    n, width = matrix.shape
    if width < p:
        wider = np.hstack([matrix, random_balanced(n, p - width, problem.levels, rng)])
        return anneal(replace(problem, free_factors=tuple(range(width, p))), wider, budget, rng)
    for width in range(matrix.shape[1], p, -1):
        matrix = min((np.delete(matrix, k, 1) for k in range(width)), key=problem.standing)
        budget.spend(width * rating_steps(n, width))
    return matrix


def best_near_symmetry(
    problem: Problem,
    guide: type[Objective],
    n: int,
    p: int,
    polish: Polish,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    """The best design that comes of polishing symmetric ones.

    `guide` is the objective of the symmetric walks, which need a sum over pairs.
    """
    levels = problem.levels
    found: dict[_Shape, tuple[Standing, Ints]] = {}
    trials = budget.part(0.9)
    for share in trials.split(math.sqrt(trials.left / _STEPS_PER_SQUARED_TRIAL)):
        shape = _random_shape(n, p, levels, rng)
        if found and rng.random() < trials.used:
            favourites = sorted(found, key=lambda tried: found[tried][0])[:_FAVOURITES]
            shape = favourites[rng.integers(len(favourites))]
        matrix = anneal_symmetric(guide, *shape, levels, share.part(0.6), rng)
        matrix = polish(_at_width(problem, matrix, p, share.part(0.25), rng), share.part(1))
        standing = problem.standing(matrix)
        if shape not in found or standing < found[shape][0]:
            found[shape] = standing, matrix
    _, best = min(found.values(), key=itemgetter(0))
    return polish(best, budget.part(1))
