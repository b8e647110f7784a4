"""A uniform sample of a region, however thin it is; or else the reason why there is none."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.warning import warn
from spacefill.constraints.rules import Rule
from spacefill.factors import Factors
from spacefill.regions import faces
from spacefill.regions.region import Face, Region
from spacefill.regions.sampler import Sampler, sobol_sample

_SECONDS = 2.0  # about the most for each stage of the work
_MOST_RULES_TRIED_APART = 16
_MOST_PIECES, _LEAST_IN_A_PIECE, _INNER_POINTS = 256, 1024, 1024


def _kept(region: Region, points: Floats) -> Floats:
    if not len(points):
        return points
    points = region.placed(points)
    return np.asarray(points[region.holds(points)])


def _found(
    region: Region, size: int, most: int, rng: np.random.Generator, seconds: float
) -> Floats:
    """The points that random draws and walks can find, which may be none."""
    if not region.polytope:
        return np.empty((0, len(region.varying)))
    if (points := sobol_sample(region, size, most, rng, seconds)) is not None:
        return points
    return _kept(region, rng.permutation(Sampler(region, size, rng, seconds).sample(most)))


def _over_pieces(
    region: Region, pieces: list[Face], size: int, rng: np.random.Generator, seconds: float
) -> Floats:
    """Each piece gets points in proportion to its size: its length, its area, and so on."""
    each, samples, sizes = max(2 * size // len(pieces), _LEAST_IN_A_PIECE), [], []
    for piece in map(region.on_face, pieces):
        if piece.polytope:
            polytope, _ = piece.polytope
            drawn = next(Sampler(piece, each, rng, seconds / len(pieces)).batches())
            if len(kept := _kept(piece, drawn)):
                samples.append(kept)
                volume = faces.volume(polytope, drawn, rng) * len(kept) / each
                sizes.append((polytope.dimension, volume))
    if not samples:
        return np.empty((0, len(region.varying)))
    dimensions, volumes = np.transpose(sizes)
    volumes = np.where(dimensions == dimensions.max(), volumes, 0)
    counts = np.ceil(size * volumes / volumes.sum()).astype(int)
    parts = [
        points[np.arange(count) % len(points)]
        for points, count in zip(samples, counts, strict=True)
    ]
    return rng.permutation(np.vstack(parts))


def _on_faces(
    region: Region, size: int, inner: Floats, rng: np.random.Generator, seconds: float
) -> Floats:
    """A sample of the pieces with the fewest factors at an end of their range, if there are any."""
    for count in range(1, len(region.varying) + 1):
        found = faces.pieces_on_faces(region, count, inner, rng)
        pieces = list(itertools.islice(found, _MOST_PIECES))
        if pieces and len(points := _over_pieces(region, pieces, size, rng, seconds)):
            if next(found, None):
                warn(
                    f"The region has over {_MOST_PIECES} pieces with no volume. Only that many, "
                    "chosen at random, get runs."
                )
            return points
    return inner[:0]


def _unreached_alternatives(region: Region, points: Floats) -> list[str]:
    values = region.values(points)
    return [
        f'No place was found with "{text}", in {rule.title}. If there is one, it is too small '
        "beside the rest, and gets no runs."
        for rule in region.rules
        for text, alternative in rule.alternatives.items()
        if rule._replace(condition=alternative).is_broken(values).all()
    ]


def _lesser_pieces(
    region: Region, points: Floats, inner: Floats, rng: np.random.Generator
) -> list[str]:
    """A warning for a piece with one more factor at an end than the sampled pieces have."""
    count, factors = faces.fewest_at_ends(region, points) + 1, list(region.varying.items())
    pieces = itertools.islice(faces.pieces_on_faces(region, count, inner, rng), _MOST_PIECES)
    face = next((face for face in pieces if region.on_face(face).polytope), None)
    if face is None:
        return []
    ends = (
        f"{factors[k][0]} = {factors[k][1].operands(np.array([end]))[0]:g}"
        for k, end in face.items()
    )
    return [
        f"The rules also allow some runs with {' and '.join(ends)} exactly. That piece has no "
        "volume beside the rest of the region, so it gets no share of the runs."
    ]


def _with_every_piece(
    region: Region, points: Floats, size: int, rng: np.random.Generator, seconds: float
) -> Floats:
    """These points, or a better sample if the region has no volume. What is missed is warned of."""
    inner = next(Sampler(region, _INNER_POINTS, rng, seconds / 10).batches())
    if not (len(points) and faces.has_volume(region, points, inner)):
        if len(points) and not faces.fewest_at_ends(region, points):
            warn(
                "The rules leave a region with no volume, so its pieces may not get their shares "
                "of the runs. Allow a narrow band instead, as in abs(a - b) <= 0.01."
            )
        elif len(spread := _on_faces(region, size, inner, rng, seconds)):
            points = spread
    if len(points):
        missed = _unreached_alternatives(region, points) or _lesser_pieces(
            region, points, inner, rng
        )
        for message in missed:
            warn(message)
    return points


def _clash(rules: Sequence[Rule], is_empty: Callable[[list[Rule]], bool]) -> list[Rule]:
    """Some rules that are still impossible together, and of which none can be spared."""
    needed = list(rules)
    for rule in rules:
        others = [other for other in needed if other is not rule]
        if others and is_empty(others):
            needed = others
    return needed


def _why_empty(region: Region, rng: np.random.Generator) -> str:
    rules, seconds = list(region.rules), _SECONDS / len(region.rules)

    def has_no_polytope(some: list[Rule]) -> bool:
        return not Region(region.factors, some, region.varying).polytope

    def has_no_sample(some: list[Rule]) -> bool:
        part = Region(region.factors, some, region.varying)
        return not len(_found(part, 1024, 1024, rng, seconds))

    if not region.polytope:
        verdict, rules = "No run can keep", _clash(rules, has_no_polytope)
    else:
        verdict = "No run was found that keeps"
        if len(rules) <= _MOST_RULES_TRIED_APART:
            rules = _clash(rules, has_no_sample)
    titles = " and ".join(rule.title for rule in rules)
    together = " together" if len(rules) > 1 else ""
    return f"{verdict} {titles}{together}, within the factors' ranges."


def sample(
    region: Region,
    size: int,
    rng: np.random.Generator,
    seconds: float | None = None,
    *,
    most: int = 0,
) -> Floats:
    """About `size` points, or up to `most` where they come easily. Any first part is a sample too.

    `seconds` shortens each stage of the work.

    Raises:
        ValueError: If the region is empty, with the rules that clash.
    """
    each_stage, most = min(seconds or _SECONDS, _SECONDS), max(size, most)
    points = _found(region, size, most, rng, each_stage)
    if region.polytope and region.tested:
        points = _with_every_piece(region, points, most, rng, each_stage)
    if not len(points):
        advice = " More seconds may find one." if seconds and region.polytope else ""
        raise ValueError(_why_empty(region, rng) + advice)
    return points


def region_sample(factors: Factors, rules: Sequence[Rule]) -> Floats:
    """Enough uniform points to show the region."""
    return sample(Region(factors, rules), 20_000, np.random.default_rng(0))
