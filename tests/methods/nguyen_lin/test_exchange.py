"""The exchange algorithm of Nguyen and Lin."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import latin, rho

from spacefill import generate, search
from spacefill.methods.nguyen_lin.exchange import exchange_until_settled
from spacefill.methods.nguyen_lin.foldover import foldover


def squared_products(matrix):
    centred = matrix - matrix.mean(axis=0)
    return (np.triu(centred.T @ centred, 1) ** 2).sum()


def test_the_5_by_3_example():
    start = np.array([[-2, -1, 0], [-1, 2, -2], [0, 1, 1], [1, -2, 2], [2, 0, -1]]) + 2
    assert squared_products(start) == 57
    assert squared_products(exchange_until_settled(start, search.Budget(1))) <= 2


@given(st.integers(0, 99))
def test_no_swap_improves_a_finished_try(seed):
    matrix = exchange_until_settled(latin(10, 4, seed), search.Budget(1))
    for k, (a, b) in itertools.product(range(4), itertools.combinations(range(10), 2)):
        swapped = matrix.copy()
        swapped[[a, b], k] = matrix[[b, a], k]
        assert squared_products(swapped) >= squared_products(matrix)


def test_tries_are_selected_by_the_criterion():
    scores = {
        name: generate(17, 5, "nguyen-lin", criterion=name).scores
        for name in ("rho_max", "min_l2sq", "ml2")
    }
    assert scores["rho_max"]["rho_max"] == min(found["rho_max"] for found in scores.values())
    assert scores["min_l2sq"]["min_l2sq"] == max(found["min_l2sq"] for found in scores.values())
    assert scores["ml2"]["ml2"] == min(found["ml2"] for found in scores.values())


def test_columns_are_added_to_an_existing_design():
    kept = foldover(17)[:, :5]
    matrix = generate(17, 7, "nguyen-lin", start=kept).matrix
    assert (matrix[:, :5] == kept).all()
    assert rho(matrix) < 0.02
