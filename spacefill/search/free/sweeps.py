"""Kernels that visit each free point in turn."""

from typing import NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.search.bits import tolerance
from spacefill.search.free.moves import Moves, offer
from spacefill.search.free.potentials import Potential
from spacefill.search.jit import helper, kernel
from spacefill.search.pairs import as_rows, fill_row


def coordinates(potential: Potential, points: Floats) -> Array:
    """Points as the kernels take them."""
    return as_rows((points - potential.tables.centre) * potential.tables.stretch, potential)


class Cloud(NamedTuple):
    """The points that may move come first. Then come the fixed runs, and last any sample."""

    points: Floats  # only those that may move
    x: Array
    weights: Array  # 1 for a run, below 0 for the sample, and 0 for padding
    runs: int

    @classmethod
    def of(cls, potential: Potential, new: Floats, old: Floats, sample: Floats) -> Self:
        runs, sample = len(new) + len(old), sample if potential.follows_sample() else old[:0]
        x = coordinates(potential, np.vstack([new, old, sample]))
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
    """If point a, whose pairs have the values in `row`, moved. `trial` gets the new values."""
    x, source, moved = cloud.x, row, False
    for k in range(len(x)):
        if to[k] != cloud.points[a, k]:
            u, v = x[k, a], _coordinate(potential, x, k, to[k])
            for j in range(len(row)):
                rest = potential.split(source[j], potential.term_in(k, u, x[k, j]))
                trial[j] = potential.join(rest, potential.term_in(k, v, x[k, j]))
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
        cloud.weights[a] = 0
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
                    cloud.points[a, k], x[k, a] = to[k], _coordinate(potential, x, k, to[k])
        cloud.weights[a] = 1
    return uphill, climbs, log_rises


@kernel
def appraise(potential: Potential, cloud: Cloud) -> tuple[int, float, float]:
    """Of the pairs with a point that may move: the repeats, the least other value, and the cost."""
    row, n = np.empty_like(cloud.x[0]), len(cloud.points)
    repeats, least, cost = 0, np.inf, 0.0
    for a in range(n):
        fill_row(potential, cloud.x, a, row, len(row))
        for j in range(a + 1, len(row)):
            cost += cloud.weights[j] * np.float64(potential.energy(row[j]))
        for j in range(a + 1, cloud.runs):
            repeats += row[j] == 0
            least = min(least, row[j] if row[j] else np.inf)
    return repeats, least, cost


@kernel
def support_shifts(potential: Potential, cloud: Cloud) -> Floats:
    """One step of Mak and Joseph's convex-concave procedure for support points."""
    x, row, shifts = cloud.x, np.empty_like(cloud.x[0]), np.empty_like(cloud.points)
    zero = x.dtype.type(0)
    for a in range(len(shifts)):
        fill_row(potential, x, a, row, len(row))
        attraction = zero
        for j in range(len(row)):
            row[j] = cloud.weights[j] / np.sqrt(row[j]) if row[j] > 0 else zero
            attraction -= min(row[j], zero)
        for k in range(len(x)):
            force = zero
            for j in range(len(row)):
                force += row[j] * (x[k, a] - x[k, j])
            shifts[a, k] = force / (attraction + 1e-30) / potential.tables.stretch[k]
    return shifts
