"""How a design stands against published figures and bounds."""

import pytest

from spacefill import lookup
from spacefill.published import Figure


def test_a_bound_is_shown_only_within_reach():
    far_off = lookup(50, 2).standings["min_l2sq"]
    assert far_off.bound > far_off.score
    assert "bound" not in str(far_off)
    assert "2.5% under the upper bound" in str(lookup(11, 10, "williams").standings["min_l1"])


@pytest.mark.parametrize(
    ("ours", "pairs", "verdict"),
    [(11, 9, "beaten"), (10, 1, "beaten"), (10, 2, "tied"), (10, 3, "behind"), (9, 1, "behind")],
)
def test_pairs_break_a_tie_with_a_published_figure(ours, pairs, verdict):
    assert (
        Figure("", "min_l1", 10, 2, 0).judge({"min_l1": ours, "min_l1_pairs": pairs})[0] == verdict
    )
