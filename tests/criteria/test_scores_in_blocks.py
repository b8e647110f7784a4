"""Large designs are scored a block of pairs at a time."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from support import latin

from spacefill import Design, criteria


def test_scores_in_blocks_are_those_of_all_pairs_at_once():
    design = Design(latin(1100, 3), 1100)
    l1, l2sq = pdist(design.matrix, "cityblock"), pdist(design.matrix, "sqeuclidean")
    gaps = np.prod([pdist(column[:, None]) for column in design.points.T], axis=0)
    expected = {
        "min_l1": l1.min(),
        "min_l1_pairs": (l1 == l1.min()).sum(),
        "min_l2sq": l2sq.min(),
        "phi_p_l1": (l1**-15.0).sum() ** (1 / 15),
        "phi_p_l2": (l2sq**-7.5).sum() ** (1 / 15),
        "audze_eglais": (1 / l2sq).sum(),
        "maxpro": np.mean(gaps**-2) ** (1 / 3),
    }
    found = criteria.some_scores(design.matrix, 1100, expected)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-12)
