"""A Gaussian process's error under rules, on the default plan and on random runs of the region."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.stats import gmean

import spacefill
from benchmarks.functions import FUNCTIONS, Function
from benchmarks.measuring import Targets
from benchmarks.surrogates import RUNS_PER_FACTOR, predict
from spacefill._utils.arrays import Floats

SEEDS, TEST_POINTS, TARGET = range(6), 4096, 0.85


class Kind(NamedTuple):
    """A rule in p factors, and a plain way to draw random runs that keep it."""

    rule: Callable[[int], str]
    draw: Callable[[int, int, np.random.Generator], Floats]


def by_rejection(holds: Callable[[Floats], np.ndarray]) -> Callable[..., Floats]:
    def draw(n: int, p: int, rng: np.random.Generator) -> Floats:
        points = np.empty((0, p))
        while len(points) < n:
            trials = rng.random((8 * n, p))
            points = np.vstack([points, trials[holds(trials.T)]])
        return points[:n]

    return draw


def total(p: int) -> str:
    return " + ".join(f"x{k + 1}" for k in range(p))


def mixture(n: int, p: int, rng: np.random.Generator) -> Floats:
    parts = min(p, 3)
    return np.hstack([rng.dirichlet(np.ones(parts), n), rng.random((n, p - parts))])


KINDS = {
    "a linear rule on two factors": Kind(
        lambda p: "x1 + x2 <= 1", by_rejection(lambda x: x[0] + x[1] <= 1)
    ),
    "a round hole in two factors": Kind(
        lambda p: "hypot(x1 - 0.5, x2 - 0.5) >= 0.3",
        by_rejection(lambda x: np.hypot(x[0] - 0.5, x[1] - 0.5) >= 0.3),
    ),
    "a limit on the sum of all factors": Kind(
        lambda p: f"{total(p)} <= {0.45 * p}", by_rejection(lambda x: x.mean(axis=0) <= 0.45)
    ),
    "a mixture of up to three factors": Kind(lambda p: f"{total(min(p, 3))} == 1", mixture),
}


def error_ratio(kind: Kind, function: Function) -> float:
    """Of the root mean squared errors over the region and over the seeds."""
    p, rng = len(function.ranges), np.random.default_rng(0)
    space, n = spacefill.Space(p, constraints=[kind.rule(p)]), RUNS_PER_FACTOR * p
    tested = kind.draw(TEST_POINTS, p, rng)

    def squared_error(x: Floats) -> float:
        return np.mean((predict(x, function(x), tested) - function(tested)) ** 2)

    planned = [squared_error(space.plan(n, seed=seed, quiet=True).to_numpy()) for seed in SEEDS]
    random = [squared_error(kind.draw(n, p, rng)) for _ in SEEDS]
    return np.sqrt(np.mean(planned) / np.mean(random))


def main() -> None:
    targets = Targets()
    for name, kind in KINDS.items():
        ratios = [error_ratio(kind, function) for function in FUNCTIONS.values()]
        figure = f"{gmean(ratios):.2f} of the error on random runs, at worst {max(ratios):.2f}"
        targets.check(name, figure, gmean(ratios) <= TARGET)
    targets.finish()


if __name__ == "__main__":
    main()
