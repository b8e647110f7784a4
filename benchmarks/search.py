"""The speed, scaling and memory of the engine and of the papers' recipes."""

import re
import signal
import subprocess
import sys
import time

import numba
import numpy as np

from benchmarks.measuring import Targets, run_python, timed
from spacefill import generate, search
from spacefill._utils.arrays import random_balanced
from spacefill.search import annealing, engine, jit, objectives

KINDS = (objectives.Maximin, objectives.MaxPro, objectives.Centred)


def swaps_per_second(
    kind: type[objectives.Objective], n: int, p: int, steps: float
) -> tuple[float, float]:
    """The swaps that were priced, over a whole run and over its steps alone, with no set-up."""
    rng, priced, times, advance = np.random.default_rng(0), [], [], engine.advance

    def counting(objective: objectives.Objective, walk: engine.Walk, *arguments: int) -> None:
        times.append(timed(advance, objective, walk, *arguments)[1])
        priced.append(int(walk.gauge[0]["priced"]))

    problem, start = search.Problem(kind, n), random_balanced(n, p, n, rng)
    search.anneal(problem, start, search.Budget(1), rng)
    engine.advance = counting
    try:
        _, seconds = timed(search.anneal, problem, start, search.Budget(steps), rng)
    finally:
        engine.advance = advance
    return sum(priced) / seconds, sum(priced) / sum(times)


def vector_lanes(kind: type[objectives.Objective]) -> int:
    """The widest vector sum in the compiled loop that prices a swap."""
    objective, rng = kind.at(3, 9), np.random.default_rng(0)
    walk = annealing.start_walk(
        search.Problem(kind, 9), objective, random_balanced(9, 3, 9, rng), rng
    )
    pricing = numba.njit(**jit._OPTIONS)(engine._rise.py_func)
    pricing(objective, walk, 0, 1, 2, objective.unit)
    code = pricing.inspect_llvm(pricing.signatures[0])
    return max(map(int, re.findall(r"fadd [a-z ]*<(\d+) x float>", code)), default=1)


def seconds_to_stop(n: int, p: int) -> float:
    code = f"import spacefill as s; s.generate({n}, {p}, seconds=0.1); print(flush=True); "
    code += f"s.generate({n}, {p}, effort=99)"
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        process.stdout.readline()
        time.sleep(2)
        process.send_signal(signal.SIGINT)
        return timed(process.wait)[1]


def main() -> None:
    targets = Targets()
    for kind in KINDS:
        rate, lanes = swaps_per_second(kind, 100, 10, 1.5e7)[0], vector_lanes(kind)
        figure = f"{rate / 1e6:.1f} million swaps a second, in vectors of {lanes}"
        targets.check(f"{kind.__name__} at 100 x 10", figure, rate >= 1e7 and lanes > 1)
    costs = {
        n: 1e9 / swaps_per_second(objectives.Maximin, n, 20, 4e9 / n)[1] / n
        for n in (1000, 3000, 10_000)
    }
    figure = ", ".join(f"{cost:.2f} ns at n = {n:,}" for n, cost in costs.items())
    targets.check(
        "a step's cost for each run", figure, max(costs.values()) < 3 * min(costs.values())
    )
    usage = run_python("-c", "import spacefill; spacefill.generate(10_000, 20, effort=0.1)")
    targets.check("memory at 10,000 x 20", f"{usage.megabytes:.0f} MB", usage.megabytes < 1500)
    for n, p in ((100, 10), (10_000, 20)):
        seconds = seconds_to_stop(n, p)
        targets.check(
            f"Ctrl-C at {n:,} x {p}, to the end of the process", f"{seconds:.2f} s", seconds < 1
        )

    for method, n, p, effort, allowed in (
        ("maximin", 100, 10, 1, 2),
        ("williams", 515, 408, 1, 1),
        ("nguyen-lin", 169, 168, 1e-6, 20),  # a single try
        ("mdle", 125, 31, 1, 10),
        ("mdle", 128, 64, 1, 10),  # the largest row of Table 2
    ):
        generate(27, 9, method, effort=0.01)
        seconds = timed(generate, n, p, method, effort=effort, progress=False)[1]
        targets.check(f"{method} at {n} x {p}", f"{seconds:.2f} s", seconds < allowed)
    targets.finish()


if __name__ == "__main__":
    main()
