"""What a table's numbers are taken for: levels, unit points or real units."""

import numpy as np
import pytest

from spacefill.sheets.coding import interpret

LEVELS = np.array([[0, 1], [1, 3], [2, 0], [3, 2]])


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        (LEVELS, "levels"),
        (LEVELS + 1, "levels"),
        (LEVELS - 1.5, "levels"),
        ((LEVELS + 0.5) / 4, "points"),
        (LEVELS / 3, "points"),
        (LEVELS * 25 + 300, "units"),
        (LEVELS + np.array([0, 1]), "units"),  # the factors do not count from the same number
        (10.0**LEVELS, "units"),
    ],
)
def test_a_grid_gives_the_same_levels_however_it_is_written(table, kind):
    coded = interpret(table)
    assert (coded.kind, coded.on_levels) == (kind, True)
    assert coded.design.matrix.tolist() == LEVELS.tolist()


@pytest.mark.parametrize(
    ("table", "coding", "kind"),
    [
        ((LEVELS + 0.5) / 4, "points", "points"),
        (LEVELS**2 / 10, None, "points"),
        (LEVELS**2 + 0.5, None, "units"),
    ],
)
def test_other_numbers_are_not_on_levels(table, coding, kind):
    coded = interpret(table, coding)
    assert (coded.kind, coded.on_levels) == (kind, False)
