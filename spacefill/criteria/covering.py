"""The covering radius: how far a point of the cube can be from the nearest run."""

import numpy as np
from scipy.spatial import HalfspaceIntersection, KDTree

from spacefill._utils.arrays import Floats

MOST_FACTORS_COVERED = 3  # the corners of Voronoi cells multiply quickly with the factors


def cell_corners(points: Floats) -> Floats:
    """The corners of the runs' Voronoi cells within the cube.

    The squared distance from x to the runs is |x|^2 + t, for the largest t with t <= |r|^2 - 2 r.x
    at each run r. With the cube's faces these bounds enclose a polytope, whose vertices are sought.
    """
    runs = np.unique(points, axis=0)
    n, p = runs.shape
    faces = np.eye(p, p + 1)
    floor = -p - 2.0  # a bound on t from below, which closes the polytope
    normals = [np.column_stack([2 * runs, np.ones(n)]), faces, -faces, -np.eye(1, p + 1, p)]
    offsets = [-(runs**2).sum(axis=1), -np.ones(p), np.zeros(p), [floor]]
    halfspaces = np.column_stack([np.vstack(normals), np.concatenate(offsets)])
    inside = np.append(np.full(p, 0.5), floor + 1)
    # Q12: on a lattice many bounds meet in one vertex, which Qhull would take for a fault.
    polytope = HalfspaceIntersection(halfspaces, inside, qhull_options="Q12")
    return np.asarray(polytope.intersections[:, :p].clip(0, 1))


def covering_radius(points: Floats) -> float:
    """The largest distance from a point of the cube to its nearest run.

    The farthest point is a corner of a cell, so this is exact.

    >>> round(covering_radius(np.array([[0.25, 0.5], [0.75, 0.5]])) ** 2, 9)
    0.3125
    """
    return float(np.max(KDTree(points).query(cell_corners(points))[0]))
