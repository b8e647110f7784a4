"""Designs under constraints and correlations, and rows chosen from a table."""

import statistics
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats
from scipy.spatial.distance import cdist, pdist

import spacefill
from benchmarks.measuring import Targets, run_python, timed

SEEDS, GOALS = range(5), ("uniform", "maximin", "maxpro")
# The rule, the runs, the factors, and what a plain annealer reaches in 3 to 6 s.
PACKINGS = (
    ("x1 + x2 <= 1", 30, 2, 0.159),
    ("x1^2 + x2^2 <= 0.6 and x3 <= x4", 50, 4, 0.415),
    ("x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 <= 2.5", 80, 8, 0.932),
)
CORRELATIONS = {("x1", "x2"): 0.7, ("x1", "x3"): -0.4, ("x4", "x5"): 0.3}


def check_least_distances(targets: Targets) -> None:
    for rule, n, p, target in PACKINGS:
        space = spacefill.Space(p, constraints=[rule])
        space.plan(n, "maximin", effort=0.01, quiet=True)
        plans = [timed(space.plan, n, "maximin", seed=seed, quiet=True) for seed in SEEDS]
        least = [pdist(sheet).min() for sheet, _ in plans]
        seconds = statistics.median(seconds for _, seconds in plans)
        targets.check(
            f"{n} x {p} with {rule}",
            f"median {statistics.median(least):.4f}, at worst {min(least):.4f}, "
            f"in {seconds:.1f} s; target {target}",
            min(least) >= target and seconds < 1.5,
        )


def energy_distance_to(reference: np.ndarray) -> Callable[[np.ndarray], float]:
    among = statistics.fmean(pdist(part).mean() for part in np.split(reference, 50))

    def distance(points: np.ndarray) -> float:
        across = statistics.fmean(cdist(points, part).mean() for part in np.split(reference, 50))
        return 2 * across - cdist(points, points).mean() - among

    return distance


def check_mixture(targets: Targets) -> None:
    """Against Dirichlet points, which the library has no part in."""
    rng = np.random.default_rng(0)
    energy = energy_distance_to(rng.dirichlet(np.ones(5), 200_000))
    space = spacefill.Space(5, constraints=["x1 + x2 + x3 + x4 + x5 == 1"])
    ours = max(energy(space.plan(40, seed=seed, quiet=True).to_numpy()) for seed in SEEDS)
    share = ours / statistics.fmean(energy(rng.dirichlet(np.ones(5), 40)) for _ in range(100))
    targets.check(
        "40 runs of a mixture", f"{share:.2f} of random runs' energy distance", share <= 0.3
    )


def check_size(targets: Targets) -> None:
    weights = np.random.default_rng(0).normal(size=(10, 20)).round(2)
    rules = [
        " + ".join(f"{w} * x{k}" for k, w in enumerate(row, 1)) + f" <= {row.sum() / 2:.2f}"
        for row in weights
    ]
    for goal in ("maximin", "maxpro", "uniform"):
        plan = f"import spacefill; spacefill.Space(20, constraints={rules}).plan(1000, {goal!r})"
        usage = run_python("-c", plan)
        targets.check(
            f"{goal}, 1,000 x 20 with ten linear rules",
            f"{usage.seconds:.0f} s, {usage.megabytes:.0f} MB",
            usage.seconds < 60 and usage.megabytes < 1000,
        )


def check_one_rule(targets: Targets) -> None:
    """The targets are half of what release 0.4.0 took."""
    for n, p, allowed in ((10_000, 6, 11.5), (1000, 200, 27)):
        total = " + ".join(f"x{k + 1}" for k in range(p))
        for named, rule in ((2, "x1 + x2 <= 1"), (p, f"{total} <= {p / 2}")):
            space, times = spacefill.Space(p, constraints=[rule]), []
            for goal in GOALS:
                space.plan(n, goal, effort=0.01, quiet=True)  # so that all is compiled
                times.append(timed(space.plan, n, goal, quiet=True)[1])
            figure = ", ".join(
                f"{goal} {time:.1f} s" for goal, time in zip(GOALS, times, strict=True)
            )
            targets.check(f"{n:,} x {p}, a rule on {named} factors", figure, max(times) <= allowed)


def check_margins(targets: Targets) -> None:
    """The Kolmogorov distance of the worst factor from its exact margin in the region."""
    for name, p, rule, margins in (
        ("a triangle", 4, "x1 + x2 <= 1", [stats.beta(1, 2)] * 2 + [stats.uniform()] * 2),
        ("a mixture", 5, "x1 + x2 + x3 + x4 + x5 == 1", [stats.beta(1, 4)] * 5),
        (
            "six factors in order",
            6,
            "x1 < x2 < x3 < x4 < x5 < x6",
            [stats.beta(k, 7 - k) for k in range(1, 7)],
        ),
    ):
        space, worst = spacefill.Space(p, constraints=[rule]), []
        for n in (20, 100, 500):
            sheets = [space.plan(n, seed=seed, quiet=True) for seed in SEEDS]
            worst.append(
                n
                * max(
                    stats.kstest(sheet[column], margin.cdf).statistic
                    for sheet in sheets
                    for column, margin in zip(sheet, margins, strict=True)
                )
            )
        figure = ", ".join(f"{distance:.1f}/n" for distance in worst)
        targets.check(f"margins of 20, 100 and 500 runs in {name}", figure, max(worst) <= 3)


def check_selected_margins(targets: Targets) -> None:
    rng, n = np.random.default_rng(0), 80
    for p in (2, 4, 8, 16):
        space = spacefill.Space(p)
        table = pd.DataFrame(rng.beta(1, 4, (3000, p)), columns=list(space))
        chosen = space.select(table, n, "uniform", quiet=True)
        worst = n * max(stats.ks_2samp(chosen[name], table[name]).statistic for name in space)
        targets.check(f"margins of {n} of 3,000 rows in {p} factors", f"{worst:.1f}/n", worst <= 3)


def iman_conover(target: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    scores = rng.permuted(
        np.tile(stats.norm.ppf(np.arange(1, n + 1) / (n + 1)), (len(target), 1)), axis=1
    )
    own, wanted = np.linalg.cholesky(np.corrcoef(scores)), np.linalg.cholesky(target)
    return (stats.rankdata(wanted @ np.linalg.solve(own, scores), axis=1).T - 0.5) / n


def check_correlations(targets: Targets) -> None:
    space, target = spacefill.Space(6, correlations=CORRELATIONS), np.eye(6)
    for (a, b), value in CORRELATIONS.items():
        target[int(a[1]) - 1, int(b[1]) - 1] = target[int(b[1]) - 1, int(a[1]) - 1] = value

    pearson = 2 * np.sin(np.pi * target / 6)  # of the Gaussian copula with these rank correlations
    normal = np.random.default_rng(0).multivariate_normal(np.zeros(6), pearson, 200_000)
    energy = energy_distance_to(stats.norm.cdf(normal))

    def figures(designs: list[np.ndarray]) -> tuple[float, float, float]:
        errors = [np.abs(stats.spearmanr(runs).statistic - target).max() for runs in designs]
        least = statistics.median(pdist(runs).min() for runs in designs)
        return max(errors), least, statistics.median(map(energy, designs))

    for n in (50, 200, 1000):
        theirs = figures([iman_conover(target, n, np.random.default_rng(seed)) for seed in SEEDS])
        for goal in ("uniform", "maximin"):
            ours = figures(
                [space.plan(n, goal, seed=seed, quiet=True).to_numpy() for seed in SEEDS]
            )
            targets.check(
                f"{goal}, {n} correlated runs, beside Iman and Conover's",
                f"largest error {ours[0]:.3f} ({theirs[0]:.3f}), least distance {ours[1]:.3f} "
                f"({theirs[1]:.3f}), energy distance {ours[2]:.5f} ({theirs[2]:.5f})",
                ours[0] <= 0.02
                and ours[1] > theirs[1]
                and (goal == "maximin" or ours[2] < theirs[2]),
            )


def kennard_stone(rows: np.ndarray, n: int) -> np.ndarray:
    """From the two farthest rows among those that are farthest from the centre."""
    outer = rows[np.argsort(-np.linalg.norm(rows - rows.mean(axis=0), axis=1))[:3000]]
    chosen = list(outer[list(np.unravel_index(cdist(outer, outer).argmax(), (len(outer),) * 2))])
    nearest = cdist(rows, chosen).min(axis=1)
    while len(chosen) < n:
        chosen.append(rows[nearest.argmax()])
        nearest = np.minimum(nearest, cdist(rows, chosen[-1:])[:, 0])
    return np.array(chosen)


def check_selection(targets: Targets) -> None:
    spacefill.Space(1).select({"x1": np.linspace(0, 1, 9)}, 3, effort=0.01, quiet=True)
    for size, p, n in ((3000, 2, 30), (3000, 4, 30), (3000, 8, 30), (100_000, 6, 100)):
        space, rows = spacefill.Space(p), np.random.default_rng(0).random((size, p))
        chosen, seconds = timed(
            space.select, pd.DataFrame(rows, columns=list(space)), n, quiet=True
        )
        gain = pdist(chosen).min() / pdist(kennard_stone(rows, n)).min() - 1
        targets.check(
            f"{n} of {size:,} rows in {p} factors",
            f"{gain:+.0%} over Kennard and Stone's least distance, in {seconds:.1f} s",
            gain > 0 and seconds < 10,
        )


def main() -> None:
    targets = Targets()
    for check in (
        check_least_distances,
        check_mixture,
        check_margins,
        check_correlations,
        check_selection,
        check_selected_margins,
        check_size,
        check_one_rule,
    ):
        check(targets)
    targets.finish()


if __name__ == "__main__":
    main()
