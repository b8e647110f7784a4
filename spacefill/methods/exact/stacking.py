"""Orthogonal designs from blocks that are orthogonal each on its own.

A block is a fold-over [T; -T] of 2k runs and k factors, for k a power of 2, on any k pairs of
levels that are evenly spaced. Up to k = 8 the spacing is free.
"""

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, ranks
from spacefill.algebra import hadamard_matrix
from spacefill.methods.nguyen_lin.foldover import half_design

# The multiplication table of the octonions. Its columns, and those of its corners of order 2 and 4,
# are orthogonal whatever numbers stand for 1 to 8. No larger matrix is like that.
_OCTONIONS = np.array(
    [
        [1, 2, 3, 4, 5, 6, 7, 8],
        [-2, 1, 4, -3, 6, -5, -8, 7],
        [-3, -4, 1, 2, 7, 8, -5, -6],
        [-4, 3, -2, 1, 8, -7, 6, -5],
        [-5, -6, -7, -8, 1, 2, 3, 4],
        [-6, 5, -8, 7, -2, 1, -4, 3],
        [-7, 8, 5, -6, -3, 4, 1, -2],
        [-8, -7, 6, 5, -4, -3, 2, 1],
    ]
)
_FREELY_SPACED = len(_OCTONIONS)


def block_width(p: int) -> int:
    """The least k whose blocks have p factors."""
    return max(1 << (p - 1).bit_length(), 2)


def stacked_width(n: int) -> int:
    """2^c, for the largest c at which n is r 2^(c+1) or one more; 0 if that is under 2."""
    even = n - n % 2
    return (even & -even) // 2 if n % 4 < 2 else 0


def _pattern(k: int) -> Ints:
    """The half T of a block, on the numbers 1 to k."""
    return _OCTONIONS[:k, :k] if k <= _FREELY_SPACED else half_design(k.bit_length() - 1)


def _halves(sizes: Array, k: int, p: int, rng: np.random.Generator) -> Floats:
    """The T of each block, in p of its factors. Each block's levels span the whole range."""
    t = _pattern(k).T
    groups = (
        rng.permutation(sizes).reshape(-1, k) if k <= _FREELY_SPACED else sizes.reshape(k, -1).T
    )
    factors = t[np.argsort(rng.random((len(groups), k)))[:, :p]]  # by block, factor and run
    values = np.take_along_axis(groups[:, None, :], np.abs(factors) - 1, axis=2) * np.sign(factors)
    values *= rng.choice([-1, 1], (len(groups), p, 1))
    return np.asarray(values.transpose(0, 2, 1).reshape(-1, p))


def stacked(n: int, core: Ints, rng: np.random.Generator) -> Ints:
    """Blocks around an orthogonal `core`, with as many factors as that has.

    With a core of no runs or of one, this is Sun, Liu and Lin (2010).
    """
    inner, p = core.shape
    k = block_width(p)
    # Where the spacing is free, the core is spread out too. An odd stride keeps it on the levels.
    stride = (n // max(inner, 1) - 1) | 1 if k <= _FREELY_SPACED else 1
    centred = stride * (core - (inner - 1) / 2)
    sizes = np.setdiff1d((n - 1) / 2 - np.arange(n // 2), centred[:, 0])
    halves = _halves(sizes, k, p, rng)
    return (np.vstack([halves, centred, -halves]) + (n - 1) / 2).astype(np.int64)


def multiplied(base: Ints, k: int, centre_runs: int) -> Ints:
    """2k times the runs of `base` and k times its factors (Lin, Bingham, Sitter and Tang 2010).

    Each level of a block is widened to a band, within which the base gives the levels.
    """
    n, p = base.shape
    t = _pattern(k)
    bands = np.sign(t) * (n * (np.abs(t) - 0.5) + centre_runs / 2)
    within = np.kron(np.sign(t), base - (n - 1) / 2)
    between = np.kron(bands, hadamard_matrix(n)[:, :p])
    return ranks(np.vstack([within + between, np.zeros((centre_runs, k * p)), within - between]))
