"""Reversing factors to lower ML2."""

import itertools

import numpy as np
import pytest
from support import latin

from spacefill import criteria
from spacefill.search.reflection import best_reflections


def test_the_best_reflections_are_those_that_enumeration_finds(rng):
    matrix = latin(12, 8)
    every = (
        np.where(chosen, 11 - matrix, matrix) for chosen in itertools.product((0, 1), repeat=8)
    )
    least = min(criteria.ml2(reflected / 11) for reflected in every)
    assert criteria.ml2(best_reflections(matrix, rng, 30) / 11) == pytest.approx(least)
