"""Take some factors of a stored orthogonal design, which are an orthogonal design themselves."""

from collections.abc import Iterable

import numpy as np
import sqlalchemy as sa

from spacefill._utils.arrays import Ints
from spacefill.design import Design, balance_claims, design_id
from spacefill.store.schema import designs

_PARENTS_COMPARED = 4
_ORTHOGONAL = sa.select(designs.c.id).where(
    designs.c.rho_max == 0, designs.c.levels.is_not(None), designs.c.properties.contains("balanced")
)


def parents(connection: sa.Connection, n: int, p: int, levels: int) -> list[str]:
    """The ids of the orthogonal designs to narrow to p factors: those with the fewest to spare."""
    query = _ORTHOGONAL.where(designs.c.n == n, designs.c.p >= p, designs.c.levels == levels)
    order = designs.c.p, designs.c.min_l2sq.desc(), designs.c.id
    return list(connection.scalars(query.order_by(*order).limit(_PARENTS_COMPARED)))


def all_parents(connection: sa.Connection) -> list[str]:
    """The ids of all stored orthogonal designs, the smallest first."""
    return list(connection.scalars(_ORTHOGONAL.order_by(designs.c.n * designs.c.p)))


def _in_order_of_use(parent: Design) -> Ints:
    """The factors in the order in which they are taken. Never change it: ids depend on it."""
    # NumPy keeps this generator's stream fixed. A construction's own first factors spread badly.
    return parent.values[:, np.random.RandomState(0).permutation(parent.p)].copy()


def narrowed(parent: Design, p: int) -> Design:
    """The design made of p of the parent's factors."""
    if p == parent.p:
        return parent
    history = parent.provenance | {"options": {"factors_of": parent.id}, "parent": parent.id}
    values = _in_order_of_use(parent)[:, :p]
    claims = (*balance_claims(parent.n, parent.levels), "orthogonal")
    return Design(values, parent.levels, history, claims)


def with_id(id: str, parents: Iterable[Design]) -> Design | None:
    """The narrowed design that has this id."""
    for parent in parents:
        values = _in_order_of_use(parent)
        for p in range(2, parent.p):
            if design_id(values[:, :p], parent.levels) == id:
                return narrowed(parent, p)
    return None


def least_distance(design: Design) -> float:
    """The score `min_l2sq`, computed here since lookup must not import SciPy."""
    values = design.values.astype(float)
    squares = (values * values).sum(axis=1)
    return float(
        min(
            (squares[:run] + squares[run] - 2 * values[:run] @ values[run]).min()
            for run in range(1, design.n)
        )
    )
