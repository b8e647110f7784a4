"""Our search beside other libraries', in one run on one core: medians over seeds."""

import argparse
import csv
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import egobox
import numpy as np
import openturns as ot
import pydoe
from matplotlib.figure import Figure
from scipy.stats import qmc
from smt.sampling_methods import LHS

from benchmarks.measuring import Targets, timed
from spacefill import generate, score
from spacefill._utils.arrays import ranks
from spacefill.published import lead

SIZES = [(20, 5), (50, 5), (100, 10), (300, 20)]
CRITERION = {"maximin": "min_l2sq", "maxpro": "maxpro", "uniform": "cd2"}
LONG_RUN = 500_000


def openturns(measure: Any, steps: int | None, n: int, p: int, seed: int) -> Any:
    ot.RandomGenerator.SetSeed(seed)
    experiment = ot.LHSExperiment(ot.JointDistribution([ot.Uniform(0, 1)] * p), n)
    profile = [ot.GeometricProfile(10.0, 0.95 ** (2000 / steps), steps)] if steps else []
    return ot.SimulatedAnnealingLHS(experiment, measure(), *profile).generate()


PEERS: dict[tuple[str, str], Callable[[int, int, int], Any]] = {
    ("maximin", "egobox"): lambda n, p, seed: egobox.lhs([[0.0, 1.0]] * p, n, seed=seed),
    ("maximin", "OpenTURNS"): partial(openturns, ot.SpaceFillingPhiP, None),
    ("maximin", "SMT"): lambda n, p, seed: LHS(
        xlimits=np.array([[0.0, 1.0]] * p), criterion="ese", seed=seed
    )(n),
    ("maxpro", "pydoe"): lambda n, p, seed: pydoe.maxpro_design(n, p, seed=seed),
    ("uniform", "OpenTURNS"): partial(openturns, ot.SpaceFillingC2, None),
    ("uniform", "OpenTURNS, long"): partial(openturns, ot.SpaceFillingC2, LONG_RUN),
    ("uniform", "SciPy"): lambda n, p, seed: qmc.LatinHypercube(
        p, optimization="random-cd", rng=seed
    ).random(n),
}


def theirs(goal: str, peer: str, n: int, p: int, seeds: int) -> tuple[float, float]:
    """The median score and CPU time. Most peers jitter their points, so these are ranked first."""
    values, times = [], []
    for seed in range(seeds):
        began = time.process_time()
        points = PEERS[goal, peer](n, p, seed)
        times.append(time.process_time() - began)
        values.append(score(ranks(np.array(points)))[CRITERION[goal]])
    return statistics.median(values), statistics.median(times)


def ours(goal: str, n: int, p: int, seeds: int, **budget: float) -> tuple[float, float]:
    """The median score and time of the whole call."""
    runs = [
        timed(generate, n, p, goal, seed=seed, progress=False, **budget) for seed in range(seeds)
    ]
    values = [design.scores[CRITERION.get(goal, "maxpro")] for design, _ in runs]
    return statistics.median(values), statistics.median(seconds for _, seconds in runs)


def race(
    sizes: list[tuple[int, int]], seeds: int, targets: Targets
) -> dict[Any, tuple[float, float]]:
    print(
        "| goal | size | peer | its score | its seconds | our score | our seconds |"
        "\n|---|---|---|--:|--:|--:|--:|"
    )
    found, leads, overruns = {}, [], []
    for (n, p), (goal, peer) in ((size, key) for size in sizes for key in PEERS):
        value, seconds = found[goal, peer, n, p] = theirs(goal, peer, n, p, seeds)
        allowed = max(seconds / 100, 0.01)
        generate(n, p, goal, seconds=2 * allowed)  # to load the kernels
        our_value, our_seconds = ours(goal, n, p, seeds, seconds=allowed)
        leads.append(lead(CRITERION[goal], our_value, value) / value)
        overruns.append(our_seconds / allowed)
        print(
            f"| {goal} | {n} x {p} | {peer} | {value:.6g} | {seconds:.3f} "
            f"| {our_value:.6g} | {our_seconds:.3f} |",
            flush=True,
        )
    targets.check(
        "least lead in 1/100 of a peer's time, or 10 ms", f"{min(leads):+.1%}", min(leads) >= 0
    )
    targets.check(
        "longest call over the time allowed", f"{max(overruns):.2f}", max(overruns) <= 1.5
    )
    return found


def against_recorded_scores(targets: Targets) -> None:
    recorded = defaultdict(list)
    with open(Path(__file__).with_name("peers.csv"), newline="") as file:
        for row in csv.DictReader(file):
            recorded[row["goal"], int(row["n"]), int(row["p"]), row["criterion"]].append(
                float(row["value"])
            )
    leads = []
    for (goal, n, p, criterion), values in recorded.items():
        our_value = ours(goal, n, p, 1, effort=1)[0]
        leads += [lead(criterion, our_value, value) / value for value in values]
    targets.check(
        f"least lead at effort 1 over the {len(leads)} recorded scores",
        f"{min(leads):+.1%}",
        min(leads) > 0,
    )


def at_1000_runs(targets: Targets) -> None:
    for goal, peer in (("maximin", "egobox"), ("uniform", "SciPy")):
        value, seconds = theirs(goal, peer, 1000, 20, 1)
        generate(1000, 20, goal, seconds=0.5)
        our_value = ours(goal, 1000, 20, 1, seconds=2)[0]
        figure = f"{our_value:.7g} in 2 s; {peer} {value:.7g} in {seconds:.0f} s"
        targets.check(f"{goal} at 1,000 x 20", figure, lead(CRITERION[goal], our_value, value) > 0)


def plot(found: dict[Any, tuple[float, float]], path: Path, n: int = 100, p: int = 10) -> None:
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for axes, goal in zip(figure.subplots(1, 3), CRITERION, strict=True):
        values, times = zip(
            *(ours(goal, n, p, 3, seconds=t) for t in np.geomspace(0.003, 1, 6)), strict=True
        )
        axes.plot(times, values, "o-", color="#0072b2")
        axes.annotate(
            "spacefill",
            (times[-1], values[-1]),
            (8, -3),
            textcoords="offset points",
            color="#0072b2",
        )
        for peer in (peer for kind, peer in PEERS if kind == goal):
            value, seconds = found[goal, peer, n, p]
            axes.plot(seconds, value, "s", color="#d55e00")
            axes.annotate(peer, (seconds, value), (0, 6), textcoords="offset points", ha="center")
        better = "higher" if goal == "maximin" else "lower"
        axes.set(
            xscale="log",
            xlim=(0.002, 30),
            xlabel="seconds",
            title=f"{CRITERION[goal]} at {n} x {p} ({better} is better)",
        )
        axes.margins(y=0.15)
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--random-sizes", type=int, metavar="K", help="race at K random sizes only")
    parser.add_argument("--plot", type=Path, help="draw quality against time into this file")
    arguments, targets = parser.parse_args(), Targets()
    if arguments.random_sizes:
        sizes = np.random.default_rng().integers([20, 5], [301, 21], (arguments.random_sizes, 2))
        race(list(map(tuple, sizes.tolist())), arguments.seeds, targets)
    else:
        found = race(SIZES, arguments.seeds, targets)
        rate = LONG_RUN / found["uniform", "OpenTURNS, long", 100, 10][1]
        print(f"OpenTURNS prices {rate / 1e6:.2f} million swaps a second for cd2 at 100 x 10.")
        against_recorded_scores(targets)
        at_1000_runs(targets)
        if arguments.plot:
            plot(found, arguments.plot)
    targets.finish()


if __name__ == "__main__":
    main()
