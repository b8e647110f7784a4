"""Which design serves best: for a Gaussian process's predictions, and for estimating a mean."""

from collections.abc import Iterator

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist
from scipy.stats import gmean, qmc

import spacefill
from benchmarks.functions import FUNCTIONS, Function
from benchmarks.measuring import Targets
from spacefill._utils.arrays import Floats
from spacefill.methods.goals import DEFAULT_GOAL

RUNS_PER_FACTOR, VARIANTS = 10, 12
BASELINE, SOBOL = "random Latin hypercube", "scrambled Sobol"
GOALS = ("maximin", "near-orthogonal", "maxpro", "maxpro-continuous", "uniform")
NUGGET = 1e-8


def matern(distance: Floats) -> Floats:
    """Smoothness 5/2, with the root of 5 taken into the length scales."""
    return (1 + distance + distance**2 / 3) * np.exp(-distance)


def predict(x: Floats, y: Floats, new: Floats) -> Floats:
    """Kriging, with a length scale for each factor by maximum likelihood."""
    n, p = x.shape
    squares, residuals = (x[:, None] - x) ** 2, y - y.mean()

    def deviance(log_rates: Floats) -> tuple[float, Floats]:
        rates = np.exp(2 * log_rates)
        distance = np.sqrt(squares @ rates)
        factor = linalg.cho_factor(matern(distance) + NUGGET * np.eye(n))
        inverse = linalg.cho_solve(factor, np.eye(n))
        weights = inverse @ residuals
        size = residuals @ weights
        slope = -(1 + distance) * np.exp(-distance) / 3
        pull = (inverse - n * np.outer(weights, weights) / size) * slope
        value = n * np.log(size) + 2 * np.log(np.diag(factor[0])).sum()
        return value, rates * np.tensordot(pull, squares)

    # The likelihood has poor local optima, so it is climbed from a few starts.
    fits = (
        optimize.minimize(deviance, np.full(p, start), jac=True, bounds=[(-4, 4)] * p)
        for start in (-1.0, 0.5, 2.0)
    )
    scale = np.exp(min(fits, key=lambda fit: fit.fun).x)
    correlation = matern(cdist(x * scale, x * scale)) + NUGGET * np.eye(n)
    return y.mean() + matern(cdist(new * scale, x * scale)) @ np.linalg.solve(
        correlation, residuals
    )


def variants(name: str, n: int, p: int) -> Iterator[Floats]:
    for seed in range(VARIANTS):
        if name == BASELINE:
            yield qmc.LatinHypercube(p, rng=seed).random(n)
        elif name == SOBOL:
            yield qmc.Sobol(p, rng=seed).random_base2(n.bit_length())[:n]
        else:
            yield spacefill.lookup(n, p, name).variant(seed).points


def errors(name: str, function: Function) -> Floats:
    """Root mean squared errors over the variants: of predictions, and of the runs' mean."""
    p = len(function.ranges)
    cube = qmc.Sobol(p, rng=VARIANTS).random_base2(16)
    truth, tested = function(cube), slice(4096)
    squares = [
        (
            np.mean((predict(x, function(x), cube[tested]) - truth[tested]) ** 2),
            (function(x).mean() - truth.mean()) ** 2,
        )
        for x in variants(name, RUNS_PER_FACTOR * p, p)
    ]
    return np.sqrt(np.mean(squares, axis=0))


def main() -> None:
    found = {
        name: np.array([errors(name, function) for function in FUNCTIONS.values()])
        for name in (BASELINE, SOBOL, *GOALS)
    }
    print("| design | prediction | at worst | mean | at worst |\n|---|--:|--:|--:|--:|")
    typical = {}
    for name in (SOBOL, *GOALS):
        ratios = found[name] / found[BASELINE]
        typical[name], worst = gmean(ratios), ratios.max(axis=0)
        cells = np.column_stack([typical[name], worst]).ravel()
        print(f"| {name} |", " | ".join(f"{cell:.2f}" for cell in cells), "|")
    targets, ratio = Targets(), typical[DEFAULT_GOAL][0]
    targets.check(f"{DEFAULT_GOAL} over {len(FUNCTIONS)} functions", f"{ratio:.3f}", ratio <= 0.8)
    targets.finish()


if __name__ == "__main__":
    main()
