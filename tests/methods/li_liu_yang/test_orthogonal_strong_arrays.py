"""The examples and the theorems of Li, Liu and Yang."""

import itertools

import numpy as np
import pytest
from support import latin

from spacefill import algebra, generate
from spacefill.methods.li_liu_yang import orthogonal_strong_arrays as strong_arrays
from spacefill.methods.registry import METHODS


@pytest.mark.parametrize(
    ("n", "p", "method", "levels", "phi"),
    [
        (16, 6, "osoa", 8, 0.063),
        (16, 7, "osoa-2plus", 4, 0.111),
        (27, 4, "osoa", 27, 0.024),
        (27, 4, "osoa-2plus", 9, 0.049),
    ],
)
def test_examples_1_and_4(n, p, method, levels, phi):
    design = generate(n, p, method)
    assert (design.levels, round(design.scores["uniform_projection"] ** 0.5, 3)) == (
        levels,
        phi,
    )


@pytest.mark.parametrize(
    ("n", "p", "s"),
    [
        (24, 10, 2),
        (184, 90, 2),
        (54, 6, 3),
        (81, 12, 3),
        (108, 12, 3),
        (192, 12, 4),
        (162, 24, 3),
        (243, 40, 3),
        (64, 4, 4),
        (256, 20, 4),
        (125, 6, 5),
        (250, 10, 5),
        (216, 2, 6),
        (512, 8, 8),
        (729, 10, 9),
    ],
)
def test_theorems_4_to_6(n, p, s):
    for matrix in (
        generate(n, p, "osoa", levels=s**3).matrix,
        strong_arrays.osoa(n, s, algebra.orthogonal_array(n // s, s)),
    ):
        assert matrix.shape == (n, p)
        assert algebra.is_balanced(matrix, s**3)
        assert algebra.is_orthogonal(matrix)
        assert algebra.is_stratified(matrix, s**3, (s * s, s))
        assert s > 2 or algebra.is_stratified(matrix, 8, (2, 2, 2))


def test_any_s_given_an_array():
    pairs = itertools.product(algebra.rao_hamming(3, 2), algebra.rao_hamming(4, 2)[:, :4])
    design = generate(1728, 4, "osoa", start=[4 * a + b for a, b in pairs])
    assert design.properties == ("balanced", "latin", "orthogonal", "stratified-144x12")
    assert algebra.is_stratified(design.matrix, 1728, (144, 12))
    with pytest.raises(ValueError, match="orthogonal array of strength 2"):
        generate(27, 2, "osoa", start=latin(9, 3, levels=3))


def test_expansion_keeps_the_stratification():
    design = generate(54, 6, "osoa", levels=54)
    assert algebra.is_balanced(design.matrix, 54)
    assert algebra.is_stratified(design.matrix, 54, (9, 3))


@pytest.mark.parametrize("method", ["osoa", "osoa-2plus", "soa", "soa-2plus"])
def test_no_run_repeats_at_full_width(method):
    for n in (108, 135, 189, 192, 243, 270, 297):
        for p in filter(None, METHODS[method].full_widths(n)):
            assert len(np.unique(generate(n, p, method, effort=0.01).matrix, axis=0)) == n
