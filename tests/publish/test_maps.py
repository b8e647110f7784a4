"""The maps of a goal's sizes, and their colours."""

import pytest

from spacefill.publish import maps
from spacefill.publish.answers import Answer
from spacefill.store.contest import Question


def test_maps_have_no_row_that_is_mostly_empty_and_lose_no_size():
    sizes = {(n, p) for n in range(2, 251) for p in range(2, 6)}
    sizes |= {(n, p) for n in (50, 100, 200, 500, 1000) for p in range(2, 30)}
    sizes |= {(10 * p, p) for p in range(2, 60)}
    stored = [Answer(Question(n, p, n, ""), {"levels": n}, True, "cd2", None) for n, p in sizes]
    (atlas,) = maps.atlases(stored)
    shown = {answer.question[:2] for answer in atlas.scattered}
    assert len(shown) < 60
    assert list(atlas.maps[0].runs) == list(range(2, 101))
    for grid in atlas.maps:
        drawn = {answer.question[:2] for answer in grid.answers}
        assert drawn == {(n, p) for n in grid.runs for p in grid.factors} & sizes
        assert all(
            2 * sum((n, p) in drawn for n in grid.runs) >= len(grid.runs) for p in grid.factors
        )
        shown |= drawn
    assert shown == sizes


@pytest.mark.parametrize(("criterion", "shade"), [("min_l2sq", "open-2"), ("cd2", "plain")])
def test_efficiency_colours_only_the_goals_that_rank_by_distance(criterion, shade):
    answer = Answer(Question(9, 8, 9, ""), {"l2_efficiency": 0.95}, True, criterion, None)
    assert maps.shade(answer) == shade
