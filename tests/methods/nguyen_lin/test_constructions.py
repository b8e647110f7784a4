"""The fold-overs and the array-based designs of Nguyen and Lin."""

import numpy as np
import pytest
from support import latin, rho

from spacefill import algebra, generate
from spacefill.methods.nguyen_lin.foldover import foldover
from spacefill.store import gate


def test_the_printed_17_by_8_design():
    centred = foldover(17).T - 8
    assert centred[2].tolist() == [3, -4, -1, 2, 7, -8, -5, 6, 0, -3, 4, 1, -2, -7, 8, 5, -6]
    assert centred[5].tolist() == [6, -5, -8, 7, -2, 1, 4, -3, 0, -6, 5, 8, -7, 2, -1, -4, 3]
    added = [1, -3, 2, -1, -5, 3, -4, 8, -2, 7, -8, -6, 6, -7, 4, 0, 5]
    assert np.flatnonzero(centred @ added).tolist() == [5]


def test_foldovers():
    assert algebra.is_orthogonal(generate(1025, 512, "olh-foldover").matrix)
    assert rho(foldover(19)) == pytest.approx(0.00351, abs=5e-6)
    assert rho(foldover(18)) == pytest.approx(0.00103, abs=5e-6)


@pytest.mark.parametrize(
    ("n", "p", "printed"),
    [
        *(
            (n, p, 0)
            for n, p in [(16, 10), (25, 12), (49, 24), (64, 36), (81, 50), (121, 84), (169, 84)]
        ),
        *[
            (49, 40, 0.0357),
            (64, 54, 0.0238),
            (81, 70, 0.0333),
            (121, 108, 0.0364),
            (169, 168, 0.0385),
        ],
    ],
)
def test_designs_from_orthogonal_arrays(n, p, printed):
    matrix = generate(n, p, "olh-oa").matrix
    assert algebra.is_balanced(matrix, n)
    assert rho(matrix) == pytest.approx(printed, abs=5e-5 * bool(printed))


@pytest.mark.parametrize(("base", "p"), [(foldover(8), 36), (latin(7, 3), 24), (latin(6, 2), 6)])
def test_the_users_base_passes_on_its_correlation(base, p):
    design = gate.admit(generate(len(base) ** 2, p, "olh-oa", start=base))
    assert design.scores["rho_max"] == pytest.approx(rho(base), rel=0.03)
    assert ("orthogonal" in design.properties) == (rho(base) == 0)


@pytest.mark.parametrize(
    ("n", "p", "base", "message"),
    [
        (49, 4, latin(5, 2), "5 runs gives 25 runs, not 49"),
        (25, 13, latin(5, 2), "at most 12 factors"),
        (36, 2, latin(6, 2, levels=3), "must be a Latin hypercube"),
    ],
)
def test_a_base_that_does_not_fit_is_refused(n, p, base, message):
    with pytest.raises(ValueError, match=message):
        generate(n, p, "olh-oa", start=base)
