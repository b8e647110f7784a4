"""Recipes from outside the five papers."""

from functools import partial

from spacefill import search
from spacefill.arrays import Ints
from spacefill.constructions.sliced import sliced
from spacefill.limits import MAX_FACTORS, whole
from spacefill.methods.method import L2, Method, Option, Options, Request, Source, latin_only
from spacefill.search.deadlines import Overrun


def _periodic(it: Request) -> Ints:
    return search.periodic_nearby(search.objectives.Maximin, it.n, it.p, it.budget, it.rng)


def _sliced_width(n: int, levels: int, options: Options) -> int:
    return MAX_FACTORS if levels == n and n % options["slices"] == 0 else 0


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
    Method(
        name="sliced",
        summary="A maximin Latin hypercube whose slices, equal blocks of runs, are each Latin too.",
        source=Source("Ba, Myers and Brenneman", 2015, "Optimal sliced Latin hypercube designs"),
        build=lambda it: sliced(it.n, it.p, it.options["slices"], it.budget, it.rng),
        ranking=L2,
        widest=_sliced_width,
        claims=lambda n, p, levels, options: (f"sliced-{options['slices']}",),
        options={
            "slices": Option(
                "How many slices; it must divide n", partial(whole, "slices", least=2), 2
            )
        },
    ),
)
