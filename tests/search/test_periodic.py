"""Periodic designs."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacefill import generate
from spacefill.search import periodic


@given(st.integers(3, 60), st.booleans(), st.booleans())
def test_periodic_sequences_are_permutations(n, one_more, favoured):
    for start, q, period, shift, modulus in periodic.sequences(
        n, n + one_more, 30, favoured, np.random.default_rng(n)
    ).tolist():
        assert sorted((start + i * q + i // period * shift) % modulus for i in range(n)) == list(
            range(n)
        )


def test_periodic_designs_reach_the_published_distance():
    assert generate(150, 2, "periodic").scores["min_l2sq"] >= 170
