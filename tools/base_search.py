"""The search for the small designs in `base_designs.json`, on which `olh-oa` builds.

Run `python -m tools.base_search` to make that file again, in some minutes.
"""

import itertools
import json
from collections.abc import Iterator

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Array, Floats, Ints, ranks
from spacefill.methods.nguyen_lin.array_based import BASE_DESIGNS
from spacefill.methods.nguyen_lin.foldover import foldover
from spacefill.search.goals import MAXIMIN

ORTHOGONAL = ((7, 3), (9, 5), (11, 7), (13, 6))  # the fold-over serves 4, 5 and 8 runs
# With the largest inner product to allow: those behind Table 3 of Nguyen and Lin.
NEAR_ORTHOGONAL = ((7, 5, 1), (8, 6, 1), (9, 7, 2), (11, 9, 4))


def _orthogonal_columns(known: Floats, rng: np.random.Generator) -> Floats:
    """Every permutation that is orthogonal to the rows of `known`, up to sign.

    The head and the tail of a permutation meet in the middle, on a hash of their inner products.
    """
    n = known.shape[1]
    weights = rng.integers(2**30, size=len(known)) @ known
    levels = np.sort(known[0])
    half = n // 2
    head_orders, tail_orders = (
        np.array(list(itertools.permutations(range(k)))) for k in (half, n - half)
    )
    found = []
    for chosen in map(list, itertools.combinations(range(n), half)):
        heads, tails = levels[chosen][head_orders], np.delete(levels, chosen)[tail_orders]
        keys, wanted = heads @ weights[:half], -tails @ weights[half:]
        order = np.argsort(keys)
        low, high = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
        for offset in range((high - low).max()):
            hit = low + offset < high
            found.append(np.hstack([heads[order[low[hit] + offset]], tails[hit]]))
    columns = np.vstack([np.empty((0, n)), *found])
    return np.asarray(columns[(columns[:, 0] > columns[:, 1]) & ~(columns @ known.T).any(axis=1)])


def _clique(columns: Floats, size: int, limit: int = 0) -> list[Floats] | None:
    """`size` of the columns whose inner products are all within the limit."""
    if size == 0:
        return []
    for index in range(len(columns) - size + 1):
        later = columns[index + 1 :]
        fitting = later[np.abs(later @ columns[index]) <= limit]
        rest = _clique(fitting, size - 1, limit)
        if rest is not None:
            return [columns[index], *rest]
    return None


def completed(known: Array, p: int, rng: np.random.Generator) -> Ints | None:
    """Try every way to add orthogonal factors to these centred ones, which are rows."""
    rest = _clique(_orthogonal_columns(known, rng), p - len(known))
    return None if rest is None else ranks(np.vstack([known, *rest]).T)


def orthogonal_latin_hypercube(n: int, p: int, rng: np.random.Generator) -> Ints:
    """Find an orthogonal Latin hypercube, for odd n up to 13.

    The first factors are drawn, and every way to complete them is tried.
    """
    levels = np.arange(n) - (n - 1) / 2
    while True:
        known: Floats = np.array([levels], float)
        while len(known) < (n - 6) // 2:  # enough that a few thousand columns remain
            column = rng.permutation(levels)
            if not (known @ column).any():
                known = np.vstack([known, column])
        design = completed(known, p, rng)
        if design is not None:
            return design


def _all_columns(levels: Floats) -> Iterator[Floats]:
    """Every permutation up to sign, in batches."""
    head = max(len(levels) - 8, 2)
    tails = np.array(list(itertools.permutations(range(len(levels) - head))))
    for chosen in map(list, itertools.permutations(range(len(levels)), head)):
        if chosen[0] < chosen[1]:
            heads = np.tile(levels[chosen], (len(tails), 1))
            yield np.hstack([heads, np.delete(levels, chosen)[tails]])


def widened(orthogonal: Ints, p: int, limit: int) -> Ints:
    """A design of p factors whose inner products are all within the limit.

    It keeps as many factors of the orthogonal design as still leave some way to complete it.
    """
    n, width = orthogonal.shape
    levels = np.arange(n) - (n - 1) / 2
    for count in range(width, 0, -1):
        for kept in itertools.combinations(levels[orthogonal.T], count):
            fitting = [
                batch[np.abs(batch @ np.array(kept).T).max(axis=1) <= limit]
                for batch in _all_columns(levels)
            ]
            rest = _clique(np.vstack(fitting), p - count, limit)
            if rest is not None:
                return ranks(np.vstack([*kept, *rest]).T)
    raise ValueError(f"No {n} x {p} design has all inner products within {limit}.")


def main() -> None:
    rng = np.random.default_rng(0)
    found = {n: orthogonal_latin_hypercube(n, p, rng) for n, p in ORTHOGONAL}
    designs = [*found.values()]
    designs += [widened(found.get(n, foldover(8)), p, limit) for n, p, limit in NEAR_ORTHOGONAL]
    # 13 runs have too many permutations to list.
    budget = search.Budget(3e8)
    designs.append(search.optimise(MAXIMIN, 13, 12, 13, budget, rng, max_correlation=0.0)[0])
    lines = ",\n".join(json.dumps(design.T.tolist()) for design in designs)
    BASE_DESIGNS.write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()
