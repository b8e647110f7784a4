"""Random moves of a point that keep it within a convex polytope."""

from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.search.bits import below, draw, tolerance
from spacefill.search.jit import helper, kernel

_OF_16_JUMPS, _OF_16_LEAPS = 1, 1


class Polytope(NamedTuple):
    """The points between `low` and `high` with normals @ point <= offsets, on a flat."""

    low: Floats
    high: Floats
    normals: Floats
    offsets: Floats
    along: Floats  # (p, p) projects a direction onto the flat

    @property
    def dimension(self) -> int:
        return round(float(np.trace(self.along)))

    @classmethod
    def cube(cls, p: int) -> "Polytope":
        return cls(np.zeros(p), np.ones(p), np.empty((0, p)), np.empty(0), np.eye(p))


class Moves(NamedTuple):
    polytope: Polytope
    directions: Floats  # of length 1, and along the flat
    least: Floats  # for each direction, the step that reaches a discrete factor's next value
    pool: Floats  # points to jump to
    movable: Array  # whether each factor may change


@helper
def _uniform(stream: Array) -> float:
    return float((draw(stream) >> np.uint64(11)) * 2.0**-53)


@helper
def _chord(polytope: Polytope, point: Floats, direction: Floats) -> tuple[float, float]:
    """How far the point may go against the direction, and with it."""
    back = ahead = np.inf
    for k in range(len(point)):
        rate = direction[k]
        if abs(rate) > 1e-12:
            up, down = (polytope.high[k] - point[k]) / rate, (polytope.low[k] - point[k]) / rate
            back, ahead = min(back, -min(up, down)), min(ahead, max(up, down))
    for face in range(len(polytope.offsets)):
        room, rate = polytope.offsets[face], 0.0
        for k in range(len(point)):
            room -= polytope.normals[face, k] * point[k]
            rate += polytope.normals[face, k] * direction[k]
        if rate > 1e-14:
            ahead = min(ahead, room / rate)
        elif rate < -1e-14:
            back = min(back, -room / rate)
    return max(back, 0.0), max(ahead, 0.0)


@helper
def _go(polytope: Polytope, point: Floats, way: Floats, far: float, out: Floats) -> None:
    for k in range(len(point)):
        out[k] = min(max(point[k] + far * way[k], polytope.low[k]), polytope.high[k])


@helper
def offer(moves: Moves, point: Floats, step: float, stream: Array, out: Floats) -> None:
    """Propose a move: mostly a step of about this size, else a long one or a jump to the pool."""
    kind = below(stream, 16)
    if kind < _OF_16_JUMPS:
        target = below(stream, len(moves.pool))
        for k in range(len(point)):
            out[k] = moves.pool[target, k] if moves.movable[k] else point[k]
        return
    choice = below(stream, len(moves.directions))
    back, ahead = _chord(moves.polytope, point, moves.directions[choice])
    size = back + ahead if kind < _OF_16_JUMPS + _OF_16_LEAPS else step
    far = max(size * tolerance(stream), moves.least[choice])
    goes_ahead = back < 1e-13 or (ahead > 1e-13 and below(stream, 2) == 0)
    far = min(far, ahead) if goes_ahead else -min(far, back)
    _go(moves.polytope, point, moves.directions[choice], far, out)


@kernel
def offers(moves: Moves, points: Floats, count: int, step: float, stream: Array) -> Floats:
    """Propose `count` moves for each point in turn."""
    out = np.empty((len(points) * count, points.shape[1]))
    for i in range(len(out)):
        offer(moves, points[i // count], step, stream, out[i])
    return out


@kernel
def advanced(polytope: Polytope, points: Floats, shifts: Floats) -> Floats:
    """Shift each point, as far as the faces allow."""
    out = np.empty_like(points)
    for i in range(len(points)):
        far = min(_chord(polytope, points[i], shifts[i])[1], 1.0)
        _go(polytope, points[i], shifts[i], far, out[i])
    return out


@kernel
def stir(
    polytope: Polytope,
    points: Floats,
    directions: Floats,
    steps: int,
    decades: float,
    stream: Array,
) -> None:
    """Walks that keep the uniform distribution: hit-and-run (Smith 1984), if `decades` is 0.

    Otherwise each step is a share of its chord, of a size drawn from so many powers of ten.
    """
    for point in points:
        for _ in range(steps):
            direction = directions[below(stream, len(directions))]
            back, ahead = _chord(polytope, point, direction)
            far = (back + ahead) * _uniform(stream) - back
            if decades:
                far = (back + ahead) * (_uniform(stream) - 0.5) / 10 ** (decades * _uniform(stream))
            if -back <= far <= ahead:
                _go(polytope, point, direction, far, point)


def _pairs(normals: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Changes of two factors that cancel in one of the `normals`."""
    rows = normals[rng.integers(len(normals), size=count)]
    a, b = np.argsort(np.where(rows != 0, rng.random(rows.shape), 2))[:, :2].T
    each, ways = np.arange(count), np.zeros_like(rows)
    ways[each, a], ways[each, b] = rows[each, b], -rows[each, a]
    return ways


def _unit_directions(ways: Floats, along: Floats) -> Floats:
    """The ways, projected onto the flat twice, so that rounding cannot lead off it."""
    ways = ways @ along
    lengths = np.linalg.norm(ways, axis=1)
    kept = lengths > 1e-12
    ways = ways[kept] / lengths[kept, None] @ along
    return np.where(np.abs(ways) > 1e-15, ways, 0)


def directions_in(
    polytope: Polytope, movable: Array, sample: Floats, rng: np.random.Generator
) -> Floats:
    """Directions to move in: along factors, along faces, in two factors, and as the sample lies.

    The last kind follows a thin region, whatever its slant.
    """
    p, along = len(movable), polytope.along
    count = max(2 * p, 200)
    ways = [np.eye(p)[rng.permutation(2 * count) % p]]
    if p > 1:
        ways.append(_pairs(rng.normal(size=(count // 2, p)) * movable, count // 2, rng))
        faces = np.vstack([polytope.normals, (np.eye(p) - along).round(12)])
        if len(faces := faces[np.count_nonzero(faces, axis=1) > 1]):
            ways.append(_pairs(faces, 2 * count, rng))
    ends = rng.integers(len(sample), size=(2, count // 2))
    ways.append(sample[ends[0]] - sample[ends[1]])
    return _unit_directions(np.vstack(ways) * movable, along)
