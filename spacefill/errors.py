"""The errors that spacefill raises on purpose. The command line prints them without a traceback."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class NotInCatalog(LookupError):
    """The catalog holds no design that answers the request."""

    ADVICE = "To search for it: "

    def advising(self, command: str) -> "NotInCatalog":
        """The same miss, with a command in place of any Python."""
        fact, advice, _ = str(self).partition(self.ADVICE)
        return NotInCatalog(fact + advice + command * bool(advice))


class CatalogError(ValueError):
    """A catalog or result file is missing, damaged, too new, or cannot be written."""


class InvalidDesign(ValueError):
    """A design lacks a property or a score that is claimed for it."""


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
        raise ValueError(f"{place}: {cause}{'' if cause.endswith(('.', '?')) else '.'}") from None


def unknown(kind: str, name: object, known: Iterable[str]) -> ValueError:
    """The error for a misspelt name, with the nearest known one."""
    names = sorted(known)
    nearest = difflib.get_close_matches(str(name), names, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return ValueError(f"Unknown {kind} {name!r}.{hint} Known: {', '.join(names) or 'none'}.")
