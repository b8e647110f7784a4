"""Every way that is known here to build an orthogonal Latin hypercube without a search."""

import bisect
import itertools
import json
import math
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from pathlib import Path

import numpy as np

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import MAX_CATALOG_RUNS, MAX_FACTORS
from spacefill.algebra import is_orthogonal, orthogonal_array
from spacefill.algebra.hadamard import has_hadamard_matrix
from spacefill.algebra.orthogonal_arrays import widest_array
from spacefill.methods.exact import rotation, stacking
from spacefill.methods.nguyen_lin.array_based import BASE_DESIGNS, from_orthogonal_array

Draw = Callable[[np.random.Generator], Ints]
"""Each call gives another design of one size."""

CORES = Path(__file__).with_name("cores.json")
_LARGEST_CORE = 1024
_CORES_STACKED = 2


@cache
def _stored() -> list[Ints]:
    records = (record for path in (BASE_DESIGNS, CORES) for record in json.loads(path.read_text()))
    return list(filter(is_orthogonal, (np.array(factors).T for factors in records)))


def _some_factors(p: int, wider: Draw, rng: np.random.Generator) -> Ints:
    matrix = wider(rng)
    return matrix[:, rng.permutation(matrix.shape[1])[:p]]


def _over_array(base: Draw, array: Callable[[], Ints], rng: np.random.Generator) -> Ints:
    columns = array()
    return from_orthogonal_array(rng.permutation(base(rng)), rng.permutation(columns, axis=1))


def _multiplied(base: Draw, k: int, centre_runs: int, rng: np.random.Generator) -> Ints:
    return stacking.multiplied(rng.permutation(base(rng)), k, centre_runs)


def _stacked(n: int, core: Draw, rng: np.random.Generator) -> Ints:
    return stacking.stacked(n, core(rng), rng)


def _wide_enough(n: int, p: int) -> Iterator[Draw]:
    """The constructions other than stacks that give n runs in p factors or more."""
    stored = [design for design in _stored() if len(design) == n and design.shape[1] >= p]
    if stored:
        yield lambda rng: stored[rng.integers(len(stored))]
    if rotation.rotation_width(n) >= p:
        yield lambda rng: rotation.rotated(n)
    s = math.isqrt(n)
    if s * s == n and n <= MAX_CATALOG_RUNS:
        needed = math.ceil((p + p % 2) / widest_array(n, s))  # the factors come in pairs
        bases = constructions(s, needed)
        if bases:
            yield partial(_over_array, bases[0], partial(orthogonal_array, n, s))
    for k in (2**c for c in range(n.bit_length())):
        runs, centre_runs = divmod(n, 2 * k)
        if centre_runs < 2 and 4 <= runs <= _LARGEST_CORE and has_hadamard_matrix(runs):
            bases = constructions(runs, math.ceil(p / k))
            if bases:
                yield partial(_multiplied, bases[0], k, centre_runs)


def _cores(n: int, p: int) -> Iterator[Draw]:
    if n < 2:
        return iter([lambda rng: np.zeros((n, p), np.int64)])
    return (partial(_some_factors, p, wider) for wider in _wide_enough(n, p))


@lru_cache(maxsize=4096)
def constructions(n: int, p: int) -> tuple[Draw, ...]:
    """The ways to build an orthogonal Latin hypercube of n runs in p factors; maybe none."""
    if p == 1:
        return (lambda rng: rng.permutation(n)[:, None],)
    if n % 4 == 2 or p >= n:
        return ()
    block = 2 * stacking.block_width(p)
    inner = range(n % block, min(n - block, _LARGEST_CORE) + 1, block)
    cores = itertools.islice((core for runs in inner for core in _cores(runs, p)), _CORES_STACKED)
    return (*_cores(n, p), *(partial(_stacked, n, core) for core in cores))


def widest_known(n: int) -> int:
    """The most factors that `constructions` gives."""
    widths = range(1, min(n, MAX_FACTORS + 1))
    return bisect.bisect(widths, False, key=lambda p: not constructions(n, p))
