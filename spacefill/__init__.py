"""The best known space-filling designs for computer experiments.

>>> import spacefill
>>> spacefill.lookup(20, 5).matrix.shape
(20, 5)
"""

import lazy_loader

from spacefill.version import VERSION

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = VERSION
