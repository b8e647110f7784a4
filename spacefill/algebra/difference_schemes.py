"""Difference schemes: arrays in which the differences of any two columns are balanced.

Those in `difference_schemes.json` were found by annealing among arrays with a cyclic symmetry.
"""

import json
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np

from spacefill._utils.arrays import Ints
from spacefill.algebra.blueprint import Blueprint, widest
from spacefill.algebra.fields import galois_field
from spacefill.algebra.integers import divisors, is_prime_power


def addition(s: int) -> Ints:
    """The group that differences are taken in: that of GF(s), or else the numbers modulo s."""
    return galois_field(s).add if is_prime_power(s) else (np.arange(s)[:, None] + np.arange(s)) % s


@cache
def _stored() -> dict[tuple[int, int], Ints]:
    """The stored schemes, by their numbers of rows and levels."""
    records = json.loads(Path(__file__).with_suffix(".json").read_text())
    return {
        (len(record["columns"][0]), record["levels"]): np.array(
            [list(map(int, column)) for column in record["columns"]]
        ).T
        for record in records
    }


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


def _kronecker_sum(first: Blueprint, second: Blueprint, s: int) -> Ints:
    a, b = first.build(), second.build()
    return addition(s)[a[:, None, :, None], b[None, :, None, :]].reshape(len(a) * len(b), -1)


def _schemes(r: int, s: int) -> Iterator[Blueprint]:
    if is_prime_power(r):
        yield Blueprint(r, lambda: galois_field(r).multiply % s)
    if r == 2 * s and s % 2 and is_prime_power(s):
        yield Blueprint(r, partial(_quadratic_scheme, s))
    stored = _stored().get((r, s))
    if stored is not None:
        yield Blueprint(stored.shape[1], stored.copy)
    for rows in divisors(r)[::-1]:
        if rows % s == 0 and r // rows % s == 0:
            first, second = difference_scheme(rows, s), difference_scheme(r // rows, s)
            yield Blueprint(first.width * second.width, partial(_kronecker_sum, first, second, s))
    yield Blueprint(2, lambda: np.outer(np.arange(r) % s, [0, 1]))


@cache
def difference_scheme(r: int, s: int) -> Blueprint:
    """The widest scheme known here with r rows and s levels. s must divide r."""
    return widest(_schemes(r, s))
