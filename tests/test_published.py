"""How a design stands against published figures and bounds."""

import pytest

from spacefill import lookup, published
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


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [(0.1224, "beaten"), (0.1226, "tied"), (0.1234, "tied"), (0.1236, "behind")],
)
def test_a_figure_is_tied_within_the_rounding_of_its_source(ours, verdict):
    assert Figure("", "cd2", 0.123, None, 0.0005).judge({"cd2": ours})[0] == verdict


def test_the_best_figure_is_chosen_by_its_value_and_then_its_pairs(monkeypatch):
    rivals = [
        Figure("nearer", "min_l1", 9, 1, 0),
        Figure("no pairs", "min_l1", 10, None, 0),
        Figure("best", "min_l1", 10, 2, 0),
        Figure("more pairs", "min_l1", 10, 3, 0),
        Figure("another criterion", "min_l2sq", 50, 1, 0),
    ]
    monkeypatch.setattr(published, "figures", lambda: {(9, 3, 9): rivals})
    assert published.best_figure((9, 3, 9), "min_l1").source == "best"
