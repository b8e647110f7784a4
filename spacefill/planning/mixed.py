"""Combine the values of factors of any kind into runs, around any that have been made."""

import math
import warnings
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Floats
from spacefill._utils.limits import MAX_ANNEALED_RUNS
from spacefill.axes import Axis
from spacefill.factors.margins import Margin
from spacefill.factors.repeats import dealt_out, with_fewest_repeats
from spacefill.methods.generation import check_correlation
from spacefill.planning import iman_conover
from spacefill.planning.request import Plan, PlanRequest
from spacefill.planning.settings import Settings
from spacefill.search import deadlines
from spacefill.search.effort import (
    large_steps_at_effort_1,
    mixed_steps_at_effort_1,
)

_MIXED = deadlines.Overrun(pair_cell=2e-9, pair=4e-8, cell=5e-6)


class _Starts:
    """Random starts, in which the discrete factors' combinations repeat as little as they can."""

    def __init__(
        self,
        axes: Sequence[Axis],
        old: Floats,
        new: Floats,
        options: Sequence[Floats],
        aim: iman_conover.Aim | None,
    ) -> None:
        self.old, self.new, self.aim = old, new, aim
        self.held = held = list(aim.held) if aim else []
        points = np.vstack([old, new])
        tied = [
            k
            for k, axis in enumerate(axes)
            if axis.size and k not in held and len(np.unique(points[:, k])) < len(points)
        ]
        # Where another factor tells the runs apart, the counts come first. And weights are then
        # left alone, since to force rare combinations would correlate their factors.
        told_apart = len(tied) < len(axes)
        combined = [k for k in tied if not (told_apart and axes[k].weighted)]
        if aim:  # even combinations would leave no room for a correlation
            combined = [k for k in combined if np.count_nonzero(aim.matrix[k]) == 1]
        self.combined = combined if len(combined) > 1 else []
        self.options = [options[k] for k in self.combined]
        is_weighted = any(axes[k].weighted for k in self.combined)
        self.keep_counts = told_apart or is_weighted
        # A full factorial, or several, leaves the search nothing to choose in those factors.
        is_plain = not (len(old) or is_weighted)
        is_full = is_plain and len(new) % math.prod(map(len, self.options)) == 0
        self.free = [k for k in range(len(axes)) if k not in held + self.combined * is_full]

    def draw(self, rng: np.random.Generator) -> Floats:
        new, combined = rng.permuted(self.new, axis=0), self.combined
        if combined:
            new[:, combined] = with_fewest_repeats(
                self.old[:, combined], new[:, combined], self.options, self.keep_counts, rng
            )
        new[:, self.held] = self.new[:, self.held]
        if self.aim:
            free = [k for k in self.free if k not in combined]
            new = iman_conover.reordered(self.old, new, self.aim, free, rng)
        return np.vstack([self.old, new])


def has_too_many_pairs(old: int, new: int) -> bool:
    """For a search that holds each new run against every other."""
    return new * (old + new) > MAX_ANNEALED_RUNS**2


def _as_a_large_design(
    axes: Sequence[Axis],
    old: Floats,
    new: Floats,
    settings: Settings,
    aim: iman_conover.Aim | None,
    rng: np.random.Generator,
) -> Floats:
    """The new runs fill the gaps in each factor, but are combined with no regard for the old."""
    (n, p), goal = new.shape, settings.method.goal
    assert goal  # it has given the mixed objective
    if len(old):
        warnings.warn(
            f"{n:,} runs are too many to fit among {len(old):,}. They fill each factor's gaps, "
            "but keep apart only from each other.",
            stacklevel=2,
        )
    if min(n, p) > 1:
        with settings.budget(
            large_steps_at_effort_1(n, p), n, p, 3 * deadlines.LARGE.at(n, p)
        ) as budget:
            order = search.optimise_large(goal, n, p, budget, rng)
        new = np.take_along_axis(np.sort(new, axis=0), order, axis=0)
    if aim:
        new = iman_conover.reordered(old, new, aim, range(p), rng)
    elif all(axis.size for axis in axes):
        new = dealt_out(new, rng)
    return np.vstack([old, new])


def arranged(
    axes: Sequence[Axis],
    old: Floats,
    new: Floats,
    options: Sequence[Floats],
    settings: Settings,
    aim: iman_conover.Aim | None = None,
) -> Floats:
    """The `new` points with each column in its best order.

    Only to avoid a repeat of an `old` run does a discrete factor take another of its `options`.
    """
    objective = settings.mixed_objective("meet correlations" if aim else "add runs")
    starts = _Starts(axes, old, new, options, aim)
    ranking = settings.ranking
    rng, n, p = np.random.default_rng(settings.seed), len(old) + len(new), len(axes)
    is_large = has_too_many_pairs(len(old), len(new))
    points = (
        _as_a_large_design(axes, old, new, settings, aim, rng) if is_large else starts.draw(rng)
    )
    if min(len(new), p) > 1 and starts.free and not is_large:
        kind, limit = partial(search.MixedProblem), ranking.correlation_aim
        if aim:
            kind = partial(search.CorrelatedProblem, target=aim.matrix)  # type: ignore[assignment]
            limit = iman_conover.tolerance(n) / 2
        problem = kind(
            objective,
            levels=n,
            max_correlation=limit,
            fixed_runs=len(old),
            free_factors=tuple(starts.free),
            axes=tuple(map(Axis.as_used, axes, points.T)),
            start=points,
            combined=tuple(starts.combined),
        )
        steps = mixed_steps_at_effort_1(n, p) * len(new) / n
        with settings.budget(steps, n, p, _MIXED.at(n, p, len(new))) as budget:
            points = search.arrange(problem, lambda: starts.draw(rng), budget, rng)
    check_correlation(ranking, points[:, np.ptp(points, axis=0) > 0])
    return points[len(old) :]


def lacking_points(margins: Mapping[str, Margin], old: Floats) -> tuple[Floats, list[Floats]]:
    """The points that each factor still needs, and all that it may take."""
    lacking = np.column_stack(list(map(Margin.lacking, margins.values(), old.T)))
    return lacking, [np.unique(margin.points) for margin in margins.values()]


def plan(request: PlanRequest) -> Plan:
    margins, old = request.margins, request.old
    points = arranged(request.space.axes, old, *lacking_points(margins, old), request.settings)
    return Plan.at(points, margins)
