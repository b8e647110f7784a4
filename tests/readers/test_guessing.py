"""Factors that are guessed from their values."""

from datetime import date

import numpy as np
import pytest

from spacefill.axes import CONTINUOUS, Axis
from spacefill.factors import Choice, Integer, Log, Range
from spacefill.factors.grids import Dates
from spacefill.readers.guessing import guessed_axes, guessed_factor

MARCH, MAY = date(2024, 3, 1), date(2024, 5, 31)


@pytest.mark.parametrize(
    ("values", "spanning", "growing"),
    [
        ([3.5, 1.5, 2.0], Range(1.5, 3.5), Range(1.5, 3.5)),
        ([0.1, 10.0, 1.0], Range(0.1, 10), Log(0.1, 10)),
        ([7, 2, 3], Range(2, 7), Integer(2, 7)),
        ([7.0, 2.0, 3.0], Range(2, 7), Range(2, 7)),
        ([7.0, 2.0, 2.0], Range(2, 7), Integer(2, 7)),
        ([70.0, 2.0, 3.0], Range(2, 70), Integer(2, 70)),
        ([1, 8, 64], Range(1, 64), Choice((1, 2, 4, 8, 16, 32, 64))),
        ([MAY, MARCH], Dates(MARCH, MAY), Dates(MARCH, MAY)),
        (["lu", "cg", "lu"], Choice(("cg", "lu")), Choice(("cg", "lu"))),
        ([True, False], Choice((False, True)), Choice((False, True))),
    ],
)
def test_a_factor_spans_its_values_and_keeps_their_kind_if_it_is_to_grow(values, spanning, growing):
    assert guessed_factor(values) == spanning
    assert guessed_factor(values, total_runs=7) == growing


def test_points_in_the_cube_range_from_0_to_1_but_switches_stay_whole():
    assert guessed_factor([0.2, 0.7], total_runs=4, in_cube=True) == Range(0, 1)
    assert guessed_factor([0, 1], total_runs=4, in_cube=True) == Integer(0, 1)


def test_spellings_are_joined_only_on_request():
    soils = ["sand", "clay", "Sand"]
    assert guessed_factor(soils) == Choice(("Sand", "clay", "sand"))
    assert guessed_factor(soils, ignore_case=True) == Choice(("clay", "sand"))


def test_categories_make_every_axis_discrete():
    points = np.array([[0.25, 0.0], [0.75, 0.5], [0.25, 1.0], [0.75, 0.5]])
    assert guessed_axes(points, {}) == (CONTINUOUS, CONTINUOUS)
    assert guessed_axes(points, {0: list("abab")}) == (Axis(2, ordered=False), Axis(3))
