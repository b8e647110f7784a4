"""Good lattice points and Williams' transformations: Wang, Xiao and Xu (2018)."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints, ranks
from spacefill.algebra.integers import divisors, is_prime, totient, units
from spacefill.methods.subsets import spread_l1
from spacefill.methods.wang_xiao_xu.costas import with_zero_row

Transform = Callable[[Ints, int], Ints]

_CELLS_FOR_ALL_SHIFTS = 60_000_000  # past this, only the closed forms of the shift are tried


def good_lattice_points(n: int, generators: Ints | None = None) -> Ints:
    """x_ij = i h_j mod n, for i = 1..n. By default h is every number coprime to n."""
    return np.outer(np.arange(1, n + 1), units(n) if generators is None else generators) % n


def unchanged(x: Ints, n: int) -> Ints:
    return x


def williams(x: Ints, n: int) -> Ints:
    """Williams' transformation of the levels 0..n-1: equation 2.1."""
    return np.where(2 * x < n, 2 * x, 2 * (n - x) - 1)


def closed_form_shift(n: int) -> int:
    """The b of equation 3.1 for a prime n, and that of equation 5.1 for any other."""
    if not is_prime(n) or n == 2:
        return int(n * (1 + 1 / math.sqrt(3)) / 4)
    c = math.isqrt((n * n - 1) // 12)
    if 4 * (c * c + 2 * (c + 1) ** 2) < n * n - 1:
        c += 1
    return int(np.argmax(williams(np.arange(n), n) == (n - 1) // 2 - c))


def shifted(
    n: int, b: int, transform: Transform, runs: int | None = None, generators: Ints | None = None
) -> Ints:
    """The lattice shifted by b and transformed: D_b or E_b.

    With fewer `runs`, the last rows are deleted and the levels closed up.
    """
    matrix = transform((good_lattice_points(n, generators)[:runs] + b) % n, n)
    return matrix if len(matrix) == n else ranks(matrix)


def algorithm_1(n: int, transform: Transform, *, leave_one_out: bool = False) -> Ints:
    """The n x phi(n) design with the best shift; or its leave-one-out form (section 2.2)."""
    lattice = good_lattice_points(n)[: n - 1 if leave_one_out else n]
    # Multiplying by a unit permutes the rows and the columns, so these rows stand for all.
    typical = [d - 1 for d in divisors(n) if d <= len(lattice)]

    def levels(b: int) -> Ints:
        table = transform((np.arange(n) + b) % n, n)
        return np.asarray(table - (table > table[0])) if leave_one_out else table

    def distance(b: int) -> int:
        matrix = levels(b).astype(np.int16)[lattice]
        return min(int(np.partition(np.abs(matrix - matrix[i]).sum(axis=1), 1)[1]) for i in typical)

    shifts: Iterator[int] | range = range(n)
    affordable = _CELLS_FOR_ALL_SHIFTS // (len(typical) * lattice.size)
    if affordable < n:
        nearby = (closed_form_shift(n) + step for step in sorted(range(-n, n), key=abs))
        shifts = (b % n for b in itertools.islice(nearby, 1 + affordable // 4))
    return levels(max(shifts, key=distance))[lattice]


def _deletions(
    n: int, p: int, parents: list[int], transform: Transform, rng: np.random.Generator
) -> Iterator[Ints]:
    """Parts of larger designs (Theorem 9): first as section 5 cuts them, then at random."""
    for parent in parents:
        yield shifted(parent, closed_form_shift(parent), transform, n, units(parent)[:p])
    while True:
        parent = parents[min(rng.geometric(0.4), len(parents)) - 1]
        b = closed_form_shift(parent) if rng.random() < 0.5 else int(rng.integers(parent))
        # The columns of h and of parent - h are nearly mirror images: half of them come first.
        low, high = np.array_split(units(parent), 2)
        generators = np.concatenate([rng.permutation(low), rng.permutation(high)])[:p]
        yield shifted(parent, b, transform, n, generators)


def possible_parents(n: int, transform: Transform) -> range:
    """The sizes to cut n runs from. Only Williams' designs may lose more than one run."""
    return range(n, n + 2 + (n // 3 if transform is williams else 0))


def whole_parents(n: int, p: int) -> list[int]:
    """The N at which Algorithm 1, or its leave-one-out form, has exactly n runs and p factors."""
    return [size for size in (n, n + 1) if totient(size) == p]


def lattice_design(
    n: int, p: int, transform: Transform, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """The better of the `whole_parents`' designs, if there are any; else part of a parent."""
    whole = whole_parents(n, p)
    if whole:
        designs = (algorithm_1(size, transform, leave_one_out=size > n) for size in whole)
        return min(designs, key=spread_l1) if len(whole) > 1 else next(designs)
    parents = [size for size in possible_parents(n, transform) if totient(size) >= p]
    parents.sort(key=lambda size: (size - n) / n + (totient(size) - p) / totient(size) / 2)
    tried = zip(
        budget.turns(search.rating_steps(n, p)),
        _deletions(n, p, parents[:12], transform, rng),
        strict=False,
    )
    return min((matrix for _, matrix in tried), key=spread_l1)


def modified_williams(m: int, *, zero_row: bool = False) -> Ints:
    """The equidistant m x m design H of equation 2.4, for a prime 2m + 1; H* with `zero_row`."""
    x = np.outer(np.arange(1, m + 1), np.arange(1, m + 1)) % (2 * m + 1)
    square = np.minimum(x, 2 * m + 1 - x) - 1
    return with_zero_row(square) if zero_row else square
