"""Constructions of exactly orthogonal Latin hypercubes."""

import pytest
from support import is_orthogonal_latin

from spacefill import generate
from spacefill.methods.exact.known import constructions, widest_known


@pytest.mark.parametrize(
    ("n", "p", "method"),
    [
        *((n, p, "olh-stacked") for n, p in [(12, 2), (24, 4), (49, 8), (96, 16), (193, 32)]),
        *((n, p, "olh-rotation") for n, p in [(4, 2), (16, 12), (256, 248)]),
    ],
)
def test_the_recipes_reach_their_widths_and_no_further(n, p, method):
    for width in {2, p}:
        design = generate(n, width, method, effort=0.1)
        assert design.p == width
        assert is_orthogonal_latin(design.matrix)
    with pytest.raises(ValueError, match="no construction known"):
        generate(n, p + 1, method)


def test_every_construction_is_orthogonal(rng):
    for n in [*range(4, 131), 144, 160, 193, 400, 1003]:
        for p in {2, 5, 8, 11, widest_known(n)}:
            for draw in constructions(n, p):
                matrix = draw(rng)
                assert matrix.shape == (n, p)
                assert is_orthogonal_latin(matrix), (n, p)


def test_the_widths_that_the_manual_states():
    possible = [n for n in (*range(11, 400), 10**6 - 1) if n % 4 != 2]
    assert min(map(widest_known, possible)) >= 6
    assert min(widest_known(n) for n in possible if n >= 73) >= 8
    assert min(widest_known(n) for n in possible if n >= 35) >= 7
    for step, width in ((16, 12), (32, 24), (64, 48)):
        sizes = (n + extra for n in range(2 * step, 700, step) for extra in (0, 1))
        assert min(map(widest_known, sizes)) >= width
