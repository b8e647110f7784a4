"""The worst case over q-factor projections: the six figures of Joseph, Gul and Ba."""

import itertools
import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist
from scipy.special import logsumexp

from spacefill._utils.arrays import Floats
from spacefill._utils.limits import MAX_CELLS, whole
from spacefill.criteria import prediction
from spacefill.criteria.discrepancies import cd2
from spacefill.criteria.distances import phi_p
from spacefill.errors import unknown

_ROUNDING = 1e-9  # by which a point may lie outside the cube


class Measure(NamedTuple):
    title: str
    worst: Callable[[Iterable[float]], float]
    of: Callable[[Floats, Floats], float]  # of a projection and a sample of its cube
    uses_sample: bool = False


class ProfilePoint(NamedTuple):
    q: int
    value: float
    subsets: int  # how many projections were looked at
    sampled: bool  # whether those, or the points of the 3^q grid, are a sample and not all


def _maximin_measure(points: Floats) -> float:
    n, q = points.shape
    return float(math.comb(n, 2) ** (1 / (2 * q)) / phi_p(pdist(points), 2 * q))


MEASURES = {
    "maximin": Measure("Maximin distance, Mm", min, lambda x, _: _maximin_measure(x)),
    "minimax": Measure("Minimax distance, mM", max, prediction.minimax, True),
    "cd2": Measure("Squared centred discrepancy", max, lambda x, _: cd2(x)),
    "gp_logdet": Measure("Log determinant", min, lambda x, _: prediction.gp_spectrum(x)[0]),
    "gp_cond": Measure("Condition number", max, lambda x, _: prediction.gp_spectrum(x)[1]),
    "gp_max_variance": Measure("Prediction variance", max, prediction.gp_max_variance, True),
}


def _checked_points(points: ArrayLike) -> Floats:
    try:
        is_real = not np.iscomplexobj(points)
        table = np.asarray(points, dtype=float) if is_real else None
    except (TypeError, ValueError, OverflowError):
        table = None
    if table is None:
        raise ValueError("points must hold only real numbers, and as many in each run.")
    if table.ndim != 2 or not table.shape[1]:
        raise ValueError(f"points must have the shape (runs, factors), not {table.shape}.")
    whole("The number of runs", len(table), least=2)
    for run, factor in np.argwhere(~np.isfinite(table)):
        raise ValueError(f"points[{run}, {factor}] is {table[run, factor]}, not a finite number.")
    return table


def _checked_dimensions(dimensions: Iterable[int], p: int) -> list[int]:
    if isinstance(dimensions, str) or not np.iterable(dimensions):
        raise ValueError(f"dimensions must be a list, such as [1, 2], not {dimensions!r}.")
    checked = []
    for q in dimensions:
        checked.append(whole("Each q in dimensions", q))
        if q > p:
            raise ValueError(f"dimensions has q = {q}, but the points have only p = {p}.")
    return checked


def _subsets(p: int, q: int, most: int, seed: int) -> list[tuple[int, ...]]:
    most, seed = whole("max_subsets", most), whole("seed", seed, least=0)
    if math.comb(p, q) <= most:
        return list(itertools.combinations(range(p), q))
    rng = np.random.default_rng([seed, q])
    chosen: set[tuple[int, ...]] = set()
    while len(chosen) < most:
        chosen.add(tuple(sorted(rng.choice(p, q, replace=False))))
    return sorted(chosen)


def projection_profile(
    points: ArrayLike,
    measure: str,
    *,
    dimensions: Iterable[int] | None = None,
    max_subsets: int = 256,
    sample_size: int = 1024,
    seed: int = 0,
) -> list[ProfilePoint]:
    """The worst value of a measure over all projections onto q factors, for each q.

    `measure` is "maximin", "minimax", "cd2", "gp_logdet", "gp_cond" or "gp_max_variance", and
    `dimensions` lists the q, by default all. Past `max_subsets` projections, or `sample_size` grid
    points, a seeded sample is used and the result says so. The paper's sample size is 2**16.

    >>> points = np.array([[0.1, 0.5], [0.5, 0.9], [0.9, 0.1]])
    >>> [(point.q, point.sampled) for point in projection_profile(points, "cd2")]
    [(1, False), (2, False)]
    """
    if not isinstance(measure, str) or measure not in MEASURES:
        raise unknown("measure", measure, MEASURES)
    points, chosen = _checked_points(points), MEASURES[measure]
    if (chosen.uses_sample or measure == "cd2") and abs(points - 0.5).max() > 0.5 + _ROUNDING:
        raise ValueError(
            f"{measure} needs points in the unit cube, but these go from {points.min():g} to "
            f"{points.max():g}. `Design.points` and `Space.points` give such points."
        )
    sample_size = whole("sample_size", sample_size, most=MAX_CELLS)
    p, profile = points.shape[1], []
    asked = [] if dimensions is None else _checked_dimensions(dimensions, p)
    for q in asked or range(1, p + 1):
        subsets = _subsets(p, q, max_subsets, seed)
        sample = prediction.cube_sample(q, sample_size, seed) if chosen.uses_sample else points
        value = chosen.worst(chosen.of(points[:, subset].copy(), sample) for subset in subsets)
        sampled = len(subsets) < math.comb(p, q) or (chosen.uses_sample and 3**q > sample_size)
        profile.append(ProfilePoint(q, value, len(subsets), sampled))
    return profile


class Average(NamedTuple):
    value: float
    sampled: bool


def draguljic(
    points: ArrayLike,
    *,
    dimensions: Iterable[int] = (1, 2),
    power: float = 1,
    max_subsets: int = 256,
    seed: int = 0,
) -> Average:
    """The power mean of sqrt(q) / d over pairs and projections: Joseph, Gul and Ba, equation 3.

    >>> draguljic(np.array([[0.25, 0.25], [0.75, 0.75]]))
    Average(value=2.0, sampled=False)
    """
    points = _checked_points(points)
    n, p = points.shape
    if not (dimensions := _checked_dimensions(dimensions, p)):
        raise ValueError("dimensions is empty. Give at least one q, as in [1, 2].")
    if not isinstance(power, Real) or not 0 < power < math.inf:
        raise ValueError(f"power must be a finite number above 0, not {power!r}.")
    projections = sum(math.comb(p, q) for q in dimensions)
    log_terms, sampled = [], False  # in logarithms, since a high power overflows
    for q in dimensions:
        subsets = _subsets(p, q, max_subsets, seed)
        log_weight = math.log(math.comb(p, q)) - math.log(projections * len(subsets))
        for subset in subsets:
            with np.errstate(divide="ignore"):
                logs = np.log(math.sqrt(q) / pdist(points[:, subset]))
            log_terms.append(log_weight + logsumexp(power * logs))
        sampled |= len(subsets) < math.comb(p, q)
    return Average(math.exp((logsumexp(log_terms) - math.log(math.comb(n, 2))) / power), sampled)
