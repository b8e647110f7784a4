"""List the pairs of points that are close to each other."""

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.search.jit import helper, kernel

_GROUP = 4
_CHUNK = 64  # most chunks of a row hold no close point, which one vector test shows


@helper
def _squares(x: Array, a: int, first: int, out: Array) -> None:
    """Fill `out` with the squared distances from run a to the runs from `first` on."""
    for j in range(len(out)):
        out[j] = 0
    last = first + len(out)
    for k in range(0, len(x), _GROUP):  # one pass over `out` for several factors
        x0, x1, x2, x3 = (
            x[k, first:last],
            x[k + 1, first:last],
            x[k + 2, first:last],
            x[k + 3, first:last],
        )
        a0, a1, a2, a3 = x[k, a], x[k + 1, a], x[k + 2, a], x[k + 3, a]
        for j in range(len(out)):
            d0, d1, d2, d3 = x0[j] - a0, x1[j] - a1, x2[j] - a2, x3[j] - a3
            out[j] += d0 * d0 + d1 * d1 + d2 * d2 + d3 * d3


@kernel
def _list_pairs(x: Array, reach: float, window: int, row: Array, links: Array) -> int:
    """Count the close pairs, and write as many into `links` as it has room for."""
    count = 0
    bar = x.dtype.type(reach * reach)
    for a in range(x.shape[1]):
        first = max(a - window, 0)
        _squares(x, a, first, row[: a - first])
        for start in range(0, a - first, _CHUNK):
            chunk = row[start : min(start + _CHUNK, a - first)]
            close = np.int32(0)
            for j in range(len(chunk)):
                close = np.int32(close + (chunk[j] < bar))
            if not close:
                continue
            for j in range(len(chunk)):
                if chunk[j] < bar:
                    if count < len(links):
                        links[count, 0], links[count, 1] = a, first + start + j
                    count += 1
    return count


def close_pairs(points: Array, reach: float, window: int | None = None) -> Array:
    """The pairs of rows within `reach` of each other and at most `window` rows apart, as (k, 2).

    A k-d tree is slower for few points, and in many factors.
    """
    n, p = points.shape
    x = np.zeros((-(-p // _GROUP) * _GROUP, n), np.float32)
    x[:p] = points.T
    row = np.empty(n, np.float32)
    room = 16 * points.size  # a guess: if it is too small, the first pass tells the true number
    while True:
        links = np.empty((room, 2), np.uint32)
        room = _list_pairs(x, float(reach), window or n, row, links)
        if room <= len(links):
            return links[:room]
