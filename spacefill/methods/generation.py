"""Run a method: share out the budget among restarts, and record the provenance."""

import datetime
import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from spacefill import criteria, search
from spacefill._utils.arrays import Array
from spacefill._utils.limits import checked_seed, whole
from spacefill._utils.progress import progress_display
from spacefill.criteria import Ranking
from spacefill.design import Design, noting_repeats
from spacefill.methods.specification import Specification, specified
from spacefill.search import deadlines
from spacefill.search.effort import checked_work, step_seconds
from spacefill.version import VERSION

_SECONDS_TO_RESTART = 0.002


class _Allowance(NamedTuple):
    """The work that a call of `generate` may do."""

    restarts: int
    workers: int
    effort: float | None
    steps: float  # these two are for each restart
    seconds: float | None


class _Result(NamedTuple):
    """What one restart found."""

    design: Design
    key: tuple[Any, ...]
    cpu_seconds: float


def _timed_allowance(
    spec: Specification, seconds: float, restarts: int, workers: int
) -> _Allowance:
    """Share out a time limit, among as many of the restarts as can be set up and compared."""
    n, p = spec.n, spec.p
    overrun = 0 if spec.is_trivial else spec.overrun
    round_overhead = (overrun + deadlines.SCORING.at(n, p) + _SECONDS_TO_RESTART) * workers
    rounds = min(math.ceil(restarts / workers), int(seconds / (2 * round_overhead)))
    restarts = max(min(restarts, rounds * workers), 1)
    if restarts > 1:
        seconds = seconds / rounds - round_overhead / 2
    else:
        what = f"{spec.method.name} at {n:,} x {p}"
        seconds = deadlines.seconds_to_search(seconds, overrun, what)
    return _Allowance(restarts, workers, None, seconds / step_seconds(n), seconds)


def _allowance(
    spec: Specification,
    effort: float | None,
    seconds: float | None,
    restarts: object,
    workers: object,
) -> _Allowance:
    restarts = whole("restarts", restarts, most=10_000)
    cores = os.cpu_count() or 1
    workers = min(restarts, cores if workers == -1 else whole("workers", workers))
    effort, seconds = checked_work(effort, seconds)
    if restarts > 1 and not criteria.has_time_for_pairs(spec.n, spec.p):
        raise ValueError("At this size, restarts would take minutes to compare. Give more effort.")
    if seconds is not None:
        return _timed_allowance(spec, seconds, restarts, min(workers, cores))
    steps = spec.method.steps_at_effort_1(spec.n, spec.p, spec.levels, spec.options)
    return _Allowance(restarts, workers, effort, (effort or 1) * steps, None)


def _ranking_key(design: Design, ranking: Ranking) -> tuple[Any, ...]:
    """A key that is least for the best design."""
    scores = criteria.some_scores(design.values, design.levels, [*ranking.criteria, "rho_max"])
    return not ranking.admits(scores, design.levels), ranking.key(scores, design.id)


def _best_of(
    spec: Specification, seed: int, allowance: _Allowance, show: Callable[[float], None]
) -> tuple[Design, float]:
    """The best design, and the CPU seconds of all."""
    if spec.is_trivial:
        return spec.trivial_design(), 0.0
    restarts = allowance.restarts
    ranking = spec.method.ranking.given(spec.options)
    shares = [0.0] * restarts
    stopped, reporting = threading.Event(), threading.Lock()

    def run(restart: int) -> _Result:
        def report(share: float) -> None:
            if stopped.is_set():
                raise KeyboardInterrupt
            with reporting:
                shares[restart] = share
                show(sum(shares) / restarts)

        began = time.thread_time()
        budget = search.Budget(allowance.steps, allowance.seconds, report)
        design = spec.design(seed, restart, budget)
        key = _ranking_key(design, ranking) if restarts > 1 else ()
        return _Result(design, key, time.thread_time() - began)

    if restarts == 1:
        only = run(0)
        return only.design, only.cpu_seconds
    with ThreadPoolExecutor(allowance.workers) as pool:  # kernels release the GIL
        try:
            results = list(pool.map(run, range(restarts)))
        finally:
            stopped.set()
    best = min(results, key=lambda result: result.key)
    return best.design, sum(result.cpu_seconds for result in results)


def check_correlation(ranking: Ranking, values: Array) -> None:
    """Refuse what a search found, if it is past the limit that was asked for."""
    scores = {} if ranking.max_correlation is None else criteria.correlation_scores(values)
    if not ranking._replace(continuous=True).admits(scores, None):
        n, p = values.shape
        raise ValueError(
            f"No {n} x {p} design with rho_max <= {ranking.max_correlation} was "
            f"found; the search reached {scores['rho_max']:.4g}. "
            "Allow more correlation, more runs or more effort."
        )


def generate(
    n: int,
    p: int,
    method: str = "maximin",
    *,
    levels: int | Sequence[int] | None = None,
    seed: int = 0,
    effort: float | None = None,
    seconds: float | None = None,
    max_correlation: float | None = None,
    start: Design | ArrayLike | None = None,
    restarts: int = 1,
    workers: int = 1,
    progress: bool = True,
    **options: Any,
) -> Design:
    """Make a design of n runs in p factors, by a search or a construction.

    Unlike `lookup`, this reads no catalog. The first search compiles its kernels, which takes some
    seconds; they are then cached.

    Args:
        n: The number of runs.
        p: The number of factors.
        method: A goal, such as "maximin", "maxpro" or "uniform", which is searched for in any way
            that suits the size; or a recipe, such as "williams", which follows one paper. The
            command `spacefill methods` lists them all.
        levels: How many levels each factor has. It must divide n. By default it is n, which gives
            a Latin hypercube, or the recipe's own number. "mdle" also takes one for each factor.
        seed: With the same `effort`, the same seed gives the same design.
        effort: How much work to do. The default, 1, takes about a second at 100 x 10.
        seconds: A time limit for the whole call, instead of `effort`. The design then depends on
            the machine.
        max_correlation: For a goal, the largest correlation between two factors to allow.
        start: For a goal, a design to improve, which may be of another size. Some recipes take an
            array to build on.
        restarts: How many independent searches to make, each with the full effort. The best design
            is returned.
        workers: How many cores the restarts may use, or -1 for all. With `effort`, the result does
            not depend on it.
        progress: Whether a long search shows its progress on standard error.
        options: The method's own options, such as `slices=3` for "sliced". `spacefill methods`
            lists them.

    Returns:
        A `Design`. Its `points` lie in the unit cube, its `scores` say how good it is, and its
        `provenance` says how it was made.

    Raises:
        ValueError: If an argument is invalid, or the method or an option is unknown; if the method
            has no design of this size, in which case the message names sizes that work; if
            `seconds` is too short for the size; or if no design within `max_correlation` is found.

    Example:
        >>> design = generate(11, 10, "williams")
        >>> design.points.shape
        (11, 10)
        >>> design.scores["min_l1"]
        39
    """
    if max_correlation is not None:
        options["max_correlation"] = max_correlation
    spec = specified(method, n, p, levels, options, start)
    allowance = _allowance(spec, effort, seconds, restarts, workers)
    seed = checked_seed(seed)
    with progress_display(f"{spec.method.name} {n} x {p}") as show:
        design, cpu_seconds = _best_of(spec, seed, allowance, show if progress else lambda _: None)
    check_correlation(spec.method.ranking.given(spec.options), design.values)
    recorded_options = dict(spec.options)
    if restarts > 1:
        recorded_options["restarts"] = allowance.restarts
    provenance = {
        "method": spec.method.name,
        "options": recorded_options,
        "seed": seed,
        "effort": allowance.effort,
        "parent": design.provenance.get("parent"),
        "cpu_seconds": round(cpu_seconds, 3),
        "version": VERSION,
        "date": datetime.datetime.now(datetime.UTC).date().isoformat(),
        "credit": None,
    }
    properties = spec.method.properties(spec.n, spec.p, spec.levels, spec.options)
    return noting_repeats(Design(design.values, design.levels, provenance, properties))
