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
    restarts: int
    workers: int
    effort: float | None
    steps: float  # these two are for each restart
    seconds: float | None


def _timed_allowance(
    spec: Specification, seconds: float, restarts: int, workers: int
) -> _Allowance:
    """With fewer restarts than were asked for, if they could not all be set up and compared."""
    n, p, what = spec.n, spec.p, f"{spec.method.name} at {spec.n:,} x {spec.p}"
    overrun = 0 if spec.is_trivial else spec.overrun
    aside = (overrun + deadlines.SCORING.at(n, p) + _SECONDS_TO_RESTART) * workers
    rounds = min(math.ceil(restarts / workers), int(seconds / (2 * aside)))
    if min(restarts, rounds * workers) > 1:
        restarts, each = min(restarts, rounds * workers), seconds / rounds - aside / 2
    else:
        restarts, each = 1, deadlines.seconds_to_search(seconds, overrun, what)
    return _Allowance(restarts, workers, None, each / step_seconds(n), each)


def _allowance(
    spec: Specification,
    effort: float | None,
    seconds: float | None,
    restarts: object,
    workers: object,
) -> _Allowance:
    restarts = whole("restarts", restarts, most=10_000)
    workers = min(restarts, os.cpu_count() or 1 if workers == -1 else whole("workers", workers))
    effort, seconds = checked_work(effort, seconds)
    if restarts > 1 and not criteria.has_time_for_pairs(spec.n, spec.p):
        raise ValueError("At this size, restarts would take minutes to compare. Give more effort.")
    if seconds is not None:
        return _timed_allowance(spec, seconds, restarts, min(workers, os.cpu_count() or 1))
    steps = spec.method.steps_at_effort_1(spec.n, spec.p, spec.levels, spec.options)
    return _Allowance(restarts, workers, effort, (effort or 1) * steps, None)


def _place(design: Design, ranking: Ranking) -> tuple[Any, ...]:
    """Least for the best design."""
    scores = criteria.some_scores(design.values, design.levels, [*ranking.criteria, "rho_max"])
    return not ranking.admits(scores, design.levels), ranking.key(scores, design.id)


def _best_of(
    spec: Specification, seed: int, allowance: _Allowance, show: Callable[[float], None]
) -> tuple[Design, float]:
    """The best design, and the CPU seconds of all."""
    if spec.is_trivial:
        return spec.trivial_design(), 0.0
    restarts, ranking = allowance.restarts, spec.method.ranking.given(spec.options)
    shares, stopped, turn = [0.0] * restarts, threading.Event(), threading.Lock()

    def run(restart: int) -> tuple[Any, Design, float]:
        def report(share: float) -> None:
            if stopped.is_set():
                raise KeyboardInterrupt
            with turn:
                shares[restart] = share
                show(sum(shares) / restarts)

        began = time.thread_time()
        design = spec.design(
            seed, restart, search.Budget(allowance.steps, allowance.seconds, report)
        )
        return restarts > 1 and _place(design, ranking), design, time.thread_time() - began

    if restarts == 1:
        return run(0)[1:]
    with ThreadPoolExecutor(allowance.workers) as pool:  # kernels release the GIL
        try:
            found = list(pool.map(run, range(restarts)))
        finally:
            stopped.set()
    return min(found, key=lambda it: it[0])[1], sum(seconds for *_, seconds in found)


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
    """Make a design of n runs in p factors.

    Args:
        method: A goal or a recipe; `spacefill methods` lists them, with their `options`.
        levels: Per factor; by default n, or the recipe's own number.
        seed: With `effort`, the same seed gives the same design.
        effort: Work, counted in steps. The default, 1, takes about a second at 100 x 10.
        seconds: A time limit for the whole call, instead of `effort`. The design then depends on
            the machine. A limit that is too short for the size is refused.
        max_correlation: For a goal, the largest `rho_max` to allow.
        start: For a goal, a design to improve. Some recipes take an array to build on.
        restarts: Independent runs, each with the full effort. The best is returned.
        workers: Cores for the restarts, or -1 for all. The result does not depend on it.
        progress: Whether a long search shows its progress on standard error.

    Raises:
        ValueError: For bad arguments, or a size at which the recipe does not exist.

    >>> generate(11, 10, "williams").scores["min_l1"]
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
    provenance = {
        "method": spec.method.name,
        "options": {**spec.options, **({"restarts": allowance.restarts} if restarts > 1 else {})},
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
