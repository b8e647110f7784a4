"""The errors that spacefill raises on purpose. The command line prints them without a traceback."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class NotInCatalog(LookupError):
    """The catalog holds no design that answers the request.

    For a size that is not stored, the message names the nearest stored sizes, and the call that
    would search for the design.

    Args:
        args: What the catalog lacks, as for any exception.
        advice: How to search for the design, if a search could make it.

    Example:
        >>> import spacefill
        >>> try:
        ...     spacefill.lookup(1234, 56)
        ... except spacefill.NotInCatalog as miss:
        ...     print(str(miss).split(".")[0])
        The catalog has no maximin design of 1234 runs and 56 factors
    """

    def __init__(self, *args: object, advice: str | None = None) -> None:
        super().__init__(*args)
        self._fact = str(self)
        if advice is not None:
            self.args = (f"{self._fact} To search for it: {advice}",)
        self._advice = advice

    def advising(self, advice: str) -> "NotInCatalog":
        """Restate the miss for another interface, such as the command line.

        Args:
            advice: How to search for the design there.

        Returns:
            A miss with the same fact and this advice. A miss that had no advice gets none, since
            no search can mend it.

        Example:
            >>> miss = NotInCatalog("It is not stored.", advice="generate(9, 2)")
            >>> print(miss.advising("spacefill plan 9 2"))
            It is not stored. To search for it: spacefill plan 9 2
        """
        return NotInCatalog(self._fact, advice=None if self._advice is None else advice)


class CatalogError(ValueError):
    """A catalog or a file of results is missing, damaged, too new, or cannot be written.

    Example:
        >>> import spacefill
        >>> spacefill.Catalog("absent.sqlite")  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        spacefill.errors.CatalogError: The catalog ...absent.sqlite cannot be read: ...
    """


class InvalidDesign(ValueError):
    """A design lacks a property or a score that is claimed for it, or its values are damaged.

    Example:
        >>> import spacefill
        >>> spacefill.Design([[0.5], [1.5]], None)  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        spacefill.errors.InvalidDesign: A design's points cannot lie outside the unit cube, ...
    """


class MissingExtra(ImportError):
    """A feature needs libraries that the base install leaves out."""


@contextmanager
def build_extra(feature: str) -> Iterator[None]:
    """Turn a failed import of an optional library into advice on how to get it."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise MissingExtra(
            f"{feature} needs {error.name}, which comes with the build extra: "
            'pip install "spacefill-catalog[build]", or ".[build]" in a checkout'
        ) from error


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say which part of the user's input an error is about."""
    try:
        yield
    except (ValueError, TypeError, OverflowError) as error:
        cause = str(error)
        full_stop = "" if cause.endswith((".", "?")) else "."
        raise ValueError(f"{place}: {cause}{full_stop}") from None


def unknown(kind: str, name: object, known: Iterable[str]) -> ValueError:
    """The error for a misspelt name, with the nearest known one."""
    names = sorted(known)
    nearest = difflib.get_close_matches(str(name), names, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return ValueError(f"Unknown {kind} {name!r}.{hint} Known: {', '.join(names) or 'none'}.")
