"""Reorder the values of factors among the runs, towards given rank correlations."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, midranks, ranks

_NEWTON_ROUNDS = 6
_SWAP_ROUNDS, _MOST_CELLS_SWAPPED = 200, 200_000_000  # for each factor, and in all


class Aim(NamedTuple):
    """The rank correlations that the runs are to have."""

    matrix: Floats
    ordered: Array  # the other factors have none


def tolerance(n: int) -> float:
    """How far a correlation may be from its target. Few runs can take only coarse values."""
    return max(0.02, 1 / n)


def _scores(points: Array) -> Floats:
    """Ranks, scaled so that their inner products are Spearman's correlations."""
    centred = midranks(points) - (len(points) - 1) / 2
    return np.asarray(centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-300))


def rank_correlations(points: Floats) -> Floats:
    scores = _scores(points)
    return scores.T @ scores


def reordered(
    old: Floats, new: Floats, aim: Aim, free: Sequence[int], rng: np.random.Generator
) -> Floats:
    """Reorder the `free` factors to come near the aim, with no regard for the spread.

    As in Iman and Conover (1982), each factor takes the order of a mix of normal scores. Here that
    is done for one factor at a time, and repeated, so that other factors and runs can stay.
    The result has about a Gaussian copula.
    """
    from scipy.special import ndtri

    new, first, scores = new.copy(), len(old), _scores(np.vstack([old, new]))
    ordered, gram, n = np.flatnonzero(aim.ordered), scores.T @ scores, len(new)
    normal = ndtri((np.arange(n) + 0.5) / n)
    # Runs that share a value get distinct scores, so that a small mix moves only a few of them.
    latent = normal[ranks(new + 1e-15 * rng.random(new.shape))]
    rounds = _NEWTON_ROUNDS if len(free) < 100 else 1
    for _, k in itertools.product(range(rounds), [k for k in free if aim.ordered[k]]):
        others = ordered[ordered != k]
        products = gram[np.ix_(others, others)] + 1e-3 * np.eye(len(others))
        mix = np.linalg.solve(products, aim.matrix[k, others] - gram[k, others])
        order = ranks(latent[:, k] + latent[:, others] @ mix * len(scores) / n)
        new[:, k], latent[:, k] = np.sort(new[:, k])[order], normal[order]
        scores[first:, k] = np.sort(scores[first:, k])[order]
        gram[k] = gram[:, k] = scores.T @ scores[:, k]
    return new


def swapped(
    old: Floats,
    new: Floats,
    aim: Floats,
    free: Array,
    rng: np.random.Generator,
    holds: Callable[[Floats], Array] | None = None,
) -> Floats:
    """Swap values of the `free` factors towards the `aim`, where that is not NaN.

    `holds` must be true of both runs after a swap. Runs that are near in a factor swap first,
    which keeps most of their spread.
    """
    new, scores, n = new.copy(), _scores(np.vstack([old, new])), len(new)
    named, own = np.isfinite(aim), scores[len(old) :]
    errors = np.where(named, scores.T @ scores - aim, 0)
    rounds = min(_SWAP_ROUNDS * int(free.sum()), _MOST_CELLS_SWAPPED // new.size)
    if n < 2:
        return new
    for turn in range(rounds):
        wrong = np.flatnonzero(free & (np.abs(errors).max(axis=1) > tolerance(len(scores)) / 4))
        if not len(wrong):
            break
        k = int(rng.choice(wrong))
        order = np.argsort(ranks(new[:, k]) + rng.normal(0, 1 + n * turn / rounds / 2, n))
        a, b = order[turn % 2 : n - 1 : 2], order[turn % 2 + 1 :: 2]
        changes = (own[b, k] - own[a, k])[:, None] * (own[a] - own[b]) * named[k]
        is_helpful = ((2 * errors[k] + changes) * changes).sum(axis=1) < 0
        if holds:
            trial = new.copy()
            trial[a, k], trial[b, k] = new[b, k], new[a, k]
            kept = holds(trial)
            is_helpful &= kept[a] & kept[b]
        helpful = rng.permutation(np.flatnonzero(is_helpful))
        left = errors[k] + np.cumsum(np.vstack([0 * errors[k], changes[helpful]]), axis=0)
        count = np.square(left).sum(axis=1).argmin()
        a, b = a[helpful[:count]], b[helpful[:count]]
        there, back = np.append(a, b), np.append(b, a)
        new[there, k], own[there, k] = new[back, k], own[back, k]
        errors[k] = errors[:, k] = left[count]
    return new
