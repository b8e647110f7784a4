"""Criteria for factors of any kind: continuous, ordered with few values, or unordered."""

import math
from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import DIFFERENT, SAME, Axis
from spacefill.criteria.discrepancies import run_blocks


class _Kernel(NamedTuple):
    """A discrepancy's kernel for an ordered factor, on offsets from the centre of the range."""

    pair: Callable[[Floats, Floats], Floats]
    solo: Callable[[Floats], Floats]  # its mean over one of the two runs
    mean: float  # and over both


def _centred(a: Floats, b: Floats) -> Floats:
    return 1 + (abs(a) + abs(b) - abs(a - b)) / 2


def _wrapped(a: Floats, b: Floats) -> Floats:
    return 3 / 2 - abs(a - b) * (1 - abs(a - b))


def _mixture(a: Floats, b: Floats) -> Floats:
    return 15 / 8 - (abs(a) + abs(b) + 3 * abs(a - b)) / 4 + (a - b) ** 2 / 2


_KERNELS = {
    "cd2": _Kernel(_centred, lambda a: 1 + (abs(a) - a * a) / 2, 13 / 12),
    "wd2": _Kernel(_wrapped, lambda a: np.full_like(a, 4 / 3), 4 / 3),
    "md2": _Kernel(_mixture, lambda a: 5 / 3 - (abs(a) + a * a) / 4, 19 / 12),
}


def _unordered_kernel(column: Floats, axis: Axis) -> _Kernel:
    """Weighted categories are held against the shares that they have in the design."""
    if axis.weighted:
        _, category, counts = np.unique(column, return_inverse=True, return_counts=True)
        shares = counts[category] / len(column)
    else:
        shares = np.full(len(column), axis.cushion)
    solo = DIFFERENT + (SAME - DIFFERENT) * shares
    return _Kernel(lambda a, b: np.where(a == b, SAME, DIFFERENT), lambda _: solo, solo.mean())


def _discrepancy(points: Floats, axes: Sequence[Axis], ordered: _Kernel) -> float:
    """With the wrap-around kernel, this is the squared QQD of Zhang, Yang and Zhou (2021)."""
    n = len(points)
    factors = [
        (ordered if axis.ordered else _unordered_kernel(column, axis), column - 0.5)
        for axis, column in zip(axes, points.T, strict=True)
    ]
    pairs = sum(
        np.sum(math.prod(kernel.pair(x[block, None], x) for kernel, x in factors))
        for block in run_blocks(n)
    )
    solos = np.mean(math.prod(kernel.solo(x) for kernel, x in factors))
    return float(math.prod(kernel.mean for kernel, _ in factors) - 2 * solos + pairs / n**2)


def _mean_product(kernels: Sequence[_Kernel], points: Floats, others: Floats) -> Floats:
    """For each point, the mean over the others of the product of the factors' kernels."""
    columns = list(zip(kernels, points.T - 0.5, others.T - 0.5, strict=True))
    means = (
        np.mean(math.prod(kernel.pair(x[block, None], y) for kernel, x, y in columns), axis=1)
        for block in run_blocks(len(points), len(others))
    )
    return np.concatenate(list(means))


def cd2_from_sample(
    designs: Sequence[Floats], axes: Sequence[Axis], sampled: Array, sample: Floats
) -> list[float]:
    """Each design's `cd2`, if the `sampled` factors are to follow a sample and not the cube."""

    def kernels_for(points: Floats) -> list[_Kernel]:
        columns = zip(axes, points.T, strict=True)
        return [
            _KERNELS["cd2"] if axis.ordered else _unordered_kernel(x, axis) for axis, x in columns
        ]

    of_sample = list(compress(kernels_for(designs[0]), sampled))
    within_sample = _mean_product(of_sample, sample, sample).mean()

    def cd2(points: Floats) -> float:
        kernels = kernels_for(points)
        others = list(compress(zip(kernels, points.T - 0.5, strict=True), ~sampled))
        solos = _mean_product(of_sample, points[:, sampled], sample)
        solos *= math.prod(kernel.solo(x) for kernel, x in others)
        whole = within_sample * math.prod(kernel.mean for kernel, _ in others)
        return float(whole - 2 * solos.mean() + _mean_product(kernels, points, points).mean())

    return list(map(cd2, designs))


def _distance_scores(points: Floats, axes: Sequence[Axis]) -> dict[str, float]:
    """`maxpro` is that of Joseph, Gul and Ba (2020)."""
    (n, p), least, log_sums = points.shape, math.inf, []
    for block in run_blocks(n):
        others = np.arange(n)[block, None] != np.arange(n)
        squares, logs = np.zeros(others.shape), np.zeros(others.shape)
        for axis, column in zip(axes, points.T, strict=True):
            gaps = axis.gaps(column[block, None], column)
            squares += gaps**2
            with np.errstate(divide="ignore"):
                logs -= 2 * np.log(gaps + axis.cushion)
        least = min(least, squares[others].min())
        log_sums.append(logsumexp(logs[others]))
    log_mean = logsumexp(log_sums) - math.log(n * (n - 1))
    return {"min_dist": math.sqrt(least), "maxpro": float(np.exp(log_mean / p))}


def mixed_scores(points: Floats, axes: Sequence[Axis]) -> dict[str, float]:
    """The criteria that have a form of their own for discrete factors."""
    scores = _distance_scores(points, axes) if len(points) > 1 else {}
    if not all(axis.ordered for axis in axes):
        scores |= {name: _discrepancy(points, axes, kernel) for name, kernel in _KERNELS.items()}
    return scores
