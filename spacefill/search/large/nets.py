"""A start for the discrepancies that do not wrap around."""

import numpy as np

from spacefill._utils.arrays import Ints, ranks
from spacefill._utils.clock import clock

FACTORS = range(3, 14)  # in fewer or more, a lattice does better


def hammersley(n: int, p: int, rng: np.random.Generator) -> Ints:
    """Scrambled Sobol points beside a factor that counts the runs, so they need one fewer."""
    with clock.paused():
        from scipy.stats import qmc

    points = qmc.Sobol(p - 1, rng=rng).random_base2((n - 1).bit_length())[:n]
    return np.column_stack([np.arange(n), ranks(points)])
