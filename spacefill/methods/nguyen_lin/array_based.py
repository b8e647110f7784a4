"""Designs from a small one and an orthogonal array: section 2.2."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import MAX_CATALOG_RUNS
from spacefill.algebra import rao_hamming
from spacefill.methods.nguyen_lin.foldover import foldover, foldover_is_orthogonal, foldover_width

BASE_DESIGNS = Path(__file__).with_name("base_designs.json")


@cache
def base_designs(s: int) -> list[Ints]:
    """Latin hypercubes of s runs to build on, from the narrowest and least correlated up."""
    found = [
        np.array(factors).T
        for factors in json.loads(BASE_DESIGNS.read_text())
        if len(factors[0]) == s
    ]
    if s * s <= MAX_CATALOG_RUNS and foldover_width(s) and foldover_is_orthogonal(s):
        found.append(foldover(s))
    return sorted([np.arange(s)[:, None], *found], key=lambda base: base.shape[1])


def array_based_width(base: Ints) -> int:
    return (len(base) + 1) * len(base.T) // 2 * 2


def from_orthogonal_array(base: Ints, array: Ints | None = None) -> Ints:
    """The s^2-run design of section 2.2 (Lin, Mukerjee and Tang 2009), as correlated as `base`."""
    s = len(base)
    array = rao_hamming(s, 2) if array is None else array
    columns = np.hstack([column[array] for column in base.T])
    first, second = columns[:, :-1:2], columns[:, 1::2]
    # V acts on centred levels; on levels from 0, a negative entry reverses them.
    pairs = first + s * second, s * (s - 1 - first) + second
    return np.stack(pairs, axis=2).reshape(s * s, -1)
