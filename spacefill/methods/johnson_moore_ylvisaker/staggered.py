"""Square and staggered grids in the cube, from which most good packings and coverings descend."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints

_MOST_FACTORS = 8  # beyond, a grid's box has too many places to list
_SHAPES_TRIED, _KEPT = 2000, 12


class _Pattern(NamedTuple):
    takes: Callable[[Ints], Array]  # which places of a box it takes
    count_in: Callable[[Ints], Array]  # how many those are, from the box's sides
    least_square: Callable[[Floats], Array]  # of a distance, from the squared gaps between rows


_PATTERNS = (
    _Pattern(  # square
        takes=lambda places: np.ones(len(places), bool),
        count_in=lambda sides: sides.prod(axis=1),
        least_square=lambda gaps: gaps[:, 0],
    ),
    _Pattern(  # chequered: hexagonal in two factors, and face-centred in three
        takes=lambda places: places.sum(axis=1) % 2 == 0,
        count_in=lambda sides: (sides.prod(axis=1) + 1) // 2,
        least_square=lambda gaps: np.minimum(4 * gaps[:, 0], gaps[:, 0] + gaps[:, 1]),
    ),
    _Pattern(  # body-centred
        takes=lambda places: np.ptp(places % 2, axis=1) == 0,
        count_in=lambda sides: ((sides + 1) // 2).prod(axis=1) + (sides // 2).prod(axis=1),
        least_square=lambda gaps: np.minimum(4 * gaps[:, 0], gaps.sum(axis=1)),
    ),
)


def _shapes(n: int, p: int, rng: np.random.Generator) -> Ints:
    """The sides of boxes, longest first."""
    usual = n ** (1 / p) * rng.uniform(0.9, 2, (_SHAPES_TRIED, 1))
    sides = np.maximum(usual * rng.lognormal(0, 0.25, (_SHAPES_TRIED, p)), 2).round()
    return np.unique(np.sort(sides.astype(np.int64))[:, ::-1], axis=0)


def _rated(n: int, shapes: Ints, pattern: _Pattern) -> Iterator[tuple[float, tuple[int, ...]]]:
    """The shapes with about n points, rated by the spacing of n points at their density."""
    counts = pattern.count_in(shapes)
    squares = pattern.least_square(1 / (shapes - 1) ** 2)
    for shape, count, square in zip(shapes, counts, squares, strict=True):
        if n - 2 - n / 20 <= count <= n + 3 + n / 5:
            yield -(square**0.5) * min(count / n, 1) ** (2 / len(shape)), tuple(shape)


def staggered_grids(n: int, p: int, rng: np.random.Generator) -> list[Floats]:
    """Grids of about n points that reach the faces, the most promising first."""
    if p > _MOST_FACTORS:
        return []
    shapes = _shapes(n, p, rng)
    rated = sorted(
        (*rating, kind)
        for kind, pattern in enumerate(_PATTERNS if p > 2 else _PATTERNS[:2])
        for rating in _rated(n, shapes, pattern)
    )
    grids = []
    for _, shape, kind in rated[:_KEPT]:
        places = np.indices(shape).reshape(p, -1).T
        grids.append(places[_PATTERNS[kind].takes(places)] / (np.array(shape) - 1))
    return grids
