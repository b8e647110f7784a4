"""Primes, divisors and units."""

import math
from collections import Counter
from functools import cache

import numpy as np

from spacefill._utils.arrays import Ints


@cache
def factorise(n: int) -> Counter[int]:
    """The exponent of each prime in n."""
    prime = next((d for d in range(2, math.isqrt(n) + 1) if n % d == 0), n)
    return Counter([prime]) + factorise(n // prime) if n > 1 else Counter()


def is_prime(n: int) -> bool:
    return n > 1 and n in factorise(n)


def is_prime_power(n: int) -> bool:
    return n > 1 and len(factorise(n)) == 1


def exponent(n: int, base: int) -> int | None:
    """The k for which n = base^k, if there is one."""
    k = round(math.log(n, base))
    return k if base**k == n else None


def divisors(n: int) -> list[int]:
    small = [d for d in range(1, math.isqrt(n) + 1) if n % d == 0]
    return sorted({*small, *(n // d for d in small)})


def totient(n: int) -> int:
    return math.prod((prime - 1) * prime ** (k - 1) for prime, k in factorise(n).items())


def units(n: int) -> Ints:
    """The numbers from 1 to n - 1 that are coprime to n."""
    return np.flatnonzero(np.gcd(np.arange(n), n) == 1)


def primitive_roots(q: int) -> list[int]:
    """The generators of the nonzero numbers modulo the prime q."""
    orders = [(q - 1) // prime for prime in factorise(q - 1)]
    return [a for a in range(1, q) if all(pow(a, order, q) != 1 for order in orders)]
