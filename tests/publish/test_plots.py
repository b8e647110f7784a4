"""What the picture of a design measures."""

import numpy as np
import pytest
from support import latin

from spacefill import Design, Space
from spacefill.publish import plots
from spacefill.sheets.runs import Runs

SHEET = {"x": (latin(9, 1)[:, 0] + 0.5) / 9, "n": [1, 2, 4] * 3, "kind": list("aaabbbccc")}


def curves(factors):
    """For the design itself: its least distance, and each profile."""
    space = Space(factors)
    runs = Runs.at(space.points(SHEET), [factor.axis for factor in space.values()])
    figure = plots.overview(Design(runs.points, None), "", list(space), kinds=runs.used_axes)
    top, *profiles = figure.subfigs[1].axes
    return top.lines[0].get_xdata()[0], [list(axes.lines[0].get_ydata()) for axes in profiles]


def test_the_order_in_which_categories_are_listed_changes_no_measure():
    one, other = ({"x": (0, 1), "n": [1, 2, 4], "kind": list(order)} for order in ("abc", "bac"))
    least, profiles = curves(one)
    assert (least, profiles) == curves(other)
    assert least == pytest.approx(Space(one).score(SHEET)["min_dist"])
    assert np.shape(profiles) == (2, 2)


@pytest.mark.parametrize(("factors", "count"), [({"kind": list("abc")}, 0), ({"x": (0, 1)}, 2)])
def test_profiles_need_an_ordered_factor(factors, count):
    assert len(curves(factors)[1]) == count
