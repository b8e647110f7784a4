"""Sharing out a budget of steps."""

import pytest

from spacefill.search.budget import Budget


def test_what_a_part_spends_is_spent_by_the_whole_and_reported():
    reported = []
    whole = Budget(100, report=reported.append)
    whole.part(0.5).part(0.5).spend(20)
    assert (whole.left, reported) == (80, [0.2])
    assert whole.part(0.25).steps == 20


def test_later_parts_make_up_for_one_that_overruns():
    allowed = []
    for part, spent in zip(Budget(90).split(3), (50, 20, 20), strict=True):
        allowed.append(part.steps)
        part.spend(spent)
    assert allowed == pytest.approx([30, 20, 20])


@pytest.mark.parametrize(("steps", "turns"), [(100, [0, 1, 2, 3]), (0, [0])])
def test_turns_go_on_until_all_is_spent_and_there_is_always_one(steps, turns):
    assert list(Budget(steps).turns(30)) == turns
