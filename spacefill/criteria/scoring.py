"""Evaluate the criteria that are defined for a design: all of them, or only some."""

import math
from collections.abc import Callable, Collection

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, sorted_levels
from spacefill._utils.limits import MAX_CATALOG_RUNS
from spacefill._utils.warning import warn
from spacefill.criteria import discrepancies, prediction
from spacefill.criteria.bounds import distance_bound, phi_p_bounds
from spacefill.criteria.correlation import correlation_scores
from spacefill.criteria.covering import MOST_FACTORS_COVERED, covering_radius
from spacefill.criteria.distances import l1_scores, l2_scores, maxpro, min_dist
from spacefill.criteria.table import CRITERIA

MAX_GP_RUNS = 2_000  # the Gaussian process criteria take O(n^3)
_MOST_PAIRED_CELLS = 3e9  # n^2 p: about a minute
_MOST_TREE_WORK = 1e8  # n 1.8^p: some seconds
_LATE = {"min_dist": min_dist, "covering_radius": covering_radius}
_ON_PAIRS: dict[str, Callable[[Floats], float]] = {
    "cd2": discrepancies.cd2,
    "wd2": discrepancies.wd2,
    "md2": discrepancies.md2,
    "uniform_projection": discrepancies.uniform_projection,
    "maxpro": maxpro,
    "minimax": lambda x: prediction.minimax(x, prediction.cube_sample(x.shape[1])),
}
_L1 = {"min_l1", "min_l1_pairs", "phi_p_l1", "l1_efficiency", "psi_p"}
_L2 = {"min_l2sq", "min_l2sq_pairs", "phi_p_l2", "l2_efficiency", "audze_eglais"}

Levels = int | tuple[int, ...] | None


def has_time_for_pairs(n: int, p: int) -> bool:
    """Whether criteria on all pairs of runs are computed. They are for any size in a catalog."""
    return n <= MAX_CATALOG_RUNS or n * n * p <= _MOST_PAIRED_CELLS


def _efficiencies(matrix: Ints, levels: int, scores: dict[str, float]) -> dict[str, float]:
    n, p = matrix.shape
    if not (np.sort(matrix, axis=0) == sorted_levels(n, levels)).all():
        return {}
    found = {}
    for name, distance, power in (
        ("l1_efficiency", "min_l1", 1),
        ("l2_efficiency", "min_l2sq", 0.5),
    ):
        bound = distance_bound(distance, n, p, levels)
        if distance in scores and bound > 0 and n % levels == 0:
            found[name] = (scores[distance] / bound) ** power
    if levels == n > 2 and {"rho_sq", "phi_p_l1"} <= scores.keys():
        low, high = phi_p_bounds(n, p)
        found["psi_p"] = (scores["rho_sq"] + (scores["phi_p_l1"] - low) / (high - low)) / 2
    return found


def _level_scores(
    matrix: Ints, levels: int | tuple[int, ...], wanted: set[str]
) -> dict[str, float]:
    scores = l1_scores(matrix) if wanted & _L1 else {}
    scores |= l2_scores(matrix) if wanted & _L2 else {}
    if "ml2" in wanted and np.min(levels) > 1:
        scores["ml2"] = discrepancies.ml2(matrix / (np.array(levels) - 1))
    return scores


def late_criteria(n: int, p: int) -> list[str]:
    """The criteria that are newer than catalog format 1, and are computed at this size."""
    has_time = has_time_for_pairs(n, p)
    has_tree = has_time or math.log(n) + p * math.log(1.8) <= math.log(_MOST_TREE_WORK)
    names = []
    if n > 1 and has_tree:
        names.append("min_dist")
    if p <= MOST_FACTORS_COVERED and has_time:
        names.append("covering_radius")
    return names


def late_scores(points: Floats) -> dict[str, float]:
    return {name: _LATE[name](points) for name in late_criteria(*points.shape)}


def some_scores(values: Array, levels: Levels, names: Collection[str]) -> dict[str, float]:
    """The scores by the named criteria, less those that are undefined or would take minutes."""
    n, p = values.shape
    wanted = set(names)
    if p == 1:
        wanted.discard("uniform_projection")
    if n == 1:
        wanted.discard("maxpro")
    points = np.array(values if levels is None else (values + 0.5) / levels, order="C")
    scores = correlation_scores(values) if wanted & {"rho_max", "psi_p"} else {}
    scores |= {name: _LATE[name](points) for name in wanted.intersection(late_criteria(n, p))}
    if has_time_for_pairs(n, p):
        scores |= {name: _ON_PAIRS[name](points) for name in wanted & _ON_PAIRS.keys()}
        if n > 1 and levels is not None:
            scores |= _level_scores(values, levels, wanted)
        if n > 1 and isinstance(levels, int):
            scores |= _efficiencies(values, levels, scores)
    if n <= MAX_GP_RUNS and wanted & {"gp_logdet", "gp_cond"}:
        scores["gp_logdet"], scores["gp_cond"] = prediction.gp_spectrum(points)
    if n <= MAX_GP_RUNS and "gp_max_variance" in wanted:
        scores["gp_max_variance"] = prediction.gp_max_variance(points, prediction.cube_sample(p))
    return {name: scores[name] for name in CRITERIA if name in scores}


def warn_if_pairs_are_left_out(n: int, p: int) -> None:
    if not has_time_for_pairs(n, p):
        warn(f"At {n:,} x {p}, criteria on all pairs of runs would take minutes, and are left out.")


def all_scores(values: Array, levels: Levels) -> dict[str, float]:
    """Scores of a matrix of levels, or of unit points if `levels` is None."""
    warn_if_pairs_are_left_out(*values.shape)
    return some_scores(values, levels, CRITERIA)
