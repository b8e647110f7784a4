"""Set a design beside the best stored ones of its size, or beside a quick search's."""

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import is_latin
from spacefill.criteria import CRITERIA, cd2_from_sample, late_scores
from spacefill.definition import SpaceDefinition
from spacefill.design import Design
from spacefill.methods.generation import generate
from spacefill.planning import planner
from spacefill.planning.mixed import Arrangement, arranged
from spacefill.planning.request import PlanRequest
from spacefill.planning.settings import Settings
from spacefill.sheets.runs import Runs
from spacefill.store.catalog import Catalog, quiet_designs

QUICK_GOALS, QUICK_EFFORT = ("maximin", "maxpro", "uniform"), 0.2
_SAMPLE_SIZE = 4096
_EVENNESS_UNDER_RULES = "how unevenly the runs fill what the rules and correlations allow"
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
    """The stored designs with the same levels, or else the Latin and the continuous ones."""
    design = yours.design
    if not all(axis.ordered for axis in yours.axes):
        return []
    found = quiet_designs(catalog, design.n, design.p)
    like = [rival for rival in found if rival.levels == design.levels and rival.levels is not None]
    if not yours.is_mixed:
        like = like or [rival for rival in found if rival.levels in (None, design.n)]

    def runs(rival: Design) -> Runs:
        return Runs(rival, yours.axes, rival.points) if yours.is_mixed else Runs.of(rival)

    return [Rival(runs(rival), f"{rival.method}, id {rival.id}") for rival in like]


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
    return Runs.at(
        arranged(Arrangement(yours.axes, points[:0], points, options), settings), yours.axes
    )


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


def _comparison(
    name: str, yours: float, rivals: Sequence[tuple[float, str]], whose: str
) -> Comparison:
    """By one criterion, against each rival's score and name."""
    higher = CRITERIA[name].better == "higher"
    best, holder = (max if higher else min)(rivals, key=lambda rival: rival[0])
    return Comparison(
        name, _MEANINGS[name], yours, best, holder, _verdict(yours, best, higher, whose)
    )


def _comparable_scores(runs: Runs, on_levels: bool) -> dict[str, float]:
    if on_levels:
        return {name: score for name, score in runs.scores.items() if name != "min_dist"}
    unit_free = {name: score for name, score in runs.scores.items() if not CRITERIA[name].whole}
    # An older catalog has not stored the least distance.
    return unit_free if "min_dist" in unit_free else late_scores(runs.points) | unit_free


def _by_criteria(
    names: Iterable[str], yours: Runs, rivals: Sequence[Rival], whose: str, on_levels: bool
) -> list[Comparison]:
    ours, found = _comparable_scores(yours, on_levels), []
    theirs = [(_comparable_scores(rival.runs, on_levels), rival.name) for rival in rivals]
    for name in names:
        scored = [(scores[name], holder) for scores, holder in theirs if name in scores]
        if name in ours and scored:
            found.append(_comparison(name, ours[name], scored, whose))
    return found


def compare(yours: Runs, rivals: Sequence[Rival], whose: str) -> list[Comparison]:
    """Compare by each criterion. Distances in levels are compared only between like levels."""
    are_alike = all(rival.runs.design.levels == yours.design.levels for rival in rivals)
    return _by_criteria(_MEANINGS, yours, rivals, whose, are_alike and "min_l2sq" in yours.scores)


def _goals_under_rules(yours: Runs, space: SpaceDefinition) -> tuple[str, ...]:
    """A design that is not Latin outside the rules is also set beside the continuous goals."""
    is_continuous = np.array([not axis.size for axis in space.axes])
    outside = yours.points[:, is_continuous & ~space.in_rules]
    if space.correlations or is_latin(outside):
        return QUICK_GOALS
    return (*QUICK_GOALS, "maximin-continuous", "maxpro-continuous")


def compare_under_rules(yours: Runs, space: SpaceDefinition) -> list[Comparison]:
    """Compare with a quick plan for each goal under the same rules, by each goal's criterion."""
    # Imported only now, since they need Numba, and a comparison with stored designs does not.
    from spacefill.planning.correlated import CorrelatedSearch
    from spacefill.search.free.sweeps import subsample

    def request_for(goal: str) -> PlanRequest:
        settings = Settings.checked(goal, 0, QUICK_EFFORT, quiet=True)
        return PlanRequest(space, len(yours.points), settings)

    whose = "a quick search's"
    rivals = [
        Rival(Runs.at(planner.plan(request_for(goal)).points, yours.axes), goal)
        for goal in _goals_under_rules(yours, space)
    ]
    sampled, sample = CorrelatedSearch(request_for("uniform")).target_sample()
    designs = [yours.points, *(rival.runs.points for rival in rivals)]
    ours, *theirs = cd2_from_sample(designs, space.axes, sampled, subsample(sample, _SAMPLE_SIZE))
    scored = [(score, rival.name) for score, rival in zip(theirs, rivals, strict=True)]
    evenness = _comparison("cd2", ours, scored, whose)._replace(meaning=_EVENNESS_UNDER_RULES)
    return [*_by_criteria(("min_dist", "maxpro"), yours, rivals, whose, on_levels=False), evenness]
