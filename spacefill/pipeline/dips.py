"""Find dips: sizes whose answer is worse than a larger design with runs or factors dropped."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from spacefill import criteria, search
from spacefill._utils.arrays import Array
from spacefill.methods.joseph_gul_ba.continuous_designs import cut_down
from spacefill.methods.method import Method
from spacefill.methods.optimising import problem_of
from spacefill.store.contest import Question, Size
from spacefill.store.rows import Row, to_design

_ROUNDING = 1e-12


def _cut_and_key(
    method: Method, n: int, p: int
) -> tuple[Callable[[Array], Array], Callable[[Array], Any]]:
    """How a larger design is cut down to n x p, and a key that is least for the best."""
    goal = method.goal_on_levels
    if goal is None:
        return lambda points: cut_down(points, n, p), lambda points: (criteria.maxpro(points),)
    problem = problem_of(goal, method.ranking, n)

    def key(matrix: Array) -> tuple[float, ...]:
        correlation, standing = search.limited_standing(problem, matrix)
        return correlation, *standing

    def cut(matrix: Array) -> Array:
        return search.resized(
            problem.objective, matrix, n, p, search.Budget(1e18), np.random.default_rng(0)
        )

    return cut, key


def _clearly_less(ours: tuple[float, ...], theirs: tuple[float, ...]) -> bool:
    for our_value, their_value in zip(ours, theirs, strict=True):
        if not math.isclose(our_value, their_value, rel_tol=_ROUNDING):
            return our_value < their_value
    return False


def dips(method: Method, sizes: Iterable[Size], answers: Mapping[Question, Row]) -> dict[Size, str]:
    """For each Latin size that is a dip, the id of the larger design that shows it.

    Sizes are taken from the largest down, so a lucky design is followed as far as it wins.
    """
    repaired: dict[tuple[int, int], tuple[str, Array]] = {}

    def best_known(n: int, p: int) -> tuple[str, Array] | None:
        if (n, p) in repaired:
            return repaired[n, p]
        row = answers.get(Question(n, p, n, method.name))
        if row is None:
            return None
        design = to_design(row)
        return design.id, design.values if method.goal_on_levels else design.points

    for n, p, levels in sorted(sizes, reverse=True):
        if levels < n or min(n, p) < 2:
            continue
        present = best_known(n, p)
        if present is None:
            continue
        cut, key = _cut_and_key(method, n, p)
        least = key(present[1])
        for origin, larger in filter(None, (best_known(n + 1, p), best_known(n, p + 1))):
            smaller = cut(larger)
            found = key(smaller)
            if _clearly_less(found, least):
                least = found
                repaired[n, p] = origin, smaller
    return {(n, p, n): origin for (n, p), (origin, _) in repaired.items()}
