"""Pieces of a region that have no volume, because some factors are at an end of their range.

"At most two of three ingredients" allows only such pieces. No random point ever hits them, so the
faces of the cube are tried one by one.
"""

import math
from collections.abc import Iterator

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.regions.region import Face, Region
from spacefill.search.free.moves import Polytope

_NUDGE = 1e-9  # a piece that is thinner has no volume
_FACES_DRAWN, _MOST_PROBES, _MOST_PROBES_PER_FACE, _MOST_CELLS = 4096, 65_536, 256, 4e7
_VOLUME_DRAWS = 16_384


def _can_be_at_ends(region: Region) -> Array:
    """The continuous, bounded factors that the rules outside the polytope name."""
    ends = np.array([0.0, 1.0])
    are_bounded = [
        not factor.axis.size and np.isfinite(factor.operands(ends)).all()
        for factor in region.varying.values()
    ]
    return np.flatnonzero(region.naming(region.without_equalities().tested) & are_bounded)


def has_volume(region: Region, points: Floats, inner: Floats) -> bool:
    """Whether most of these points can move a little towards `inner` points of the polytope."""
    points = points[: len(inner)]
    return bool(region.passes(points + _NUDGE * (inner[: len(points)] - points)).mean() > 0.5)


def fewest_at_ends(region: Region, points: Floats) -> int:
    """How many factors are at an end of their range, in the point that has the fewest."""
    candidates = points[:, _can_be_at_ends(region)]
    return int((np.abs(candidates - 0.5) > 0.5 - _NUDGE).sum(axis=1).min())


def _random_faces(factors: Array, count: int, rng: np.random.Generator) -> tuple[Array, Floats]:
    """Distinct choices of `count` factors, and their ends. Mostly all are low, or all high."""
    chosen = np.sort(np.argsort(rng.random((_FACES_DRAWN, len(factors))))[:, :count])
    high_shares = rng.choice([0, 0, 0.5, 1], (_FACES_DRAWN, 1))
    ends = rng.random(chosen.shape) < high_shares
    distinct = rng.permutation(np.unique(2 * factors[chosen] + ends, axis=0))
    return distinct // 2, (distinct % 2).astype(float)


def pieces_on_faces(
    region: Region, count: int, inner: Floats, rng: np.random.Generator
) -> Iterator[Face]:
    """The faces with `count` factors at an end that hold a piece of the region of their own.

    On such a face some points keep the rules, and break them once any of those factors moves in.
    """
    region = region.without_equalities()  # solving one would take a factor off its face
    factors, p = _can_be_at_ends(region), inner.shape[1]
    if count > len(factors):
        return
    chosen, ends = _random_faces(factors, count, rng)
    probes = min(_MOST_PROBES, _MOST_CELLS / p / len(factors)) / len(chosen)
    face_of = np.repeat(np.arange(len(chosen)), int(np.clip(probes, 1, _MOST_PROBES_PER_FACE)))
    points = inner[np.arange(len(face_of)) % len(inner)]
    np.put_along_axis(points, chosen[face_of], ends[face_of], axis=1)
    kept = region.passes(points)
    for turn in range(count):
        points, face_of = points[kept], face_of[kept]
        if not len(points):
            return
        nudged = points.copy()
        nudged[np.arange(len(points)), chosen[face_of, turn]] = np.abs(ends[face_of, turn] - _NUDGE)
        kept = ~region.passes(nudged)
    for face in np.unique(face_of[kept]):
        yield dict(zip(chosen[face].tolist(), ends[face].tolist(), strict=True))


def volume(polytope: Polytope, sample: Floats, rng: np.random.Generator) -> float:
    """Within its flat, by importance sampling from the Gaussian that fits its uniform sample."""
    if not (d := polytope.dimension):
        return 1.0
    variances, directions = np.linalg.eigh(np.atleast_2d(np.cov(sample.T)))
    deviations = 1.2 * np.sqrt(variances[-d:].clip(1e-300))  # a little wider, for the corners
    normal = rng.normal(size=(_VOLUME_DRAWS, d))
    points = sample.mean(axis=0) + normal * deviations @ directions[:, -d:].T
    is_inside = (np.abs(points - 0.5) <= 0.5 + _NUDGE).all(axis=1)
    is_inside &= (points @ polytope.normals.T <= polytope.offsets).all(axis=1)
    inverse_densities = np.exp(np.square(normal[is_inside]).sum(axis=1) / 2).sum() / _VOLUME_DRAWS
    return float(inverse_densities * math.prod(deviations * math.sqrt(2 * math.pi)))
