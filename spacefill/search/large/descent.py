"""Lower the discrepancy of a large design, by steps down the gradient with momentum."""

import numpy as np

from spacefill._utils.arrays import Array, Ints
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.jit import kernel
from spacefill.search.large.ranking import rerank
from spacefill.search.objectives import Objective
from spacefill.search.pairs import as_rows, fill_row, row_blocks

_MOMENTUM = 0.8
_STEPS = 16.0, 3.0  # the first and the last, in Newton's steps for a run alone
_UNSTABLE = 4  # times the least squared slope so far


@kernel
def _newton_steps(
    objective: Objective, x: Array, n: int, first: int, last: int, row: Array, out: Array
) -> None:
    """Write into `out` each cell's Newton step, for the runs from `first` up to `last`."""
    for a in range(first, last):
        solo = fill_row(objective, x, a, row, len(row))
        for j in range(n, len(row)):
            row[j] = 0
        total = x.dtype.type(0)
        for j in range(len(row)):
            total += row[j]
        for k in range(len(x)):
            u = x[k, a]
            slope = x.dtype.type(0)
            for j in range(len(row)):
                slope += row[j] * objective.log_slope(u, x[k, j])
            own = n * solo * (objective.solo(u + 0.5) - objective.solo(u - 0.5)) / objective.solo(u)
            out[a, k] = (own - slope) / (objective.unit * total / n)


def iteration_seconds(n: int, p: int) -> float:
    return 1e-4 + n * p * (2e-8 + 2e-10 * n)


def descended(kind: type[Objective], start: Ints, budget: Budget) -> Ints:
    """The Latin hypercube at which the descent from `start` ends."""
    n, p = start.shape
    objective = kind.at(p, n)
    x = start.astype(type(objective.unit))
    damping = 1.0
    least = np.inf
    speed, steps = np.zeros_like(x), np.empty_like(x)
    for _ in budget.turns(0):
        rows = as_rows(x, objective)
        size = _STEPS[0] * (_STEPS[1] / _STEPS[0]) ** budget.used
        for first, last in row_blocks(n, 2 * p):
            _newton_steps(objective, rows, n, first, last, np.empty_like(rows[0]), steps)
            budget.spend((last - first) / n * iteration_seconds(n, p) / step_seconds(n))
        slope = float(np.vdot(steps, steps))
        if slope > _UNSTABLE * least:  # the steps overshoot
            damping *= 0.7
            least = slope
            speed = np.zeros_like(speed)
        least = min(least, slope)
        speed = _MOMENTUM * speed + damping * size * steps
        rerank(x, speed, p)
    return x.astype(np.int64)
