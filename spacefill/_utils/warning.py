"""Warnings that point at the user's own line, however deep in the package they arise."""

import inspect
import warnings
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def warn(message: str) -> None:
    """Warn, and blame the line that called into the package."""
    frame = inspect.currentframe()
    level = outermost = 1
    while frame:
        if Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
            outermost = level
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=outermost + 1)
