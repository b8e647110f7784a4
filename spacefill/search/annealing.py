"""One annealing run: it lays out the engine's state, and steers it along the schedule."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from spacefill._utils.arrays import Array, Floats, least_correlation
from spacefill._utils.clock import clock
from spacefill.search import engine, pairs
from spacefill.search.bits import new_stream
from spacefill.search.budget import Budget
from spacefill.search.objectives import Objective

_STAGES = 48
_CELLS_PER_STAGE = 300_000_000  # about a tenth of a second, so that Ctrl-C is heard
_VISITS_PER_REFILL = 2000  # products gather rounding errors as factors go in and out


@dataclass(frozen=True)
class Problem:
    """What to minimise, and which changes are allowed."""

    objective: type[Objective]
    levels: int
    max_correlation: float | None = None
    fixed_runs: int = 0  # the first runs, and the factors not in `free_factors`, stay as they are
    free_factors: tuple[int, ...] | None = None
    mirrored: bool = False  # the start comes from `random_mirrored`, and stays symmetric
    slices: int = 1  # equal blocks of runs, each Latin on its own

    def part(self, p: int, *, precise: bool = False) -> Objective:
        return self.objective.at(p, self.levels, precise=precise)

    def rows(self, matrix: Array, objective: Objective) -> Array:
        """A design as the kernels take it."""
        return pairs.as_rows(matrix, objective)

    def rearranged(self, start: Array, x: Array) -> Array:
        """The design that the kernels' rows stand for, after a walk from `start`."""
        return pairs.as_matrix(x, len(start))

    def solo_weights(self) -> Floats | float:
        """By run, a factor on the product of its `solo` terms."""
        return 1.0

    def standing(self, matrix: Array) -> pairs.Standing:
        objective = self.part(matrix.shape[1], precise=True)
        x = self.rows(matrix, objective)
        return pairs.standing_from(objective, x, len(matrix), self.fixed_runs)

    def centred(self, matrix: Array) -> Floats:
        """Factors of one length, whose inner products are in proportion to their correlations."""
        return np.ascontiguousarray(2.0 * matrix - (self.levels - 1))

    def products(self, centred: Floats) -> Floats:
        """The inner products that the search keeps near 0, around the squared lengths."""
        return centred.T @ centred

    def allowed_correlation(self, n: int) -> float:
        return max(self.max_correlation or 0.0, least_correlation(n, self.levels))

    def allowed_product(self, n: int, square: float) -> float:
        """The limit on inner products, for factors of this squared length."""
        return math.floor(self.allowed_correlation(n) * square + 1e-6)


def start_walk(
    problem: Problem, objective: Objective, matrix: Array, rng: np.random.Generator
) -> engine.Walk:
    (n, p), levels = matrix.shape, problem.levels
    x = problem.rows(matrix, objective)
    free = x[:, problem.fixed_runs : n]
    order = np.argsort(free, axis=1, kind="stable")  # so mirror images take mirrored places
    rising = np.take_along_axis(free, order, axis=1)
    gauge = np.zeros(1, engine.GAUGE)
    gauge["limit"] = np.inf
    centred = gram = np.zeros((0, 0))
    if problem.max_correlation is not None:
        centred = problem.centred(matrix)
        gram = problem.products(centred)
        gauge["limit"] = limit = problem.allowed_product(n, gram.max())
        overshoot = np.maximum(np.abs(np.triu(gram, 1)) - limit, 0)
        gauge["excess"] = gauge["best_excess"] = (overshoot**2).sum()
        gauge["slack"] = p * levels**2
    return engine.Walk(
        x=x,
        best=x.copy(),
        first=problem.fixed_runs,
        factors=np.array(problem.free_factors or range(p), dtype=np.int64),
        order=(order + problem.fixed_runs).astype(np.uint32),
        above=np.array([np.searchsorted(row, row, side="right") for row in rising], np.uint32),
        repeats=max(1, n // levels),
        slices=np.arange(n) * problem.slices // n,
        bin_width=problem.slices,
        mirrored=problem.mirrored,
        pairs=np.empty((n - problem.fixed_runs, x.shape[1]), x.dtype),
        solos=np.empty(n),
        centred=centred,
        gram=gram,
        spare=np.empty((2, x.shape[1]), x.dtype),
        stream=new_stream(rng),
        gauge=gauge,
    )


def refill(objective: Objective, walk: engine.Walk) -> None:
    for block in pairs.row_blocks(len(walk.solos), len(walk.x), walk.first):
        pairs.fill(objective, walk.x, walk.pairs, walk.solos, *block)


def steer(wanted: float, seen: float) -> float:
    """The factor on a temperature that brings a count nearer to the one wanted."""
    return float(min(max((wanted + 4) / (seen + 4), 0.1), 4.0) ** 0.7)


def anneal(
    problem: Problem, start: Array, budget: Budget, rng: np.random.Generator, **changes: Any
) -> Array:
    """The best design seen on a walk from `start`, with any `changes` to the usual schedule."""
    n, p = start.shape
    objective = problem.part(p)
    schedule = objective.schedule(n, p, problem.levels)._replace(**changes)
    walk = start_walk(problem, objective, start, rng)
    gauge = walk.gauge[0]
    steps_per_visit = engine.SWEEPS * (n - problem.fixed_runs)
    stages = min(_STAGES, max(8.0, budget.steps / 8000))
    visits = max(1, int(min(budget.steps / stages, _CELLS_PER_STAGE / (n + 64)) / steps_per_visit))
    since_refill, pace = math.inf, 0.25 if budget.seconds else 1.0
    while (used := budget.used) < 1:
        now = schedule.at(used)
        gauge["width"], gauge["margin"] = now.width, now.margin
        gauge["priced"] = gauge["climbs"] = 0
        if fresh := since_refill > _VISITS_PER_REFILL:
            refill(objective, walk)
            walk.solos[problem.fixed_runs :] *= problem.solo_weights()
            since_refill = 0
        # A short first stage, with no climbs allowed, finds the scale of the rises.
        batch = math.ceil(pace * (visits if gauge["temperature"] else min(visits, 2 * p)))
        began = clock()
        engine.advance(objective, walk, batch, fresh)
        if budget.seconds:  # steps can be far slower than they count for
            pace = min(batch / visits * budget.seconds / stages / max(clock() - began, 1e-9), 1)
        since_refill += batch
        budget.spend(batch * steps_per_visit)

        priced = int(gauge["priced"])
        if gauge["temperature"]:
            gauge["temperature"] *= steer(priced * now.climbing, int(gauge["climbs"]))
        elif gauge["refused"]:
            gauge["temperature"] = (
                2 * now.climbing * math.exp(gauge["log_rises"] / gauge["refused"])
            )
        else:  # no swap climbs: any temperature will do
            gauge["temperature"] = 1.0
        if problem.max_correlation is not None:
            gauge["slack"] *= steer(now.passing * batch * steps_per_visit, priced)
    return problem.rearranged(start, walk.best)
