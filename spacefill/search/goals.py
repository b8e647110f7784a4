"""What each search needs to know of a goal. No search asks which goal it has been given.

This module and the objectives that it names need no Numba, so the methods can be listed without it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from spacefill.search import lattice_terms, mixed_objectives, objectives
from spacefill.search.closeness import Closeness
from spacefill.search.free import potentials
from spacefill.search.objectives import Objective


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Only the `objective` is required.

    A goal with no `mixed_objective` or no `potential` is refused where that is needed. The other
    fields open better ways to search, and a goal does without those that it leaves out.
    """

    objective: type[Objective]
    """What the annealer minimises, where all factors have the same levels."""
    mixed_objective: type[Objective] | None = None
    """Its form for factors of any kind. It also adds runs, and meets correlations."""
    potential: type[potentials.Potential] | None = None
    """Its form for points with no levels: under constraints, or chosen from candidates."""
    survives_reflection: bool = False
    """Whether the criterion stays the same when a factor is reversed."""

    distance: type[objectives.Maximin] | None = None
    """For a goal that keeps runs apart, the distance. Periodic designs are then its lattices."""
    smooth_objective: type[Objective] | None = None
    """A sum over pairs that guides the symmetric search, if the objective is a least distance."""
    lattice_term: lattice_terms.LatticeTerm | None = None
    """By which the generators of a rank-1 lattice are chosen."""
    lattices_from: Callable[[int], float] = lambda p: math.inf
    """From how many runs in p factors a lattice is worth trying as a start."""
    tabu_suits: Callable[[int, int, int], bool] = lambda n, p, levels: False
    """Whether a tabu search can beat annealing at this size."""
    tabu_objective: type[Objective] | None = None
    """A product that guides the tabu search, if the objective is a least distance."""
    array_criterion: str = "cd2"
    """By which an orthogonal array is turned into a start with few levels."""

    large_from: float = math.inf
    """From how many runs the search for large designs does better than annealing."""
    has_gradient: bool = False
    """Whether the objective has a `log_slope`, down which a large design can move."""
    starts_from_net: bool = False
    """Whether Sobol points are a better start than a lattice for a large design."""

    @property
    def is_maximin(self) -> bool:
        """Whether a design is judged by its least distance alone."""
        return self.distance is self.objective


_distance_goal = partial(
    Goal,
    survives_reflection=True,
    lattices_from=lambda p: 2**p * (p - 1) if p <= 4 else math.inf,
)
MAXIMIN = _distance_goal(
    objective=objectives.Maximin,
    mixed_objective=mixed_objectives.Maximin,
    potential=potentials.Overlap,
    distance=objectives.Maximin,
    smooth_objective=objectives.PhiL2,
    lattice_term=lattice_terms.maximin,
    array_criterion="min_l2sq",
    large_from=1000,
)
MAXIMIN_L1 = _distance_goal(
    objective=objectives.MaximinL1,
    mixed_objective=mixed_objectives.MaximinL1,
    distance=objectives.MaximinL1,
    smooth_objective=objectives.PhiL1,
    # In more factors, the tabu search's products underflow.
    tabu_suits=lambda n, p, levels: levels <= min(8, n / 2) and p <= 50,
    tabu_objective=Closeness,
    array_criterion="min_l1",
)
AUDZE_EGLAIS = _distance_goal(
    objective=objectives.AudzeEglais,
    mixed_objective=mixed_objectives.AudzeEglais,
    distance=objectives.Maximin,
)

MAXPRO = Goal(
    objective=objectives.MaxPro,
    mixed_objective=mixed_objectives.MaxPro,
    potential=potentials.Projection,
    survives_reflection=True,
    lattice_term=lattice_terms.maxpro,
    lattices_from=lambda p: min(2.5 ** min(p, 9), 20 * p),
    large_from=1500,
)

_discrepancy_goal = partial(
    Goal,
    survives_reflection=True,
    lattices_from=lambda p: 2 * 3.5 ** min(p, 9),
    tabu_suits=lambda n, p, levels: levels <= 8 or (n <= 20 and 2 * p >= n),
    large_from=1000,
    has_gradient=True,
)
CENTRED = _discrepancy_goal(
    objective=objectives.Centred,
    mixed_objective=mixed_objectives.Centred,
    potential=potentials.Discrepancy,
    lattice_term=partial(lattice_terms.discrepancy, at_no_gap=5 / 4),
    starts_from_net=True,
)
WRAP_AROUND = _discrepancy_goal(
    objective=objectives.WrapAround,
    mixed_objective=mixed_objectives.WrapAround,
    lattice_term=partial(lattice_terms.discrepancy, at_no_gap=3 / 2),
)
MIXTURE = _discrepancy_goal(
    objective=objectives.Mixture,
    mixed_objective=mixed_objectives.Mixture,
    lattice_term=partial(lattice_terms.discrepancy, at_no_gap=7 / 4),
    starts_from_net=True,
)

UNIFORM_PROJECTION = Goal(objective=objectives.UniformProjection, survives_reflection=True)
