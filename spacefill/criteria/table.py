"""The one table of criteria: what each name means, and which way is better."""

from typing import Literal, NamedTuple


class Criterion(NamedTuple):
    name: str
    better: Literal["higher", "lower"]
    scale: str  # what it is computed on
    definition: str
    whole: bool = False
    late: bool = False  # newer than catalog format 1, so a stored design may not have it yet

    @property
    def needs_levels(self) -> bool:
        return self.scale not in (_P, _EITHER)


_M, _P, _EITHER = "matrix", "points", "either"
CRITERIA = {
    criterion.name: criterion
    for criterion in (
        Criterion("min_l1", "higher", _M, "least L1 distance between two runs", True),
        Criterion("min_l1_pairs", "lower", _M, "pairs of runs at that L1 distance", True),
        Criterion("min_l2sq", "higher", _M, "least squared L2 distance between two runs", True),
        Criterion("min_l2sq_pairs", "lower", _M, "pairs of runs at that L2 distance", True),
        Criterion("l1_efficiency", "higher", _M, "min_l1 over its upper bound"),
        Criterion("l2_efficiency", "higher", _M, "least L2 distance over its upper bound"),
        Criterion("min_dist", "higher", _P, "least Euclidean distance between two runs", late=True),
        Criterion("phi_p_l1", "lower", _M, "(sum over pairs of d^-15)^(1/15), L1 distance"),
        Criterion("phi_p_l2", "lower", _M, "(sum over pairs of d^-15)^(1/15), L2 distance"),
        Criterion("psi_p", "lower", _M, "mean of rho_sq and rescaled phi_p_l1 (Joseph and Hung)"),
        Criterion("audze_eglais", "lower", _M, "sum over pairs of 1 / d^2"),
        Criterion(
            "maxpro", "lower", _P, "psi of Joseph, Gul and Ba; infinite if runs share a value"
        ),
        Criterion("cd2", "lower", _P, "squared centred discrepancy"),
        Criterion("wd2", "lower", _P, "squared wrap-around discrepancy"),
        Criterion("md2", "lower", _P, "squared mixture discrepancy"),
        Criterion("uniform_projection", "lower", _P, "mean cd2 of the two-factor projections"),
        Criterion(
            "ml2", "lower", "matrix / (levels - 1)", "modified L2 discrepancy (Nguyen and Lin)"
        ),
        Criterion("rho_max", "lower", _EITHER, "largest absolute correlation of two factors"),
        Criterion("rho_ave", "lower", _EITHER, "mean absolute correlation of two factors"),
        Criterion("rho_sq", "lower", _EITHER, "mean squared correlation of two factors"),
        Criterion("cond", "lower", _EITHER, "condition number of the correlation matrix R"),
        Criterion("det_r", "higher", _EITHER, "det(R)^(1/p)"),
        Criterion(
            "gp_logdet", "higher", _P, "log determinant of the Gaussian process's correlations"
        ),
        Criterion(
            "gp_cond", "lower", _P, "condition number of the Gaussian process's correlations"
        ),
        Criterion("minimax", "lower", _P, "largest smoothed distance from the cube to the runs"),
        Criterion(
            "covering_radius", "lower", _P, "largest distance from the cube to the runs", late=True
        ),
        Criterion("gp_max_variance", "lower", _P, "largest kriging variance over the cube"),
    )
}
