"""Periodic designs (Husslage, Rennen, van Dam and den Hertog 2011), as a recipe."""

from spacefill import search
from spacefill._utils.arrays import Ints
from spacefill.methods.method import L2, Method, Request, Source, latin_only
from spacefill.search.deadlines import Overrun


def _periodic(request: Request) -> Ints:
    n, p = request.n, request.p
    return search.periodic_nearby(search.objectives.Maximin, n, p, request.budget, request.rng)


METHODS = (
    Method(
        name="periodic",
        summary="Periodic sequences, with a few runs added or removed. Best in 2 or 3 factors.",
        source=Source(
            "Husslage, Rennen, van Dam and den Hertog",
            2011,
            "Space-filling Latin hypercube designs for computer experiments",
        ),
        build=_periodic,
        overrun=lambda n, p: Overrun(pair_cell=1e-8, cell=2e-5 * p).at(n, p),
        ranking=L2,
        widest=latin_only(lambda n: 10 if n > 2 else 0),
    ),
)
