"""Look over an ods file before calamine does, which ends the process if memory runs out."""

import re
from pathlib import Path

from spacefill.files.cells import check_extent

_ELEMENT = re.compile(rb"<table:(?:covered-)?(table|table-row|table-cell)((?:\s[^<>]*)?)/?>")
_REPEATS = re.compile(rb'-repeated="(\d{1,30})"')


def check_size(content: bytes, path: Path) -> None:
    """Refuse a file that unfolds to too many cells.

    A row or a cell may stand for any number like it, and all sheets are unfolded at once.
    """
    earlier = height = width = row = column = 0
    for found in _ELEMENT.finditer(content):
        element, attributes = found.groups()
        repeats = _REPEATS.search(attributes)
        count = int(repeats[1]) if repeats else 1
        if element == b"table":
            earlier += height * width
            height = width = row = 0
        elif element == b"table-row":
            row += count
            column = 0
        else:
            column += count
            if b"office:value" in attributes or b"table:formula" in attributes:
                height, width = row, max(width, column)
    check_extent(path, cells=earlier + height * width)
