"""Words in a table that are no values."""

import re

_MISSING = re.compile(
    r"|[-?.]|[-+]?(na|n/a|nan|inf|infinity|null|none)|#[a-z/0]+[!?]?", re.IGNORECASE
)
_LABEL = re.compile(
    r".*[:=]|(grand )?(totals?|sum|mean|average|avg|sd|std|stdev|var|variance|"
    r"min|max|count|median)|(\#|//|%)(\D.*)?",
    re.IGNORECASE,
)


def is_missing(cell: str) -> bool:
    """Whether it stands for no value, as NA and a spreadsheet's errors do."""
    return bool(_MISSING.fullmatch(cell))


def is_label(cell: str) -> bool:
    """Whether a line that starts so is likely a total, a score or a comment."""
    return bool(_LABEL.fullmatch(cell))
