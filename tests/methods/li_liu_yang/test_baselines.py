"""The strong arrays that Li, Liu and Yang compare with."""

import itertools

import numpy as np
import pytest

from spacefill import algebra, generate
from spacefill.store import gate


@pytest.mark.parametrize(
    ("n", "p", "s"),
    [
        (16, 10, 2),
        (32, 22, 2),
        (128, 106, 2),
        (27, 6, 3),
        (243, 90, 3),
        (256, 45, 4),
        (125, 10, 5),
    ],
)
def test_strength_2plus_has_the_published_widths(n, p, s):
    design = gate.admit(generate(n, p, "soa-2plus", effort=0.01))
    assert design.levels == s * s
    for fine, coarse in itertools.permutations(design.matrix.T, 2):
        assert (np.bincount(fine * s + coarse // s) == n // s**3).all()
    with pytest.raises(ValueError, match="no construction known"):
        generate(n, p + 1, "soa-2plus", levels=s * s)


@pytest.mark.parametrize(
    ("n", "p", "s"),
    [(24, 11, 2), (27, 4, 3), (54, 4, 3), (81, 10, 3), (243, 20, 3), (256, 17, 4), (216, 3, 6)],
)
def test_strength_3(n, p, s):
    design = gate.admit(generate(n, p, "soa", effort=0.01))
    assert design.levels == s**3
    assert {f"stratified-{s * s}x{s}", f"stratified-{s}x{s}x{s}"} <= set(design.properties)


def test_strength_3_from_the_users_array():
    array = algebra.minimum_aberration(32, 9)
    assert "stratified-2x2x2" in gate.admit(generate(32, 8, "soa", start=array)).properties
    with pytest.raises(ValueError, match="orthogonal array of strength 3"):
        generate(16, 3, "soa", start=algebra.rao_hamming(2, 4))
