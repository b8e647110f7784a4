"""Linear rules on plain ranges, as a polytope in the unit cube."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, optimize

from spacefill._utils.arrays import Floats
from spacefill.search.free.moves import Polytope

_FLAT = 1e-10  # a polytope that holds no larger ball has no thickness
_MARGIN = 1e-12  # of a rule's numbers: runs stay this far inside, however their sum is rounded
_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class Rows:
    """Linear rules: normal @ point is at most, or exactly, its offset. Normals have length 1."""

    def __init__(self, p: int, rows: Sequence[tuple[Floats, float, float]]) -> None:
        """`rows` has each rule's slopes, its value at the origin, and the size of its numbers."""
        slopes = np.array([slope for slope, _, _ in rows]).reshape(-1, p)
        lengths = np.linalg.norm(slopes, axis=1)
        self.normals: Floats = slopes / lengths[:, None]
        self.offsets: Floats = -np.array([value for _, value, _ in rows]) / lengths
        self.margins: Floats = _MARGIN * np.array([size for _, _, size in rows]) / lengths


def _widest_ball(
    faces: Floats, planes: Floats, along: Floats
) -> tuple[Floats, float, Floats] | None:
    """Chebyshev's centre, its radius, and each face's part in limiting it. Offsets come last."""
    p, reach = len(along), np.linalg.norm(faces[:, :-1] @ along, axis=1)
    found = optimize.linprog(
        -np.eye(1, p + 1, p)[0],
        A_ub=np.column_stack([faces[:, :-1], reach.round(12)]),
        b_ub=faces[:, -1],
        A_eq=np.column_stack([planes[:, :-1], np.zeros(len(planes))]),
        b_eq=planes[:, -1],
        bounds=[(None, None)] * p + [(0, 1)],
        options=_OPTIONS,  # type: ignore[call-overload]
    )
    return (found.x[:-1], found.x[-1], -found.ineqlin.marginals * reach) if found.success else None


def polytope_of(at_most: Rows, exactly: Rows) -> tuple[Polytope, Floats] | None:
    """The polytope of these rules and a point well inside it, or None if it is empty.

    Faces that leave no room between them, as in a <= b and b <= a, are taken as equalities.
    """
    p = at_most.normals.shape[1]
    cube = Polytope.cube(p)
    if not len(at_most.offsets) + len(exactly.offsets):
        return cube, np.full(p, 0.5)
    normals = np.vstack([at_most.normals, np.eye(p), -np.eye(p)])
    faces = np.column_stack([normals, np.concatenate([at_most.offsets, cube.high, -cube.low])])
    planes = np.column_stack([exactly.normals, exactly.offsets])
    while True:
        basis = linalg.null_space(planes[:, :-1], rcond=1e-10) if len(planes) else np.eye(p)
        along = basis @ basis.T
        along[np.abs(along) < 1e-15] = 0
        if not (ball := _widest_ball(faces, planes, along)):
            return None
        centre, radius, blame = ball
        if radius > _FLAT or not (blame > 1e-9).any():
            break
        planes = np.vstack([planes, faces[blame > 1e-9]])
    if len(planes):
        centre -= np.linalg.lstsq(planes[:, :-1], planes[:, :-1] @ centre - planes[:, -1])[0]
    cuts = np.linalg.norm(at_most.normals @ along, axis=1) > 1e-9
    offsets = at_most.offsets - np.minimum(at_most.margins, radius / 2)
    polytope = cube._replace(normals=at_most.normals[cuts], offsets=offsets[cuts], along=along)
    return polytope, centre.clip(0, 1)
