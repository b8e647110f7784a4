"""The strong arrays that Li, Liu and Yang compare with. They are not orthogonal.

A factor's level has the digits (a, b) or (a, b, c) in base s. In a regular array each digit is a
point of a projective space over GF(s), and the grids fill evenly if no line through an a and its
b holds another a. Strength 3 needs also that no three a lie on a line.
"""

from functools import cache

import numpy as np

from spacefill._utils.arrays import Ints, relabelled
from spacefill.algebra import full_factorial, galois_field, hadamard_matrix
from spacefill.algebra.hadamard import has_hadamard_matrix
from spacefill.algebra.integers import exponent, is_prime_power
from spacefill.algebra.orthogonal_arrays import directions, linear_columns


class _ProjectiveSpace:
    """The projective space of GF(s)^k. A point is an index into `vectors`."""

    def __init__(self, s: int, k: int) -> None:
        self.field = galois_field(s)
        self.vectors = directions(s, k)
        self._places = s ** np.arange(k)[::-1]
        self._point_of = np.full(s**k, -1)
        multiples = self.field.multiply[1:][:, self.vectors] @ self._places
        self._point_of[multiples] = np.arange(len(self.vectors))

    def points(self, vectors: Ints) -> Ints:
        return np.asarray(self._point_of[vectors @ self._places])

    def partner(self, own: int, others: Ints, uses: Ints, rng: np.random.Generator) -> int:
        """A point on no line from `own` to one of the `others`: one of the least used."""
        multiples = self.field.multiply[:, self.vectors[own]]
        blocked = self.points(self.field.add[multiples[:, None], self.vectors[others]])
        free = np.setdiff1d(np.arange(len(uses)), [own, *blocked.ravel()])
        chosen = int(rng.choice(free[uses[free] == uses[free].min()]))
        uses[chosen] += 1
        return chosen


def _regular(s: int, leading: Ints, p: int, digits: int, rng: np.random.Generator) -> Ints:
    """A regular array whose first digits a are p of the `leading` vectors.

    The later digits are drawn from the least used points, since shared digits correlate.
    """
    space = _ProjectiveSpace(s, leading.shape[1])
    a = space.points(leading[rng.permutation(len(leading))[:p]])
    uses = np.bincount(a, minlength=len(space.vectors))
    chosen = [a, np.array([space.partner(own, a[a != own], uses, rng) for own in a])]
    if digits == 3:
        pairs = zip(*chosen, strict=True)
        chosen.append(np.array([space.partner(own, b[None], uses, rng) for own, b in pairs]))
    return _from_digits([linear_columns(s, space.vectors[points]) for points in chosen], s, rng)


def _from_digits(digits: list[Ints], s: int, rng: np.random.Generator) -> Ints:
    """The levels with these digits, each relabelled at random, which keeps every grid even."""
    places = s ** np.arange(len(digits))[::-1]
    return np.asarray(np.tensordot(places, [relabelled(digit, s, rng) for digit in digits], 1))


@cache
def _leading_2plus(s: int, k: int) -> Ints:
    """The vectors that He, Cheng and Tang (2018) take as first digits."""
    vectors = directions(s, k)
    if s > 2:  # those with the entry 2: adding a constant to just those entries leaves none
        return np.asarray(vectors[(vectors == 2).any(axis=1)])
    # Left out is a small set, of which any other point is the sum of two.
    high, low = np.divmod(vectors @ 2 ** np.arange(k), 2 ** (k // 2))
    left_out = ((high == 0) & (low > 1)) | ((low == 0) & (high > 1)) | ((high == 1) & (low == 1))
    return np.asarray(vectors[~left_out])


def width_2plus(n: int, s: int) -> int:
    k = exponent(n, s) if is_prime_power(s) else None
    least_k = 4 if s == 2 else 3
    return len(_leading_2plus(s, k)) if k and k >= least_k else 0


def strength_2plus(n: int, p: int, s: int, rng: np.random.Generator) -> Ints:
    """A random SOA(n, p, s^2, 2+), for n a power of s."""
    return _regular(s, _leading_2plus(s, exponent(n, s) or 0), p, 2, rng)


@cache
def _cap(s: int, k: int) -> Ints:
    """Points with no three on a line and a tangent at each: a conic, an ovoid, or a doubled cap."""
    add, times = galois_field(s)
    if k > 4:
        smaller = _cap(s, k - 1)
        return np.column_stack([np.tile(smaller, (2, 1)), np.repeat([0, 1], len(smaller))])
    free = full_factorial(s, k - 2)
    x, y = free[:, 0], free[:, -1]
    form = times[x, x]
    if k == 4:  # x^2 + xy + c y^2, with a c for which it is 0 only at the origin
        forms = (add[times[x, add[x, y]], times[c, times[y, y]]] for c in range(s))
        form = next(values for values in forms if values[1:].all())
    return np.vstack([np.column_stack([np.ones_like(x), free, form]), np.eye(k, dtype=int)[-1]])


def _block(n: int, s: int) -> int:
    """The k of the largest s^k that divides n. A design is a stack of such blocks."""
    return max(k for k in range(n.bit_length()) if n % s**k == 0)


def _strength_3_array(n: int, s: int) -> Ints:
    """An array for sizes with no cap: a folded Hadamard matrix, or three factors and their sum."""
    if s == 2 and has_hadamard_matrix(n // 2):
        signs = hadamard_matrix(n // 2)
        return (1 - np.vstack([signs, -signs])) // 2
    free = full_factorial(s, 3)
    return np.column_stack([free, free.sum(axis=1) % s])


def width_3(n: int, s: int) -> int:
    if s == 2 and has_hadamard_matrix(n // 2):
        return n // 2 - 1
    return len(_cap(s, _block(n, s))) if s > 2 and is_prime_power(s) else 3


def from_strength_3(array: Ints, p: int, s: int, rng: np.random.Generator) -> Ints:
    """A random SOA(n, p, s^3, 3) from an orthogonal array of strength 3 (He and Tang 2013).

    One column is every factor's b, and each c is another column.
    """
    columns = array[:, rng.permutation(array.shape[1])]
    a, b = columns[:, 1:], np.tile(columns[:, :1], p)
    c = np.roll(a, -min(p, a.shape[1] - 1), axis=1)  # unused ones, as far as they go
    return _from_digits([a[:, :p], b, c[:, :p]], s, rng)


def strength_3(n: int, p: int, s: int, rng: np.random.Generator) -> Ints:
    """A random SOA(n, p, s^3, 3). On a cap it loses no column (He and Tang 2014)."""
    if s > 2 and is_prime_power(s):
        k = _block(n, s)
        return np.vstack([_regular(s, _cap(s, k), p, 3, rng) for _ in range(n // s**k)])
    array = _strength_3_array(n, s)
    return np.vstack([from_strength_3(array, p, s, rng) for _ in range(n // len(array))])
