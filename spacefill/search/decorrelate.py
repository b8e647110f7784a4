"""Bring a design within a limit on correlation, one factor at a time.

Annealing all factors at once leaves a few inner products over a tight limit, since each factor
disturbs the others. With the rest held still, one factor's walk soon passes through a state that
meets all of its limits, and that state is kept.
"""

from dataclasses import replace

import numpy as np

from spacefill._utils.arrays import Array, Floats, correlations_from
from spacefill.search.annealing import Problem, anneal
from spacefill.search.budget import Budget
from spacefill.search.pairs import Standing

_TIGHTENING = 0.75
_HEAT = 0.2, 1.0  # the longer the limit stays out of reach, the more spread is given up for it
_PASSING = 0.05, 0.02, 0.01


def _correlations(problem: Problem, matrix: Array) -> Floats:
    """The absolute correlations, with zeros on the diagonal."""
    rho = np.abs(correlations_from(problem.products(problem.centred(matrix))))
    np.fill_diagonal(rho, 0)
    return rho


def _allowed(problem: Problem, n: int) -> float:
    return problem.allowed_correlation(n) + 1e-13


def limited_standing(problem: Problem, matrix: Array) -> tuple[float, Standing]:
    """A key that is least for the best design under the problem's limit on correlation.

    Designs over the limit rank behind all that meet it, and by how far they are over.
    """
    correlation = 0.0
    if problem.max_correlation is not None:
        correlation = max(_correlations(problem, matrix).max(), _allowed(problem, len(matrix)))
    return correlation, problem.standing(matrix)


def decorrelate(problem: Problem, matrix: Array, budget: Budget, rng: np.random.Generator) -> Array:
    """Meet the limit, or come as near as the budget allows; then polish under it."""
    n, p = matrix.shape
    allowed = _allowed(problem, n)
    best = matrix
    aim = 1.0  # a limit within reach, which is lowered each time that it is met
    free = np.isin(np.arange(p), problem.free_factors or range(p))
    for share in budget.split(max(4 * p, budget.left / (1500 * n))):
        worst = _correlations(problem, matrix).max(axis=1) * free
        if worst.max() <= allowed:
            return anneal(problem, matrix, budget.part(1), rng, begin=0.4)
        if worst.max() <= aim + 1e-13:
            aim = max(allowed, _TIGHTENING * worst.max())
        k = int(rng.choice(np.flatnonzero(worst > aim)))
        one_factor = replace(problem, max_correlation=aim, free_factors=(k,))
        heat = (_HEAT[0] * (_HEAT[1] / _HEAT[0]) ** min(budget.used, 1),) * 3
        matrix = anneal(one_factor, matrix, share, rng, mobility=heat, reach=0, passing=_PASSING)
        if _correlations(problem, matrix).max() < _correlations(problem, best).max():
            best = matrix
    return best
