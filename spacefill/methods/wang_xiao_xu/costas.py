"""Cyclic Latin squares from Costas arrays (Xiao and Xu 2017): baselines of Wang, Xiao and Xu."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np

from spacefill._utils.arrays import Ints, ranks
from spacefill.algebra.integers import is_prime, primitive_roots

Family = Literal["welch", "gilbert", "golomb"]
FAMILIES: tuple[Family, ...] = ("welch", "gilbert", "golomb")

_CELLS_PER_FAMILY = 30_000_000  # enough for every choice of roots and shift up to order 100


def _powers(root: int, q: int) -> Ints:
    """root^i mod q, for i = 1..q-1."""
    return np.array([pow(root, i, q) for i in range(1, q)])


def _first_rows(family: Family, q: int) -> Iterator[Ints]:
    roots = primitive_roots(q)
    for a in roots:
        powers = _powers(a, q)
        logs = np.argsort(powers) + 1  # of 1..q-1
        if family == "welch":
            yield powers
        elif family == "gilbert":
            yield from ((logs + c - 1) % (q - 1) + 1 for c in range(q - 1))
        else:  # a logarithm to another root is a multiple of this one
            yield from (logs[q - powers[:-1]] * logs[b - 1] % (q - 1) for b in roots)


def _sources(order: int, families: Iterable[Family]) -> list[tuple[Family, int, bool]]:
    """Each (family, prime, whether a 0 leads the first row) that gives this order."""
    sources = []
    for family in families:
        q = order + 2 if family == "golomb" else order + 1
        sources.append((family, q, False))
        if family != "welch":
            sources.append((family, q - 1, True))
    return [
        (family, q, leading_zero) for family, q, leading_zero in sources if q > 3 and is_prime(q)
    ]


def has_costas_square(order: int, families: Iterable[Family] = FAMILIES) -> bool:
    return bool(_sources(order, families))


def costas_square(order: int, families: Iterable[Family] = FAMILIES) -> Ints:
    """The cyclic Latin square of these families with the largest least L1 distance."""
    cyclic = (np.arange(order) - np.arange(order)[:, None]) % order
    rows = (
        ranks(np.concatenate([[0], row]) if leading_zero else row)
        for family, q, leading_zero in _sources(order, families)
        for row in itertools.islice(_first_rows(family, q), 1 + _CELLS_PER_FAMILY // order**2)
    )
    best = max(
        rows, key=lambda row: np.abs(row[cyclic[1 : order // 2 + 1]] - row).sum(axis=1).min()
    )
    return best[cyclic]


def with_zero_row(square: Ints) -> Ints:
    return np.vstack([square + 1, np.zeros(len(square), np.int64)])
