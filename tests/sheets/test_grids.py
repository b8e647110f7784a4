"""Whether a column lies on a grid, and on which kind."""

import numpy as np
import pytest

from spacefill.axes import CONTINUOUS, Axis
from spacefill.sheets import grids

LEVELS = np.array([3, 0, 5, 1, 4, 2, 0])
CENTRES, ENDS = (LEVELS + 0.5) / 6, LEVELS / 5


@pytest.mark.parametrize(
    ("column", "kind"),
    [
        (CENTRES, "centres"),
        (CENTRES.round(2), "centres"),
        (CENTRES.round(1), None),
        (ENDS, "ends"),
        (ENDS / 2, None),
        (ENDS**2, None),
        (np.array([0.5]), "centres"),
    ],
)
def test_the_kind_of_a_unit_grid(column, kind):
    assert grids.unit_grid(column) == kind


def test_a_tolerance_is_a_distance_in_the_unit_range():
    assert grids.unit_grid(CENTRES + 0.02, tolerance=0.021) == "centres"
    assert grids.unit_grid(CENTRES + 0.02, tolerance=0.019) is None


def test_a_table_fills_one_grid_only_if_its_columns_agree():
    assert grids.fill_one_unit_grid(np.column_stack([CENTRES, CENTRES[::-1]]))
    assert grids.fill_one_unit_grid(np.column_stack([ENDS, ENDS[::-1]]))
    assert not grids.fill_one_unit_grid(np.column_stack([CENTRES, ENDS]))
    assert not grids.fill_one_unit_grid(np.column_stack([ENDS, np.zeros(7)]))


@pytest.mark.parametrize(
    ("column", "plain", "log", "rounded"),
    [
        ([300, 350, 325, 375], True, False, True),
        ([1, 100, 10, 1000], True, True, True),
        ([1, 2], True, False, True),
        ([1, 2, 4, 5], False, False, False),
        (np.linspace(1, 50, 9).round(), False, False, True),
        (np.linspace(1, 50, 9).round() + 0.5, False, False, False),
    ],
)
def test_grids_in_real_units(column, plain, log, rounded):
    column = np.array(column, float)
    assert grids.on_a_grid(column) == plain
    assert grids.on_a_log_grid(column) == log
    assert grids.on_a_rounded_grid(column) == rounded


def test_a_known_factor_gives_its_levels_back():
    def found(column, axis):
        levels, count = grids.levels_on_axis(column, axis)
        return levels.tolist(), count

    assert found(ENDS, CONTINUOUS) == (LEVELS.tolist(), 6)
    assert found((LEVELS + 0.5) / 9, Axis(9)) == (LEVELS.tolist(), 9)  # three values are unused
    snapped = (np.floor(CENTRES[:6] * 20) + 0.5) / 20
    assert found(snapped, Axis(20)) == (LEVELS[:6].tolist(), 6)
    assert grids.levels_on_axis(snapped, CONTINUOUS) is None
    assert grids.levels_on_axis(CENTRES, Axis(6, weighted=True)) is None
