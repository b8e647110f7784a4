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

    @property
    def better(self) -> str:
        return "higher" if self.worst is min else "lower"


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
    if not np.isfinite(table).all():
        run, factor = np.argwhere(~np.isfinite(table))[0]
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
    """Find the worst value of a measure over the projections onto q factors, for each q.

    A profile shows how well a design fills the space if only q of its factors turn out to matter.
    The measures are those of Joseph, Gul and Ba (2015).

    Args:
        points: A `Design`, or an (n, p) array of at least two runs. "minimax", "cd2" and
            "gp_max_variance" need points in the unit cube.
        measure: "maximin" or "gp_logdet", for which higher is better; or "minimax", "cd2",
            "gp_cond" or "gp_max_variance", for which lower is better.
        dimensions: The values of q. By default they are 1 to p.
        max_subsets: The most projections to look at for each q. Past that, they are sampled.
        sample_size: The number of Sobol points, and the most grid points, at which "minimax" and
            "gp_max_variance" probe the cube. The paper uses 2**16.
        seed: The seed of both samples.

    Returns:
        A named tuple for each q, with the fields `q`, `value`, `subsets` (how many projections
        were looked at) and `sampled` (whether projections or grid points were sampled).

    Raises:
        ValueError: If the measure is unknown, the points do not suit it, or another argument is
            out of range.

    Example:
        >>> points = np.array([[0.1, 0.5], [0.5, 0.9], [0.9, 0.1]])
        >>> [(point.q, point.sampled) for point in projection_profile(points, "cd2")]
        [(1, False), (2, False)]
    """
    if not isinstance(measure, str) or measure not in MEASURES:
        raise unknown("measure", measure, MEASURES)
    points = _checked_points(points)
    chosen = MEASURES[measure]
    if (chosen.uses_sample or measure == "cd2") and abs(points - 0.5).max() > 0.5 + _ROUNDING:
        raise ValueError(
            f"{measure} needs points in the unit cube, but these go from {points.min():g} to "
            f"{points.max():g}. `Design.points` and `Space.points` give such points."
        )
    sample_size = whole("sample_size", sample_size, most=MAX_CELLS)
    p = points.shape[1]
    asked = [] if dimensions is None else _checked_dimensions(dimensions, p)
    profile = []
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
    """Measure how close the runs are in projections, by the criterion of Draguljic and others.

    It is the power mean of sqrt(q) / d over all pairs of runs and all projections onto q factors,
    where d is the pair's distance there: equation 3 of Joseph, Gul and Ba (2015). Lower is better.

    Args:
        points: A `Design`, or an (n, p) array of at least two runs.
        dimensions: The values of q.
        power: The power of the mean. A higher one gives more weight to the closest pairs.
        max_subsets: The most projections to look at for each q. Past that, they are sampled.
        seed: The seed of that sample.

    Returns:
        A named tuple with the fields `value`, which is infinite if two runs coincide in a
        projection, and `sampled`, which says whether projections were sampled.

    Raises:
        ValueError: If the points are not a table of finite numbers, `dimensions` is empty or has
            a q above p, or another argument is out of range.

    Example:
        >>> draguljic(np.array([[0.25, 0.25], [0.75, 0.75]]))
        Average(value=2.0, sampled=False)
    """
    points = _checked_points(points)
    n, p = points.shape
    dimensions = _checked_dimensions(dimensions, p)
    if not dimensions:
        raise ValueError("dimensions is empty. Give at least one q, as in [1, 2].")
    if not isinstance(power, Real) or not 0 < power < math.inf:
        raise ValueError(f"power must be a finite number above 0, not {power!r}.")
    projections = sum(math.comb(p, q) for q in dimensions)
    log_terms = []  # in logarithms, since a high power overflows
    sampled = False
    for q in dimensions:
        subsets = _subsets(p, q, max_subsets, seed)
        log_weight = math.log(math.comb(p, q)) - math.log(projections * len(subsets))
        for subset in subsets:
            with np.errstate(divide="ignore"):
                logs = np.log(math.sqrt(q) / pdist(points[:, subset]))
            log_terms.append(log_weight + logsumexp(power * logs))
        sampled |= len(subsets) < math.comb(p, q)
    return Average(math.exp((logsumexp(log_terms) - math.log(math.comb(n, 2))) / power), sampled)
