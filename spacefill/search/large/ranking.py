"""The way back to a Latin hypercube, after its runs have moved."""

import numpy as np

from spacefill._utils.arrays import Array


def rerank(x: Array, speed: Array, p: int) -> None:
    """Move the first p columns to the ranks of x + speed. `speed` becomes what really happened.

    What the ranks round away stays in it, so that a weak force still has its way in time.
    """
    levels = np.arange(len(x), dtype=x.dtype)
    ranked = np.empty((p, len(x)), x.dtype)
    for row, aim in zip(ranked, (x + speed).T[:p].copy(), strict=True):
        row[np.argsort(aim)] = levels
    moves = ranked.T - x[:, :p]
    speed[:, :p] = moves + np.clip(speed[:, :p] - moves, -1, 1)
    x[:, :p] = ranked.T
