"""Large designs, against plain baselines. Times are in T, which importing scipy.stats takes."""

import math
import tempfile
import warnings
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import qmc, rankdata

import spacefill
from benchmarks.measuring import Targets, reference_seconds, run_python, timed
from spacefill import search
from spacefill.search import objectives

MAXIMIN_SIZES = ((1000, 2), (1000, 3), (2000, 20), (4096, 4), (5000, 6), (10_000, 5), (10_000, 12))
PRODUCT_SIZES = ((1000, 2), (2000, 20), (4096, 8), (10_000, 5), (10_000, 20))


def least_distance(matrix: np.ndarray) -> float:
    return KDTree(matrix).query(matrix, k=2)[0][:, 1].min() / len(matrix)


def cd2(matrix: np.ndarray) -> float:
    """The squared centred discrepancy by the search's kernel. SciPy's would take minutes here."""
    n, p = matrix.shape
    return 2 * search.standing(objectives.Centred, matrix, n)[0] / n**2 + (13 / 12) ** p


def maxpro(matrix: np.ndarray) -> float:
    n, p = matrix.shape
    return 16 * (search.standing(objectives.MaxPro, matrix, n)[0] / math.comb(n, 2)) ** (1 / p)


def ranked_sobol(n: int, p: int) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):
        return rankdata(qmc.Sobol(p, rng=0).random(n), axis=0).astype(int) - 1


def best_random_lattice(n: int, p: int, goal: str) -> np.ndarray:
    """The best of 2,000 random lattices, by the goal on the torus."""
    rng, runs = np.random.default_rng(0), np.arange(n)[:, None]
    units = np.flatnonzero(np.gcd(runs, n) == 1)

    def cost(generators: np.ndarray) -> float:
        gaps = np.abs((runs[1 : n // 2 + 1] * generators + n // 2) % n - n // 2) / n
        return -(gaps**2).sum(axis=1).min() if goal == "maximin" else (gaps.prod(1) ** -2).sum()

    return runs * min(rng.choice(units, (2000, p)), key=cost) % n


def made(n: int, p: int, goal: str, unit: float) -> tuple[np.ndarray, float]:
    spacefill.generate(n, p, goal, effort=0.3, progress=False)  # so that all is compiled
    design, seconds = timed(spacefill.generate, n, p, goal, progress=False)
    assert (np.arange(n) == np.sort(design.matrix, axis=0).T).all()
    return design.matrix, seconds / unit


def check_up_to_ten_thousand(targets: Targets, unit: float) -> None:
    for goal, sizes, measure, least, most in (
        ("maximin", MAXIMIN_SIZES, least_distance, 1.03, math.inf),
        ("maxpro", PRODUCT_SIZES, maxpro, 0, 1 / 1.03),
        ("uniform", PRODUCT_SIZES, cd2, 0, 0.9),
    ):
        for n, p in sizes:
            matrix, time = made(n, p, goal, unit)
            plain = ranked_sobol(n, p) if goal == "uniform" else best_random_lattice(n, p, goal)
            ours = measure(matrix)
            ratio = ours / measure(plain)
            targets.check(
                f"{goal} at {n:,} x {p}",
                f"{ours:.4g}, {ratio:.3f} of the baseline's, in {time:.1f} T",
                least <= ratio <= most and time <= 5,
            )


def check_beyond(targets: Targets, unit: float) -> None:
    n, p = 200_000, 5
    for goal, measure in (("maximin", least_distance), ("maxpro", maxpro), ("uniform", cd2)):
        matrix, time = made(n, p, goal, unit)
        ratio = measure(matrix) / measure(ranked_sobol(n, p))
        targets.check(
            f"{goal} at {n:,} x {p}",
            f"{ratio:.3f} of ranked Sobol points', in {time:.1f} T",
            (ratio >= 1 if goal == "maximin" else ratio <= 1) and time <= 20,
        )
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "runs.csv"))
        for command in (("plan", "200000", "5", "-o", file), ("score", file)):
            usage = run_python("-m", "spacefill", *command)
            figure = f"{usage.seconds / unit:.1f} T, {usage.megabytes:.0f} MB"
            targets.check(
                f"{command[0]}, with a file of that size", figure, usage.seconds < 20 * unit
            )
    usage = run_python("-c", "import spacefill; spacefill.generate(1_000_000, 10)")
    figure = f"{usage.seconds / unit:.1f} T, {usage.megabytes:.0f} MB"
    targets.check("maximin at 1,000,000 x 10", figure, usage.megabytes < 1000)


def check_scoring_and_growing(targets: Targets, unit: float) -> None:
    usage = run_python("-c", "import spacefill; spacefill.generate(10_000, 10, effort=0.01).scores")
    figure = f"{usage.seconds / unit:.1f} T, {usage.megabytes:.0f} MB"
    targets.check("all scores at 10,000 x 10", figure, usage.megabytes < 500)
    space = spacefill.Space(5)
    sheet = space.plan(5000, effort=0.1, quiet=True)
    space.extend(sheet, 2, quiet=True)
    few, many = (timed(space.extend, sheet, runs, quiet=True)[1] / unit for runs in (10, 1000))
    targets.check(
        "10 and 1,000 runs added to 5,000", f"{few:.2f} T and {many:.2f} T", few < many / 5
    )


def main() -> None:
    targets, unit = Targets(), reference_seconds()
    for check in (check_up_to_ten_thousand, check_beyond, check_scoring_and_growing):
        check(targets, unit)
    targets.finish()


if __name__ == "__main__":
    main()
