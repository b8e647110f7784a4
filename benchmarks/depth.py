"""How often a fresh search still beats the catalog, at the sizes that people ask for most."""

import random
import statistics
import sys

import spacefill
from benchmarks.measuring import Targets
from spacefill._utils.paths import WORKFLOW
from spacefill.methods.registry import METHODS
from spacefill.pipeline.config import read_config
from spacefill.published import lead

SAMPLE, EFFORT, WORTHWHILE = 90, 5, 0.001
SEED_OF_THE_SEARCH = 1000  # unlike any that made the catalog


def gain(goal: str, n: int, p: int) -> float:
    criterion = METHODS[goal].ranking.criteria[0]
    fresh = spacefill.generate(n, p, goal, effort=EFFORT, seed=SEED_OF_THE_SEARCH, progress=False)
    stored = spacefill.lookup(n, p, goal).scores[criterion]
    return lead(criterion, fresh.scores[criterion], stored) / stored


def main(seed: int = 0) -> None:
    [grid] = read_config(WORKFLOW / "grids" / "depth.yaml").grids
    sizes = [(goal, n, p) for goal in grid.methods for n in grid.n for p in grid.p]
    gains = {size: gain(*size) for size in random.Random(seed).sample(sizes, SAMPLE)}
    beaten = {size: share for size, share in gains.items() if share > WORTHWHILE}
    for (goal, n, p), share in sorted(beaten.items()):
        print(f"{goal} {n} x {p}: {share:.2%} better")
    targets = Targets()
    targets.check(
        f"sizes at which effort {EFFORT} gains over {WORTHWHILE:.1%}",
        f"{len(beaten)} of {SAMPLE}; the median gain is {statistics.median(gains.values()):+.2%}",
        len(beaten) <= 0.15 * SAMPLE,
    )
    targets.finish()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
