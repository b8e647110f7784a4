"""Orthogonal arrays of strength 2, with levels 0..s-1 (Hedayat, Sloane and Stufken 1999)."""

import numpy as np

from spacefill.algebra.fields import galois_field
from spacefill.algebra.hadamard import hadamard_matrix, has_hadamard_matrix
from spacefill.algebra.integers import exponent, is_prime_power
from spacefill.arrays import Ints
from spacefill.limits import MAX_CATALOG_RUNS, whole


def full_factorial(s: int, k: int) -> Ints:
    """All s^k runs of k factors; the last changes fastest."""
    whole("The number of runs", whole("s", s) ** whole("k", k, most=64), most=MAX_CATALOG_RUNS)
    return np.arange(s**k)[:, None] // s ** np.arange(k)[::-1] % s


def linear_columns(s: int, coefficients: Ints) -> Ints:
    """For each row u of coefficients, the column u_1 e_1 + ... + u_k e_k over GF(s)."""
    field, runs = galois_field(s), full_factorial(s, coefficients.shape[1])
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
    """The saturated regular OA(s^k, (s^k - 1) / (s - 1), s, 2), for a prime power s.

    >>> rao_hamming(3, 2).shape
    (9, 4)
    """
    return linear_columns(s, directions(s, k))


def _quadratic_scheme(s: int) -> Ints:
    """A 2s x 2s difference scheme. What squares miss in one half, non-squares give in the other."""
    field = galois_field(s)
    add, times = field
    non_square = int(np.argmin(field.character()))
    x, y = np.arange(s)[:, None], np.arange(s)
    xy, xx, yy = times[x, y], times[x, x], times[y, y]
    four = add[add[1, 1], add[1, 1]]
    b = times[add[non_square, field.negative(1)], field.inverse(four)]
    a = times[b, field.inverse(non_square)]
    mixed = add[xx, xy]
    return np.block(
        [[xy, mixed], [add[xy, times[a, yy]], add[times[non_square, mixed], times[b, yy]]]]
    )


def _has_scheme(r: int, s: int) -> bool:
    if r % s or not is_prime_power(s):
        return False
    return is_prime_power(r) or (s % 2 == 1 and r % 2 == 0 and exponent(r // 2, s) is not None)


def _difference_scheme(r: int, s: int) -> Ints:
    """An r x r array over GF(s) in which the differences of any two columns are balanced."""
    if is_prime_power(r):
        return galois_field(r).multiply % s
    if r == 2 * s:
        return _quadratic_scheme(s)
    field, smaller = galois_field(s), _difference_scheme(r // s, s)
    return field.add[smaller[:, None, :, None], field.multiply[None, :, None, :]].reshape(r, r)


def widest_array(n: int, s: int) -> int:
    """The most factors of an OA(n, factors, s, 2) that is known here; 0 if s does not divide n."""
    if n % (s * s):
        return int(n % s == 0)
    if s == 2 and has_hadamard_matrix(n):
        return n - 1
    return n // s + widest_array(n // s, s) if _has_scheme(n // s, s) else 3


def orthogonal_array(n: int, s: int) -> Ints:
    """The widest OA(n, factors, s, 2) known here.

    >>> orthogonal_array(54, 3).shape
    (54, 25)
    """
    if not widest_array(whole("n", n, most=MAX_CATALOG_RUNS), whole("s", s, least=2)):
        raise ValueError(f"An orthogonal array cannot exist: {s} levels do not divide {n} runs.")
    runs = np.arange(n)
    if n % (s * s):
        return runs[:, None] % s
    if s == 2 and has_hadamard_matrix(n):
        return (1 - hadamard_matrix(n)[:, 1:]) // 2
    if is_prime_power(s) and (k := exponent(n, s)):
        return rao_hamming(s, k)
    if not _has_scheme(n // s, s):  # copies of a cyclic Latin square
        return np.column_stack([runs, runs // s, runs + runs // s]) % s
    developed = galois_field(s).add[_difference_scheme(n // s, s)[runs // s], runs[:, None] % s]
    return np.hstack([orthogonal_array(n // s, s)[runs // s], developed])


def addelman_kempthorne(s: int, k: int) -> Ints:
    """An OA(2 s^k, 2 (s^k - 1) / (s - 1) - 1, s, 2), for a prime power s.

    >>> addelman_kempthorne(3, 2).shape
    (18, 7)
    """
    galois_field(s)
    return orthogonal_array(2 * s ** whole("k", k, least=2, most=64), s)
