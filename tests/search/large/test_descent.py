"""The descent down a discrepancy's gradient."""

import numpy as np
import pytest
from scipy.stats import qmc
from support import latin

from spacefill.search import objectives
from spacefill.search.large import descent
from spacefill.search.pairs import as_rows

DISCREPANCIES = [
    (objectives.Centred, "CD"),
    (objectives.WrapAround, "WD"),
    (objectives.Mixture, "MD"),
]


@pytest.mark.parametrize(("kind", "name"), DISCREPANCIES)
def test_newton_steps_follow_the_discrepancys_gradient(kind, name):
    matrix, steps = latin(40, 3).astype(float), np.empty((40, 3))
    rows = as_rows(matrix, objective := kind.at(3, 40, precise=True))
    descent._newton_steps(objective, rows, 40, 0, 40, np.empty_like(rows[0]), steps)
    nudges = 0.01 * np.eye(120).reshape(120, 40, 3)
    rises = [
        qmc.discrepancy((matrix + 0.5 + nudge) / 40, method=name)
        - qmc.discrepancy((matrix + 0.5 - nudge) / 40, method=name)
        for nudge in nudges
    ]
    ratios = steps / np.reshape(rises, (40, 3))
    assert (ratios < 0).all()
    assert ratios == pytest.approx(ratios[:, :1] * np.ones(3), rel=1e-3)
