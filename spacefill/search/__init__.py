"""Compiled searches on plain arrays. Names load on first use, so importing this needs no Numba."""

import lazy_loader

from spacefill._utils.clock import clock

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    with clock.paused():  # or a first, short search would spend all of its time here
        return _load(name)
