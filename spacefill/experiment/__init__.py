"""Only for pickles, which name the module that held their class or function when they were made."""

import sys

from spacefill import Space, augment, read_design, run_order, score, write_table
from spacefill.readers.design_files import Reading
from spacefill.sheets.coding import Coding

__all__ = [
    "Coding",
    "Reading",
    "Space",
    "augment",
    "read_design",
    "run_order",
    "score",
    "write_table",
]

for _former in ("coding", "growing", "ordering", "reading", "run_order", "space", "writing"):
    sys.modules[f"{__name__}.{_former}"] = sys.modules[__name__]
