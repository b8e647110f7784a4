"""Hadamard matrices: Sylvester's, Paley's, Williamson's, Goethals and Seidel's, and products."""

import itertools
import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import MAX_CATALOG_RUNS, whole
from spacefill.algebra.fields import galois_field
from spacefill.algebra.integers import divisors, is_prime_power

_TWO = np.array([[1, 1], [1, -1]])
# The orders up to 200 that Paley's constructions and products miss.
_WILLIAMSON_ORDERS = (92, 116)
# Four sequences whose autocorrelations cancel. The first two sets come from a search among those
# that a multiplier of order 3 leaves unchanged. The last is made from the Turyn-type sequences of
# length 16 of Best, Djokovic, Kharaghani and Ramp (2013), as SageMath lists them.
_CANCELLING = {
    156: (
        "---+--+--+---+++-+++-+-++-++++-+-+-+--+",
        "+++-++----+-+++-+----++-+++--++-++-++--",
        "--++++-+++++-------+++--+++++--++++--+-",
        "--+-+++-+-+++--+-+++++-++++-+-++++--+-+",
    ),
    172: (
        "---------+++-++-++-+-+-+-++++--+-+-+--++++-",
        "+-++++--+---+--+--+-+++-++++-++-+++-----+--",
        "+-+++----+-+++-+--+++-+++-++++--++++--++---",
        "-+++-++-+-+-++--++++-++--++++++--+-++-+++--",
    ),
    188: (
        "++++--+-+-+-++--++++--++-+-+--+++++++--++--++++",
        "++++--+-+-+-++--++++--++-+-+--+------++--++----",
        "++++--+-+-+-++------++--+-+-++-++++--+--+-----+",
        "++++--+-+-+-++------++--+-+-++-----++-++-+++++-",
    ),
}


def _conference(q: int) -> Ints:
    field = galois_field(q)
    signs = field.character()
    matrix = np.zeros((q + 1, q + 1), np.int64)
    matrix[0, 1:], matrix[1:, 0] = 1, signs[field.negative(1)]
    matrix[1:, 1:] = signs[field.add[:, field.negative(np.arange(q))]]
    return matrix


def _paley_1(q: int) -> Ints:
    return _conference(q) + np.eye(q + 1, dtype=np.int64)


def _paley_2(q: int) -> Ints:
    diagonal = np.kron(np.eye(q + 1, dtype=np.int64), [[1, -1], [-1, -1]])
    return np.asarray(np.kron(_conference(q), _TWO) + diagonal)


@cache
def _williamson_rows(m: int) -> tuple[Ints, ...]:
    """Four symmetric sequences whose autocorrelations cancel, found by meeting in the middle."""
    half = 1 - 2 * (np.arange(2 ** (m // 2))[:, None] >> np.arange(m // 2) & 1)
    rows = np.hstack([np.ones((len(half), 1), np.int64), half, half[:, ::-1]])
    lags = np.column_stack([(rows * np.roll(rows, lag, 1)).sum(1) for lag in range(1, m // 2 + 1)])
    keys = lags @ (1_000_003 ** np.arange(1, m // 2 + 1))  # a linear hash: it wraps around
    weights = np.abs(rows.sum(axis=1))
    for sums in itertools.combinations_with_replacement(range(1, math.isqrt(4 * m) + 1, 2), 4):
        if sum(total * total for total in sums) != 4 * m:
            continue
        a, b, c, d = (np.flatnonzero(weights == sums[index]) for index in (0, 3, 1, 2))
        left, right = (keys[a, None] + keys[b]).ravel(), -(keys[c, None] + keys[d]).ravel()
        ordered, wanted = np.sort(left), np.sort(right)
        for key in wanted[ordered[np.searchsorted(ordered, wanted) % len(ordered)] == wanted]:
            first = divmod(np.argmax(left == key), len(b))
            second = divmod(np.argmax(right == key), len(d))
            chosen = [a[first[0]], b[first[1]], c[second[0]], d[second[1]]]
            if not lags[chosen].sum(axis=0).any():
                return tuple(rows[chosen])
    raise ValueError(f"There are no Williamson matrices of order {m}.")


def _circulant(row: Ints) -> Ints:
    places = np.arange(len(row))
    return np.asarray(row[places - places[:, None]])


def _williamson(m: int) -> Ints:
    a, b, c, d = map(_circulant, _williamson_rows(m))
    return np.block([[a, b, c, d], [-b, a, -d, c], [-c, d, a, -b], [-d, -c, b, a]])


def _goethals_seidel(sequences: tuple[str, ...]) -> Ints:
    a, *others = (_circulant(np.where(np.array(list(text)) == "+", 1, -1)) for text in sequences)
    b, c, d = (block[:, ::-1] for block in others)
    bt, ct, dt = (block.T[:, ::-1] for block in others)
    return np.block([[a, b, c, d], [-b, a, dt, -ct], [-c, -dt, a, bt], [-d, ct, -bt, a]])


def _kronecker(first: int, second: int) -> Ints:
    return np.kron(hadamard_matrix(first), hadamard_matrix(second))


@cache
def _recipe(order: int) -> Callable[[], Ints] | None:
    """A function that builds a Hadamard matrix of this order, or None if none is known here."""
    if order <= 2:
        return lambda: _TWO[:order, :order]
    if order % 4:
        return None
    if order & (order - 1):  # powers of two go on to Sylvester's product
        if is_prime_power(order - 1):
            return partial(_paley_1, order - 1)
        if order % 8 == 4 and is_prime_power(order // 2 - 1):
            return partial(_paley_2, order // 2 - 1)
        if order in _WILLIAMSON_ORDERS:
            return partial(_williamson, order // 4)
        if order in _CANCELLING:
            return partial(_goethals_seidel, _CANCELLING[order])
    for factor in divisors(order)[1:-1]:
        if _recipe(factor) and _recipe(order // factor):
            return partial(_kronecker, factor, order // factor)
    return None


def has_hadamard_matrix(order: int) -> bool:
    """Whether `hadamard_matrix` can build this order, found out without building it."""
    return _recipe(order) is not None


def hadamard_matrix(order: int) -> Ints:
    """Build a Hadamard matrix: a square matrix of signs whose columns are orthogonal.

    Args:
        order: The number of rows: 1, 2 or a multiple of 4, up to 10,000. Every such order up to 200
            is known here, and many larger ones.

    Returns:
        An (order, order) array of 1 and -1, whose first row and first column are all 1.

    Raises:
        ValueError: If no such matrix can exist, none is known here, or `order` is not a whole
            number within the limit. The message says which.

    Example:
        >>> hadamard_matrix(4).tolist()
        [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]
    """
    recipe = _recipe(whole("The order", order, most=MAX_CATALOG_RUNS))
    if recipe is None:
        why = (
            "cannot exist: 4 does not divide it" if order % 4 else "has no construction known here"
        )
        raise ValueError(f"A Hadamard matrix of order {order} {why}.")
    matrix = recipe()
    matrix = matrix * matrix[0]
    return np.asarray(matrix * matrix[:, :1])
