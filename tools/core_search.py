"""The search for the small orthogonal designs in `cores.json`, on which stacks are built.

Run `python -m tools.core_search` to make that file again, in about ten minutes.
"""

import json

import numpy as np

from spacefill._utils.arrays import Ints, random_balanced
from spacefill.methods.exact.birthday import MOST_FACTORS, orthogonal_factor, orthogonalised
from spacefill.methods.exact.known import CORES, constructions
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from tools.base_search import completed

# By runs: how many factors are drawn, and how many are reached by trying every way to go on.
_ENUMERATED = {12: (3, 6), 15: (4, 6)}
_LARGEST = 127
_SECONDS = 10  # for one factor


def _enumerated(n: int, rng: np.random.Generator) -> Ints:
    drawn, p = _ENUMERATED[n]
    while True:
        first = orthogonalised(random_balanced(n, drawn, n, rng), Budget(1 / step_seconds(n)), rng)
        if first is None:
            continue
        design = completed(first.T - (n - 1) / 2, p, rng)
        if design is not None:
            return design


def _grown(n: int, rng: np.random.Generator) -> Ints:
    design = np.arange(n)[:, None]
    while design.shape[1] < MOST_FACTORS:
        factor = orthogonal_factor(
            rng.permutation(n), design, Budget(_SECONDS / step_seconds(n)), rng
        )
        if factor is None:
            break
        design = np.column_stack([design, factor])
    return design


def main() -> None:
    CORES.write_text("[]")  # so that `constructions` tells what is known without them
    found: dict[int, Ints] = {}
    for n in range(12, _LARGEST + 1):
        stacked = max((found[m].shape[1] for m in range(n, 0, -16) if m in found), default=0)
        if n % 4 == 2 or stacked == MOST_FACTORS or constructions(n, MOST_FACTORS):
            continue
        design = (_enumerated if n in _ENUMERATED else _grown)(n, np.random.default_rng(n))
        if design.shape[1] > stacked and not constructions(n, design.shape[1]):
            found[n] = design
        print(n, design.shape[1], flush=True)
    lines = ",\n".join(json.dumps(design.T.tolist()) for design in found.values())
    CORES.write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()
