"""Know how wide a construction is without building it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from spacefill._utils.arrays import Ints


class Blueprint(NamedTuple):
    """A construction: its number of columns, and a function that builds it."""

    width: int
    build: Callable[[], Ints]


def widest(blueprints: Iterable[Blueprint]) -> Blueprint:
    """The blueprint with the most columns; of several, the first."""
    return max(blueprints, key=lambda blueprint: blueprint.width)
