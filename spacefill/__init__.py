"""The best known space-filling designs for computer experiments.

>>> import spacefill
>>> spacefill.lookup(20, 5).matrix.shape
(20, 5)
"""

import sys

import lazy_loader

from spacefill.version import VERSION

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = VERSION

# A pickle names a function by its module. These held public ones in 0.3.0.
for _former in ("methods.making", "experiment.ordering", "experiment.writing"):
    sys.modules[f"{__name__}.{_former}"] = sys.modules[__name__]
