"""Orthogonal arrays of strength 2, with levels 0..s-1 (Hedayat, Sloane and Stufken 1999)."""

import itertools
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from spacefill._utils.arrays import Ints, distinct_runs, relabelled
from spacefill._utils.limits import MAX_CATALOG_RUNS, whole
from spacefill.algebra.blueprint import Blueprint, widest
from spacefill.algebra.difference_schemes import addition, difference_scheme
from spacefill.algebra.fields import galois_field
from spacefill.algebra.hadamard import hadamard_matrix, has_hadamard_matrix
from spacefill.algebra.integers import divisors, exponent, is_prime_power

_SPLITS = 16  # the most even ones, since a stack is as wide as its narrower part
_RELABELLINGS = 200


def full_factorial(s: int, k: int) -> Ints:
    """Build the design that holds every combination of levels once.

    Args:
        s: The number of levels of each factor.
        k: The number of factors.

    Returns:
        An (s^k, k) array of the levels 0 to s - 1. The last factor changes fastest.

    Raises:
        ValueError: If s or k is not a whole number from 1, or there would be over 10,000 runs.

    Example:
        >>> full_factorial(2, 2).tolist()
        [[0, 0], [0, 1], [1, 0], [1, 1]]
    """
    whole("The number of runs", whole("s", s) ** whole("k", k, most=64), most=MAX_CATALOG_RUNS)
    return np.arange(s**k)[:, None] // s ** np.arange(k)[::-1] % s


def linear_columns(s: int, coefficients: Ints) -> Ints:
    """For each row u of coefficients, the column u_1 e_1 + ... + u_k e_k over GF(s)."""
    field = galois_field(s)
    runs = full_factorial(s, coefficients.shape[1])
    columns = np.zeros((len(runs), len(coefficients)), np.int64)
    for basis, multiples in zip(runs.T, coefficients.T, strict=True):
        columns = field.add[columns, field.multiply[basis[:, None], multiples]]
    return columns


def directions(s: int, k: int) -> Ints:
    """The vectors of GF(s)^k whose first nonzero entry is 1, the k basis vectors first."""
    vectors = full_factorial(s, k)[1:]
    leading = vectors[np.arange(len(vectors)), np.argmax(vectors > 0, axis=1)]
    vectors = vectors[leading == 1]
    return np.asarray(vectors[np.argsort((vectors > 0).sum(axis=1), kind="stable")])


def rao_hamming(s: int, k: int) -> Ints:
    """Build the regular orthogonal array of strength 2 in s^k runs, with all factors that fit.

    Args:
        s: The number of levels: a power of a prime.
        k: The number of basic factors, of which all others are linear combinations.

    Returns:
        An array of the levels 0 to s - 1, with s^k runs and (s^k - 1) / (s - 1) factors. The basic
        factors come first.

    Raises:
        ValueError: If s is not a power of a prime, k is not a whole number from 1, or there would
            be over 10,000 runs.

    Example:
        >>> rao_hamming(3, 2).shape
        (9, 4)
    """
    return linear_columns(s, directions(s, k))


def _developed(scheme: Blueprint, coarse: Blueprint, s: int) -> Ints:
    """Each row of a scheme with each constant added, beside an array on the scheme's rows."""
    rows = scheme.build()
    shifted = addition(s)[rows[:, None, :], np.arange(s)[:, None]].reshape(len(rows) * s, -1)
    return np.hstack([np.repeat(coarse.build(), s, axis=0), shifted])


def _product(first: Blueprint, second: Blueprint, second_levels: int) -> Ints:
    """The array with a run for every pair of runs, and a level for every pair of levels."""
    width = min(first.width, second.width)
    a, b = first.build()[:, :width], second.build()[:, :width]
    return np.asarray(a[:, None] * second_levels + b).reshape(-1, width)


def _stacked(top: Blueprint, bottom: Blueprint, s: int) -> Ints:
    """One array over another, each cut and relabelled so that few runs or none come twice."""
    width = min(top.width, bottom.width)
    rng = np.random.default_rng(0)
    parts = top.build(), bottom.build()

    def draw() -> Ints:
        cut = (part[:, rng.permutation(part.shape[1])[:width]] for part in parts)
        return np.vstack([relabelled(part, s, rng) for part in cut])

    best = draw()
    for _ in range(_RELABELLINGS):
        if distinct_runs(best) == min(len(best), s**width):
            break
        best = max(best, draw(), key=distinct_runs)
    return best


def _arrays(n: int, s: int) -> Iterator[Blueprint]:
    """The direct constructions, then those that combine smaller arrays."""
    if n % (s * s):
        yield Blueprint(1, lambda: np.arange(n)[:, None] % s)
        return
    if s == 2 and has_hadamard_matrix(n):
        yield Blueprint(n - 1, lambda: (1 - hadamard_matrix(n)[:, 1:]) // 2)
        return
    k = exponent(n, s)
    if k and is_prime_power(s):
        yield Blueprint((n - 1) // (s - 1), partial(rao_hamming, s, k))
        return
    scheme, coarse = difference_scheme(n // s, s), _array(n // s, s)
    yield Blueprint(scheme.width + coarse.width, partial(_developed, scheme, coarse, s))
    for levels, runs in itertools.product(divisors(s)[1:-1], divisors(n)):
        if runs % levels**2 == 0 and n // runs % (s // levels) ** 2 == 0:
            first, second = _array(runs, levels), _array(n // runs, s // levels)
            width = min(first.width, second.width)
            yield Blueprint(width, partial(_product, first, second, s // levels))
    for index in range(n // s**2 // 2, 0, -1)[:_SPLITS]:
        top, bottom = _array(n - index * s * s, s), _array(index * s * s, s)
        yield Blueprint(min(top.width, bottom.width), partial(_stacked, top, bottom, s))


@cache
def _array(n: int, s: int) -> Blueprint:
    return widest(_arrays(n, s))


def widest_array(n: int, s: int) -> int:
    """The most factors of an OA(n, factors, s, 2) that is known here; 0 if s does not divide n."""
    return 0 if n % s else _array(n, s).width


def orthogonal_array(n: int, s: int) -> Ints:
    """Build the widest orthogonal array of strength 2 that is known here.

    In such an array, any two factors hold each pair of levels equally often.

    Args:
        n: The number of runs, up to 10,000.
        s: The number of levels, from 2. It must divide n.

    Returns:
        An array of the levels 0 to s - 1, with n runs. It has only one factor if s^2 does not
        divide n.

    Raises:
        ValueError: If s does not divide n, or either is not a whole number in its range.

    Example:
        >>> orthogonal_array(36, 3).shape
        (36, 13)
    """
    if whole("n", n, most=MAX_CATALOG_RUNS) % whole("s", s, least=2):
        raise ValueError(f"An orthogonal array cannot exist: {s} levels do not divide {n} runs.")
    return _array(int(n), int(s)).build()


def addelman_kempthorne(s: int, k: int) -> Ints:
    """Build an orthogonal array of strength 2 with the size of Addelman and Kempthorne's series.

    Args:
        s: The number of levels: a power of a prime.
        k: The exponent in the number of runs, 2 s^k. It is at least 2.

    Returns:
        An array of the levels 0 to s - 1, with 2 s^k runs and 2 (s^k - 1) / (s - 1) - 1 factors.
        For s = 2 it is the saturated array, with 2^(k+1) - 1 factors.

    Raises:
        ValueError: If s is not a power of a prime, k is not a whole number from 2, or there would
            be over 10,000 runs.

    Example:
        >>> addelman_kempthorne(3, 2).shape
        (18, 7)
    """
    galois_field(s)  # refuses an s that is no prime power
    return orthogonal_array(2 * s ** whole("k", k, least=2, most=64), s)
