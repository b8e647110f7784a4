"""Criteria on the correlations between factors."""

import math

import numpy as np

from spacefill._utils.arrays import Array, Floats, correlations_from


def correlations(values: Array) -> Floats:
    """The correlation matrix. For balanced levels the sums are exact, so orthogonal gives 0."""
    centred = values - values.mean(axis=0)
    return correlations_from(centred.T @ centred)


def correlation_scores(values: Array) -> dict[str, float]:
    """The criteria on correlations. There are none with one factor only, or a constant one."""
    p = values.shape[1]
    if p < 2 or (np.ptp(values, axis=0) == 0).any():
        return {}
    matrix = correlations(values)
    rho = np.abs(matrix[np.triu_indices(p, 1)])
    eigenvalues = np.linalg.eigvalsh(matrix)
    singular = eigenvalues[0] < 1e-9
    return {
        "rho_max": float(rho.max()),
        "rho_ave": float(rho.mean()),
        "rho_sq": float((rho**2).mean()),
        "cond": math.inf if singular else float(eigenvalues[-1] / eigenvalues[0]),
        "det_r": 0.0 if singular else float(np.exp(np.log(eigenvalues).mean())),
    }
