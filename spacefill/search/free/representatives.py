"""Choose the points of a region's sample that follow the region best."""

import numpy as np
from scipy.spatial import KDTree

from spacefill._utils.arrays import Floats
from spacefill.axes import Axis
from spacefill.search.budget import Budget
from spacefill.search.free.domain import SearchDomain
from spacefill.search.free.potentials import Discrepancy
from spacefill.search.free.selection import choose

_LEAST_CANDIDATES = 4096
_PIECE_WEIGHT = 3  # in factors: how much it counts that each piece has its share


def representatives(
    domain: SearchDomain, old: Floats, n: int, budget: Budget, rng: np.random.Generator
) -> Floats:
    """n points of the pool, beside the `old` runs. A piece with no volume counts as a category."""
    axes, points = list(domain.axes), np.vstack([domain.pool, old])
    if domain.has_flat_pieces:
        at_ends = np.packbits(domain.at_ends(points), axis=1)
        pieces = np.unique(at_ends, axis=0, return_inverse=True)[1].reshape(-1, 1)
        count = int(pieces.max()) + 1
        points = np.hstack([points, np.repeat((pieces + 0.5) / count, _PIECE_WEIGHT, axis=1)])
        axes += [Axis(count, ordered=False)] * _PIECE_WEIGHT
    pool, old = np.split(points, [len(domain.pool)])
    rows = np.resize(pool, (max(min(len(pool), _LEAST_CANDIDATES), 2 * n), len(axes)))
    if n == 1 and len(old):  # near the centre, a discrepancy would not mind repeating a run
        room = KDTree(old).query(rows)[0]
        rows = rows[room >= np.median(room)]
    return rows[choose(Discrepancy, axes, rows, old, pool, n, budget, rng), : len(domain.axes)]
