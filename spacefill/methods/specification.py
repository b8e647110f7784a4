"""What is asked of a method, with its arguments checked."""

import math
import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spacefill import search
from spacefill._utils.arrays import Floats, Ints
from spacefill._utils.limits import MAX_ANNEALED_RUNS, checked_level_counts, checked_size
from spacefill.design import Design, trivial_design
from spacefill.methods import registry
from spacefill.methods.method import Method, Options, Request, is_plain
from spacefill.search import deadlines


@dataclass(frozen=True)
class Specification:
    """A method and a size at which it applies, with its options and its start."""

    method: Method
    n: int
    p: int
    levels: int | tuple[int, ...]
    options: Options
    start: Ints | None
    start_points: Floats | None = None
    start_id: str | None = None

    @property
    def is_trivial(self) -> bool:
        return min(self.n, self.p) == 1

    @property
    def overrun(self) -> float:
        """The seconds for which the method may go on once its time is up."""
        n, p = self.n, self.p
        if self.start is None:
            if not self.method.is_large(n, p, self.levels, self.options):
                return self.method.overrun(n, p)
            if is_plain(self.method.ranking, self.levels == n, self.options):
                return deadlines.LARGE.at(n, p)
            return 9 * deadlines.LARGE.at(n, p)  # it is then decorrelated, or put on fewer levels
        # A start is first cut or grown to the size, a run or a factor at a time.
        runs, factors = self.start.shape
        changes = abs(runs - n) + abs(factors - p) if self.method.is_goal else 0
        seconds_per_change = 2e-4 + deadlines.ANNEALING.at(max(n, runs), max(p, factors)) / 5
        return self.method.overrun(n, p) + changes * seconds_per_change

    def trivial_design(self) -> Design:
        slices = self.options.get("slices", 1)
        return trivial_design(self.n, self.p, self.levels, self.method.ranking, slices)

    def design(self, seed: int, restart: int, budget: "search.Budget") -> Design:
        """Run the method once.

        Its random numbers depend only on the method, the size, the seed and the restart: not on the
        process, nor on what ran before.
        """
        method, n, p = self.method, self.n, self.p
        mixed = self.levels if isinstance(self.levels, tuple) else None
        levels = int(np.gcd.reduce(self.levels, axis=None))
        rng = np.random.default_rng([zlib.crc32(method.name.encode()), n, p, levels, restart, seed])
        request = Request(
            n, p, levels, self.options, budget, rng, self.start, mixed, self.start_points
        )
        values = method.build(request)
        history = {"parent": self.start_id if request.lineage.descends else None}
        return Design(values, None if method.ranking.continuous else self.levels, history)


def _as_levels(start: Design | ArrayLike) -> Ints:
    """Each factor's values, numbered in their order."""
    try:
        values = start.values if isinstance(start, Design) else np.asarray(start, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 2 or len(values) < 2 or not np.isfinite(values).all():
        raise ValueError(
            "start must be a design, or a table of finite numbers with a run in each row."
        )
    checked_size(len(values), values.shape[1], MAX_ANNEALED_RUNS)
    return np.column_stack([np.unique(column, return_inverse=True)[1] for column in values.T])


def _checked_levels(method: Method, n: int, p: int, levels: object) -> int | tuple[int, ...]:
    counts = checked_level_counts(n, p, levels)
    if isinstance(counts, tuple) and not method.mixes_levels:
        raise ValueError(f"{method.name} needs the same levels in all factors; mdle can mix them.")
    return counts


def _check_exists(
    method: Method, n: int, p: int, levels: int, asked: int | None, options: Options
) -> None:
    if not registry.applies(method, n, p, levels, options):
        nearest = ", ".join(registry.nearest_sizes(method, n, p, asked, options)) or "none"
        given = "".join(
            f", {name} = {value}" for name, value in options.items() if name != "criterion"
        )
        raise ValueError(
            f"{method.name} at {n} x {p} with {levels} levels{given} "
            f"{registry.obstacle(method, n, p, levels)}. The nearest sizes that work: {nearest}."
        )


def specified(
    name: object,
    n: object,
    p: object,
    levels: object,
    options: Options,
    start: Design | ArrayLike | None,
) -> Specification:
    """Check the arguments of `generate`, and fill in the defaults."""
    method = registry.find(name)
    n, p = checked_size(n, p)
    options = method.resolved(options)
    if n > method.most_runs and p > 1:
        raise ValueError(
            f"n (runs) = {n:,} is past the limit of {method.most_runs:,} for {method.name}. "
            "Goals such as maximin, maxpro and uniform go beyond it."
        )
    if start is not None and n > MAX_ANNEALED_RUNS:
        raise ValueError(f"A start can be improved only up to {MAX_ANNEALED_RUNS:,} runs.")
    if start is not None and not method.start:
        raise ValueError(f"{method.name} takes no design to start from.")
    array = None if start is None else _as_levels(start)
    start_id = start.id if isinstance(start, Design) else None
    if array is not None and method.implied_by_start:
        usual, implied = method.implied_by_start(array)
        counts = _checked_levels(method, n, p, (usual or n) if levels is None else levels)
        return Specification(method, n, p, counts, {**options, **implied}, array, start_id=start_id)
    counts = _checked_levels(method, n, p, method.usual_levels(n, p) if levels is None else levels)
    if isinstance(counts, int):
        _check_exists(method, n, p, counts, None if levels is None else counts, options)
    elif array is None and math.gcd(*counts) == 1:
        raise ValueError("Mixed levels with no common factor need a mixed-level array as start.")
    continuous = isinstance(start, Design) and start.levels is None
    points = np.asarray(start) if continuous else None
    return Specification(method, n, p, counts, options, array, points, start_id)
