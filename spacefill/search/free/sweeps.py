"""Kernels that visit each free point in turn."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Array, Floats, ranks
from spacefill.axes import Axis, in_equal_steps
from spacefill.search.bits import tolerance
from spacefill.search.free.moves import Moves, offer
from spacefill.search.free.potentials import Potential
from spacefill.search.jit import helper, kernel
from spacefill.search.pairs import as_rows, closer, fill_row


def coordinates(potential: Potential, axes: Sequence[Axis], points: Floats) -> Array:
    """Points as the kernels take them."""
    if not potential.follows_sample():
        points = in_equal_steps(points, axes)
    return as_rows((points - potential.tables.centre) * potential.tables.stretch, potential)


def subsample(pool: Floats, size: int) -> Floats:
    """The first points of a pool, moved slightly so that each factor has all of its quantiles."""
    if size >= len(pool):
        return pool
    quantiles = np.sort(pool, axis=0)[(2 * np.arange(size) + 1) * len(pool) // (2 * size)]
    return np.take_along_axis(quantiles, ranks(pool[:size]), axis=0)


class Cloud(NamedTuple):
    """All that a potential sums over: the points that may move, the fixed runs, and any sample."""

    points: Floats  # only those that may move
    x: Array
    weights: Array  # 1 for a run, below 0 for the sample, and 0 for padding
    runs: int

    @classmethod
    def of(
        cls, potential: Potential, axes: Sequence[Axis], new: Floats, old: Floats, sample: Floats
    ) -> Self:
        runs = len(new) + len(old)
        x = coordinates(potential, axes, np.vstack([new, old, sample]))
        weights = np.zeros_like(x[0])
        weights[:runs], weights[runs : runs + len(sample)] = 1, -runs / max(len(sample), 1)
        return cls(new.copy(), x, weights, runs)


@helper
def _coordinate(potential: Potential, x: Array, k: int, value: float) -> Array:
    return x.dtype.type((value - potential.tables.centre[k]) * potential.tables.stretch[k])  # type: ignore[no-any-return]


@helper
def _rise(
    potential: Potential, cloud: Cloud, a: int, to: Floats, row: Array, trial: Array
) -> float:
    """The rise in cost if point a moved. `row` has its pair values, and `trial` gets new ones."""
    x, source, moved = cloud.x, row, False
    for k in range(len(x)):
        if to[k] != cloud.points[a, k]:
            u, v = x[k, a], _coordinate(potential, x, k, to[k])
            own = potential.split(source[a], potential.term_in(k, u, u))
            for j in range(len(row)):
                rest = potential.split(source[j], potential.term_in(k, u, x[k, j]))
                trial[j] = potential.join(rest, potential.term_in(k, v, x[k, j]))
            trial[a] = potential.join(own, potential.term_in(k, v, v))
            source, moved = trial, True
    if not moved:
        return np.inf
    total = x.dtype.type(0)
    for j in range(len(row)):
        total += cloud.weights[j] * (potential.energy(trial[j]) - potential.energy(row[j]))
    return float(total)


@kernel
def sweep(
    potential: Potential,
    cloud: Cloud,
    moves: Moves,
    given: Floats,
    count: int,
    step: float,
    temperature: float,
    stream: Array,
) -> tuple[int, int, float]:
    """Offer each point `count` moves, which are `given` in turn or else drawn here.

    A given move that starts with NaN is passed over. Returns how many moves would climb, how many
    of them were taken, and the sum of the logarithms of their rises.
    """
    x, (n, p) = cloud.x, cloud.points.shape
    row, trial, drawn = np.empty_like(x[0]), np.empty_like(x[0]), np.empty(p)
    uphill, climbs, log_rises = 0, 0, 0.0
    for a in range(n):
        cloud.weights[a] = 0.5 if potential.pairs_runs_with_themselves() else 0
        fill_row(potential, x, a, row, len(row))
        for turn in range(count):
            to = given[a * count + turn] if len(given) else drawn
            if not len(given):
                offer(moves, cloud.points[a], step, stream, drawn)
            if np.isnan(to[0]):
                continue
            rise = _rise(potential, cloud, a, to, row, trial)
            if 0 < rise < np.inf:
                uphill += 1
                log_rises += np.log(rise) if temperature == 0 else 0.0
            if rise <= temperature * tolerance(stream):
                climbs += rise > 0
                row, trial = trial, row
                for k in range(p):
                    if to[k] != cloud.points[a, k]:
                        cloud.points[a, k], x[k, a] = to[k], _coordinate(potential, x, k, to[k])
        cloud.weights[a] = 1
    return uphill, climbs, log_rises


@kernel
def appraise(potential: Potential, cloud: Cloud) -> tuple[int, float, float]:
    """Judge the pairs with a point that may move.

    Returns the repeats and the least other squared distance for maximin, and otherwise the cost.
    """
    row, n = np.empty_like(cloud.x[0]), len(cloud.points)
    repeats, least, cost = 0, np.inf, 0.0
    for a in range(n):
        fill_row(potential, cloud.x, a, row, len(row))
        if potential.is_maximin():
            later = row[a + 1 : cloud.runs]
            closest, count = closer(later, len(later), least, 0)
            if closest > 0:
                least = closest
                continue
            repeats += count
            for value in later:
                least = min(least, value if value else np.inf)
        else:
            later, weights = row[a + 1 :], cloud.weights[a + 1 :]
            for j in range(len(later)):
                cost += weights[j] * np.float64(potential.energy(later[j]))
            if potential.pairs_runs_with_themselves():
                cost += 0.5 * potential.energy(row[a])
    return repeats, least, cost


@kernel
def discrepancy_slopes(potential: Potential, cloud: Cloud) -> Floats:
    """How fast a `Discrepancy` grows with each coordinate, over the run's mean pair value.

    That is about how many places the run lies too high in the order of that factor.
    """
    x, row, slopes = cloud.x, np.empty_like(cloud.x[0]), np.empty_like(cloud.points)
    zero, one = x.dtype.type(0), x.dtype.type(1)
    for a in range(len(slopes)):
        fill_row(potential, x, a, row, len(row))
        total = zero
        for j in range(len(row)):
            row[j] *= cloud.weights[j]
            total += max(row[j], zero)
        for k in range(len(x)):
            u, slope = x[k, a], zero
            for j in range(len(row)):
                # The term is 1 plus the lesser of |u| and |v|, if they have the same sign.
                grows = (one if x[k, j] > u else zero) if u > 0 else (-one if x[k, j] < u else zero)
                slope += row[j] * grows
            slopes[a, k] = (slope + 0.5 * np.sign(u) * row[a]) / (one + abs(u))
        for k in range(len(x)):
            slopes[a, k] *= cloud.runs / total
    return slopes
