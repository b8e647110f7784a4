"""The order in which to do the runs."""

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import check_can_be_ordered
from spacefill.design import Design
from spacefill.sheets.coding import as_design


def run_order(design: Design | ArrayLike) -> Ints:
    """Order the runs so that the first few always spread well, for a study that may stop early.

    The first run is the most central, and each next one is the farthest from those before it. So
    the first k runs have at least half the least distance of the best k (Gonzalez 1985).

    Args:
        design: A `Design`, or a table of numbers with a row for each run.

    Returns:
        The row numbers, counted from 0, in the order in which to do the runs.

    Raises:
        ValueError: If the table is no design, or has more than 30,000 runs.

    Example:
        >>> run_order([[0], [1], [2], [3], [4]]).tolist()
        [2, 0, 4, 1, 3]
    """
    points = as_design(design).points
    check_can_be_ordered(len(points))
    order = [int(np.argmin(((points - 0.5) ** 2).sum(axis=1)))]
    nearest = np.full(len(points), np.inf)
    while len(order) < len(points):
        nearest = np.minimum(nearest, ((points - points[order[-1]]) ** 2).sum(axis=1).round(12))
        nearest[order[-1]] = -1
        order.append(int(np.argmax(nearest)))
    return np.array(order)
