"""Combine the values of factors of any kind into runs, around any that have been made."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Self

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Array, Floats
from spacefill._utils.warning import warn
from spacefill.axes import Axis
from spacefill.factors.margins import Margin
from spacefill.factors.repeats import dealt_out, with_fewest_repeats
from spacefill.methods.generation import check_correlation
from spacefill.planning import iman_conover
from spacefill.planning.request import Plan, PlanRequest, has_too_many_pairs
from spacefill.planning.settings import Settings
from spacefill.search import deadlines
from spacefill.search.effort import large_steps_at_effort_1, mixed_steps_at_effort_1
from spacefill.search.objectives import Objective

_OVERRUN = deadlines.Overrun(pair_cell=2e-9, pair=4e-8, cell=5e-6)
_SHARE_FOR_ONE_RUN = 0.3  # of a whole design's steps
_MOST_RUNS_ANNEALED_AROUND_HELD = 3000  # with more, a large design does as well, and far sooner


@dataclass(frozen=True)
class Arrangement:
    """The values that the new runs are to take. Which run gets which is still open."""

    axes: Sequence[Axis]
    old: Floats
    new: Floats  # each column holds one factor's values
    options: Sequence[Floats]
    """By factor, all its values. One of them replaces a value in `new` only to avoid a repeat."""
    held: tuple[int, ...] = ()  # the factors whose columns are already in their final order
    aim: iman_conover.Aim | None = None  # the rank correlations to meet
    choices: Sequence[Floats] = ()  # for a single new run: by factor, all the values that would do

    @classmethod
    def of(cls, request: PlanRequest) -> Self:
        """Each factor gets the values that its Latin margin still lacks."""
        margins, old = request.margins.values(), request.old
        rng = np.random.default_rng([request.settings.seed, len(old)])
        lacking = [
            margin.lacking(column, rng) for margin, column in zip(margins, old.T, strict=True)
        ]
        options = [np.unique(margin.points) for margin in margins]
        choices = list(map(Margin.most_lacking, margins, old.T)) if request.adds_one_run else []
        return cls(request.space.axes, old, np.column_stack(lacking), options, choices=choices)

    def of_factors(self, factors: Array) -> Self:
        axes, options = list(compress(self.axes, factors)), list(compress(self.options, factors))
        return type(self)(axes, self.old[:, factors], self.new[:, factors], options)

    def holding(self, factors: Array, columns: Floats) -> Self:
        new = self.new.copy()
        new[:, factors] = columns
        return replace(self, new=new, held=tuple(np.flatnonzero(factors).tolist()))


class _Starts:
    """Random starts, in which the discrete factors' combinations repeat as little as they can."""

    def __init__(self, values: Arrangement) -> None:
        self.values, axes, held, aim = values, values.axes, values.held, values.aim
        points = np.vstack([values.old, values.new])
        tied = [
            k
            for k, axis in enumerate(axes)
            if axis.size and k not in held and len(np.unique(points[:, k])) < len(points)
        ]
        # Where another factor tells the runs apart, the counts come first. And weights are then
        # left alone, since to force rare combinations would correlate their factors.
        told_apart = len(tied) < len(axes)
        combined = [k for k in tied if not (told_apart and axes[k].weighted)]
        # Even combinations leave no room for a correlation. But a run that has been made already
        # would be wasted, so there the correlation gives way.
        avoids_old_runs = bool(aim and len(values.old) and not told_apart)
        if aim and not avoids_old_runs:
            combined = [k for k in combined if np.count_nonzero(aim.matrix[k]) == 1]
        self.combined = combined if len(combined) > 1 else []
        self.options = [values.options[k] for k in self.combined]
        is_weighted = any(axes[k].weighted for k in self.combined)
        self.keep_counts = told_apart or is_weighted
        self.most_repeats = 1 if is_weighted or avoids_old_runs else len(points)
        # A full factorial, or several, leaves the search nothing to choose in those factors.
        is_plain = not (len(values.old) or is_weighted or held)
        is_full = is_plain and len(values.new) % math.prod(map(len, self.options)) == 0
        settled = [*held, *self.combined] if is_full else held
        self.free = [k for k in range(len(axes)) if k not in settled]

    def draw(self, rng: np.random.Generator) -> Floats:
        values, combined = self.values, self.combined
        new = rng.permuted(values.new, axis=0)
        if combined:
            new[:, combined] = with_fewest_repeats(
                values.old[:, combined], new[:, combined], self.options, self.keep_counts, rng
            )
        new[:, values.held] = values.new[:, values.held]
        if values.aim:
            free = [k for k in self.free if k not in combined]
            new = iman_conover.reordered(values.old, new, values.aim, free, rng)
        return np.vstack([values.old, new])


def _as_a_large_design(values: Arrangement, settings: Settings, rng: np.random.Generator) -> Floats:
    """The new runs fill the gaps in each factor, but are combined with no regard for the old."""
    old, new, held, goal = values.old, values.new.copy(), values.held, settings.method.goal
    assert goal  # it has given the mixed objective
    n, p = new.shape
    if len(old):
        warn(
            f"{n:,} runs are too many to fit among {len(old):,}. They fill each factor's gaps, "
            "but keep apart only from each other."
        )
    free = [k for k in range(p) if k not in held]
    if min(n, p) > 1:
        overrun = 3 * deadlines.LARGE.at(n, p)
        with settings.budget(large_steps_at_effort_1(n, p), n, p, overrun) as budget:
            if held:
                order = search.large_around(goal, new[:, held], len(free), budget, rng)
            else:
                order = search.optimise_large(goal, n, p, budget, rng)
        new[:, free] = np.take_along_axis(np.sort(new[:, free], axis=0), order, axis=0)
    if values.aim:
        new = iman_conover.reordered(old, new, values.aim, free, rng)
    elif not held and all(axis.size for axis in values.axes):
        new = dealt_out(new, rng)
    return np.vstack([old, new])


def _annealed(
    values: Arrangement, objective: type[Objective], settings: Settings, rng: np.random.Generator
) -> Floats:
    starts, runs = _Starts(values), len(values.new)
    start = starts.draw(rng)
    n, p = start.shape
    if (min(runs, p) == 1 and not values.choices) or not starts.free:
        return start
    kind, limit = partial(search.MixedProblem), settings.ranking.correlation_aim
    if values.aim:
        kind = partial(search.CorrelatedProblem, target=values.aim.matrix)  # type: ignore[assignment]
        limit = iman_conover.tolerance(n) / 2
    # A rule that narrows a factor makes it no less important. But distances are those in the cube.
    is_by_distance = settings.method.goal and settings.method.goal.distance
    stretched = () if is_by_distance else tuple(k for k in values.held if not values.axes[k].size)
    problem = kind(
        objective,
        levels=n,
        max_correlation=limit,
        fixed_runs=n - runs,
        free_factors=tuple(starts.free),
        axes=tuple(map(Axis.as_used, values.axes, start.T)),
        start=start,
        combined=tuple(starts.combined),
        most_repeats=starts.most_repeats,
        held=values.held,
        stretched=stretched,
    )
    steps = mixed_steps_at_effort_1(n, p) * (_SHARE_FOR_ONE_RUN if values.choices else runs / n)
    with settings.budget(steps, n, p, _OVERRUN.at(n, p, runs)) as budget:
        if values.choices:
            return search.place_last_run(problem, values.choices, budget, rng)
        return search.arrange(problem, lambda: starts.draw(rng), budget, rng)


def arranged(values: Arrangement, settings: Settings) -> Floats:
    """The new points, with each column in its best order. Every way of adding runs ends here."""
    objective = settings.mixed_objective("meet correlations" if values.aim else "add runs")
    old, runs, rng = len(values.old), len(values.new), np.random.default_rng(settings.seed)
    if len(values.held) == len(values.axes):
        return values.new
    is_first_batch = not (old or values.aim)
    if has_too_many_pairs(old, runs) or (
        values.held and is_first_batch and runs > _MOST_RUNS_ANNEALED_AROUND_HELD
    ):
        points = _as_a_large_design(values, settings, rng)
    else:
        points = _annealed(values, objective, settings, rng)
    check_correlation(settings.ranking, points[:, np.ptp(points, axis=0) > 0])
    return points[old:]


def plan(request: PlanRequest) -> Plan:
    return Plan.at(arranged(Arrangement.of(request), request.settings), request.margins)
