"""Finite fields, as tables."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import MAX_CATALOG_RUNS, whole
from spacefill.algebra.integers import factorise, is_prime_power


class Field(NamedTuple):
    """GF(s) on 0..s-1. The digits of an element, in the prime's base, are a polynomial's."""

    add: Ints
    multiply: Ints

    def negative(self, x: Ints | int) -> Ints:
        return np.asarray(np.argmax(self.add == 0, axis=1)[x])

    def inverse(self, x: Ints | int) -> Ints:
        return np.asarray(np.argmax(self.multiply == 1, axis=1)[x])

    def character(self) -> Ints:
        """For each element: 1 if it is a nonzero square, -1 if it is no square, 0 for zero."""
        signs = np.where(np.isin(np.arange(len(self.add)), np.diag(self.multiply)), 1, -1)
        signs[0] = 0
        return signs


def _powers_of_x(add: Ints, prime: int, remainder: int) -> list[int]:
    """1, x, x^2, ... until they repeat, where x^degree is taken to be `remainder`."""
    size = len(add)
    powers, seen = [1], {0, 1}
    while True:
        overflow, power = divmod(powers[-1] * prime, size)
        if size == prime:
            power = overflow * remainder % prime
        else:
            for _ in range(overflow):
                power = int(add[power, remainder])
        if power in seen:
            return powers
        powers.append(power)
        seen.add(power)


@lru_cache(maxsize=16)
def galois_field(s: int) -> Field:
    """Build the addition and multiplication tables of GF(s), the finite field with s elements.

    The elements are 0 to s - 1. For a prime s, the tables are those of arithmetic modulo s.

    Args:
        s: The number of elements: a power of a prime, up to 10,000.

    Returns:
        A named tuple of two read-only (s, s) arrays, `add` and `multiply`. Its methods
        `negative(x)` and `inverse(x)` give an element's opposite and its reciprocal.

    Raises:
        ValueError: If s is not a power of a prime, or is past the limit.

    Example:
        >>> field = galois_field(4)
        >>> field.multiply[2].tolist()
        [0, 2, 3, 1]
        >>> int(field.add[2, 3]), int(field.inverse(2))
        (1, 3)
    """
    if not is_prime_power(whole("The order of a field", s, most=MAX_CATALOG_RUNS)):
        raise ValueError(f"GF({s}) cannot exist: {s} is not a prime power.")
    [(prime, degree)] = factorise(s).items()
    add = np.zeros((s, s), np.int64)
    for place in prime ** np.arange(degree):
        digit = np.arange(s) // place % prime
        add += (digit[:, None] + digit) % prime * place
    # The polynomial is primitive exactly when the powers of x run through all nonzero elements.
    cycles = (_powers_of_x(add, prime, rest) for rest in range(1, s) if rest % prime)
    powers = np.array(next(cycle for cycle in cycles if len(cycle) == s - 1))
    logs = np.argsort(powers)
    multiply = np.zeros_like(add)
    multiply[1:, 1:] = powers[(logs[:, None] + logs) % (s - 1)]
    add.flags.writeable = multiply.flags.writeable = False
    return Field(add, multiply)
