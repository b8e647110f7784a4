"""Find a header by the names that it is known to have."""

import unicodedata
from collections.abc import Collection, Sequence

from spacefill.files.cells import Line
from spacefill.files.writing import without_guard

_MOST_LINES_ABOVE = 10_000


def composed(text: str) -> str:
    """Text with each accent joined to its letter, since macOS may store the two apart."""
    return unicodedata.normalize("NFC", text)


def loosely(name: object) -> str:
    """A name without its letter case and its padding."""
    return " ".join(composed(str(name)).casefold().split())


def find_titles(lines: Sequence[Line], names: Collection[str]) -> tuple[Line, int]:
    """The line that has most of the names, and how many it has."""
    wanted = set(map(loosely, names))

    def as_titles(line: Line) -> Line:
        """The line without guards, or the comment mark that NumPy writes before its header."""
        first, *others = map(without_guard, line.cells)
        if loosely(first) not in wanted and loosely(first.removeprefix("#")) in wanted:
            first = first.removeprefix("#").strip()
        return line._replace(cells=[first, *others])

    best, most = Line(0, []), 0
    for line in map(as_titles, lines[:_MOST_LINES_ABOVE]):
        count = len(wanted & set(map(loosely, line.cells)))
        if count > most:
            best, most = line, count
        if most == len(wanted):
            break
    return best, most
