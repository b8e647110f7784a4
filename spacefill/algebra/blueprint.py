"""Know how wide a construction is without building it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from spacefill._utils.arrays import Ints


class Blueprint(NamedTuple):
    width: int
    build: Callable[[], Ints]


def widest(blueprints: Iterable[Blueprint]) -> Blueprint:
    """Of several that are as wide, the first."""
    return max(blueprints, key=lambda blueprint: blueprint.width)
