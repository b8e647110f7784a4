"""Set a design beside the best stored ones of its size, or beside a quick search's."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacefill.criteria import CRITERIA, late_scores
from spacefill.design import Design
from spacefill.methods.generation import generate
from spacefill.planning.mixed import arranged
from spacefill.planning.settings import Settings
from spacefill.sheets.runs import Runs
from spacefill.space import Space
from spacefill.store.catalog import Catalog, quiet_designs

QUICK_GOALS, QUICK_EFFORT = ("maximin", "maxpro", "uniform"), 0.2
_MEANINGS = {
    "min_dist": "the least distance: how far apart the two closest runs are, in the unit cube",
    "min_l2sq": "how far apart the two closest runs are, squared, in levels",
    "min_l1": "the same, in the city-block distance",
    "maxpro": "how crowded the runs are when only some factors matter",
    "cd2": "how unevenly the runs fill the space",
    "uniform_projection": "how unevenly they fill the planes of two factors",
    "rho_max": "the largest correlation of two factors",
    "minimax": "how wide the largest gap is",
    "gp_max_variance": "how uncertain a Gaussian process is at its worst",
}


class Rival(NamedTuple):
    runs: Runs
    name: str  # the method, and the id if it is stored


class Comparison(NamedTuple):
    criterion: str
    meaning: str
    yours: float
    best: float
    holder: str
    verdict: str


def stored_rivals(yours: Runs, catalog: Catalog) -> list[Rival]:
    """Those with the same levels, or else the Latin and the continuous ones."""
    design = yours.design
    if not all(axis.ordered for axis in yours.axes):
        return []
    found = quiet_designs(catalog, design.n, design.p)
    like = [it for it in found if it.levels == design.levels and it.levels is not None]
    if not yours.is_mixed:
        like = like or [it for it in found if it.levels in (None, design.n)]

    def runs(rival: Design) -> Runs:
        return Runs(rival, yours.axes, rival.points) if yours.is_mixed else Runs.of(rival)

    return [Rival(runs(it), f"{it.method}, id {it.id}") for it in like]


def _quick_search(yours: Runs, goal: str) -> Runs:
    n, p = yours.points.shape
    if not yours.is_mixed:
        levels = yours.design.levels if yours.design.is_balanced else None
        with warnings.catch_warnings(action="ignore"):  # of repeated runs that the user never sees
            return Runs.of(generate(n, p, goal, levels=levels, effort=QUICK_EFFORT))
    # Discrete factors keep the values that the user's runs have.
    is_discrete = [bool(axis.size) for axis in yours.used_axes]
    points = np.where(is_discrete, yours.points, (np.arange(n)[:, None] + 0.5) / n)
    options, settings = list(map(np.unique, points.T)), Settings.checked(goal, 0, QUICK_EFFORT)
    return Runs.at(arranged(yours.axes, points[:0], points, options, settings), yours.axes)


def searched_rivals(yours: Runs) -> list[Rival]:
    return [Rival(_quick_search(yours, goal), goal) for goal in QUICK_GOALS]


def _verdict(yours: float, best: float, higher_is_better: bool, whose: str) -> str:
    if yours == best or math.isclose(yours, best, rel_tol=1e-6, abs_tol=1e-14):
        return f"as good as {whose} best"
    word = "better" if (yours > best) == higher_is_better else "worse"
    if not (best and math.isfinite(yours) and math.isfinite(best)):
        return f"{word} than {whose} best"
    ratio = yours / best
    if ratio >= 2:
        return f"{word}: {ratio:.1f} times {whose} best"
    return f"{word}: {abs(ratio - 1):.1%} {'above' if ratio > 1 else 'below'} {whose} best"


def compare(yours: Runs, rivals: Sequence[Rival], whose: str) -> list[Comparison]:
    """Criterion by criterion. Distances in levels are compared only between like levels."""
    levels = yours.design.levels
    like = "min_l2sq" in yours.scores and all(it.runs.design.levels == levels for it in rivals)

    def scores(runs: Runs) -> dict[str, float]:
        if like:
            return {name: it for name, it in runs.scores.items() if name != "min_dist"}
        unit_free = {name: it for name, it in runs.scores.items() if not CRITERIA[name].whole}
        # An older catalog has not stored the least distance.
        return unit_free if "min_dist" in unit_free else late_scores(runs.points) | unit_free

    ours, theirs, found = scores(yours), [(scores(it.runs), it.name) for it in rivals], []
    for name in (name for name in _MEANINGS if name in ours):
        higher = CRITERIA[name].better == "higher"
        if values := [(rival[name], holder) for rival, holder in theirs if name in rival]:
            best, holder = (max if higher else min)(values, key=lambda pair: pair[0])
            verdict = _verdict(ours[name], best, higher, whose)
            found.append(Comparison(name, _MEANINGS[name], ours[name], best, holder, verdict))
    return found


def compare_under_rules(yours: Runs, space: Space) -> list[Comparison]:
    """By the criteria that do not ask for the whole box to be filled."""
    n, rivals = len(yours.points), []
    for goal in QUICK_GOALS:
        sheet = space.plan(n, goal, effort=QUICK_EFFORT, quiet=True)
        rivals.append(Rival(Runs.at(space.points(sheet), yours.axes), goal))
    comparisons = compare(yours, rivals, "a quick search's")
    return [it for it in comparisons if it.criterion in ("min_dist", "min_l2sq", "maxpro")]
