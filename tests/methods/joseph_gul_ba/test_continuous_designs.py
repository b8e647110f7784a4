"""The continuous designs of Joseph, Gul and Ba, and their gradients."""

import math

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist, squareform
from support import latin

from spacefill import criteria, generate
from spacefill.methods.joseph_gul_ba import gradients


@pytest.mark.parametrize("p", [3, 20, 200])
def test_maxpro_gradient(p):
    x = (latin(5, p) + 0.5) / 5
    value, gradient = gradients.log_maxpro(x)
    assert value == pytest.approx(p * math.log(criteria.maxpro(x)))
    numeric = approx_fprime(
        x.ravel(), lambda flat: gradients.log_maxpro(flat.reshape(x.shape))[0], 1e-7
    )
    assert gradient.ravel() == pytest.approx(numeric, abs=1e-4)


def test_entropy_gradient(rng):
    def cost(flat):
        return -np.linalg.slogdet(
            np.exp(-5 * squareform(pdist(flat.reshape(6, 3), "sqeuclidean")))
        )[1]

    x = rng.random((6, 3))
    value, gradient = gradients.negative_log_determinant(x, 5, 0)
    assert value == pytest.approx(cost(x))
    assert gradient.ravel() == pytest.approx(approx_fprime(x.ravel(), cost), abs=1e-4)


@pytest.mark.parametrize("p", [4, 200])
def test_refinement_beats_the_latin_hypercube(p):
    on_grid, free = (
        generate(12, p, method, effort=0.1).scores["maxpro"]
        for method in ("maxpro", "maxpro-continuous")
    )
    assert free < 0.95 * on_grid


def test_baselines():
    arcsine, entropy = (generate(12, 4, method) for method in ("arcsine", "max-entropy"))
    assert np.sort(arcsine.points[:, 0]) == pytest.approx(
        np.sin(np.linspace(0, np.pi / 2, 12)) ** 2
    )
    assert entropy.scores["gp_logdet"] > arcsine.scores["gp_logdet"]
