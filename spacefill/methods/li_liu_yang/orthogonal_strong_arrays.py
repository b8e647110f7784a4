"""Column-orthogonal strong orthogonal arrays: Li, Liu and Yang (2021)."""

import numpy as np

from spacefill._utils.arrays import Ints
from spacefill.algebra import orthogonal_array
from spacefill.algebra.integers import exponent, is_prime_power
from spacefill.algebra.orthogonal_arrays import directions, linear_columns


def stacked_pair(array: Ints, s: int) -> tuple[Ints, Ints]:
    """A and B of equation 7, for any orthogonal array (Theorem 6; Theorem 4 if s = 2)."""
    return np.vstack([(array + shift) % s for shift in range(s)]), np.tile(array, (s, 1))


def regular_pair(s: int, k: int) -> tuple[Ints, Ints]:
    """A and B of Theorem 5: b_j are the columns without e_k, and a_j = b_j e_k."""
    vectors = directions(s, k - 1)
    a, b = (np.column_stack([vectors, np.full(len(vectors), last)]) for last in (1, 0))
    return linear_columns(s, a), linear_columns(s, b)


def construction_1(a: Ints, b: Ints, s: int) -> Ints:
    """The s^3-level design of equations 3 to 5. An odd last column is left over."""
    odd, even = np.s_[:, :-1:2], np.s_[:, 1::2]
    # V acts on centred levels; on levels from 0, its entry -1 reverses them.
    first = s * s * a[odd] + s * b[odd] + a[even]
    second = s * s * a[even] + s * b[even] + (s - 1 - a[odd])
    return np.stack([first, second], axis=2).reshape(len(a), -1)


def osoa(n: int, s: int, array: Ints | None = None) -> Ints:
    """The widest OSOA(n, m, s^3, 2*) from `array`, or from Applications 1 to 3."""
    if array is None:
        k = exponent(n, s)
        if k and s > 2 and is_prime_power(s):
            return construction_1(*regular_pair(s, k), s)
        array = orthogonal_array(n // s, s)
    return construction_1(*stacked_pair(array, s), s)


def osoa_2plus(n: int, s: int, array: Ints | None = None) -> Ints:
    """The OSOA(n, m, s^2, 2+) of Zhou and Tang (2019), sA + B."""
    a, b = stacked_pair(orthogonal_array(n // s, s) if array is None else array, s)
    return s * a + b
