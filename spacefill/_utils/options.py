"""Let a message name an option as its reader would write it: as an argument, or as a flag."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

# None in Python. In a command, the options whose flags have another name than their arguments.
_renamed: ContextVar[Mapping[str, str] | None] = ContextVar("renamed", default=None)

_NOT_ARGUMENTS = {"factors": "a Space"}  # what Python has in place of these flags


@contextmanager
def named_as_flags(**renamed: str) -> Iterator[None]:
    """Have `option` give flags within this block, with other names for the `renamed` ones."""
    token = _renamed.set({**(_renamed.get() or {}), **renamed})
    try:
        yield
    finally:
        _renamed.reset(token)


def _as_argument(name: str, value: object) -> str:
    if value is None:
        return _NOT_ARGUMENTS.get(name, f"`{name}`")
    return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"


def _as_flag(name: str, value: object) -> str:
    flag = name.replace("_", "-")
    if value is False:
        return f"--no-{flag}"
    return f"--{flag}" if value is None or value is True else f"--{flag} {value}"


def option(name: str, value: object = None) -> str:
    """An option, and any value to give it, in the words of whoever called.

    >>> option("skip", 3), option("row_names", False), option("columns")
    ('skip=3', 'row_names=False', '`columns`')
    >>> with named_as_flags():
    ...     option("skip", 3), option("row_names", False), option("columns")
    ('--skip 3', '--no-row-names', '--columns')
    """
    renamed = _renamed.get()
    if renamed is None:
        return _as_argument(name, value)
    return _as_flag(renamed.get(name, name), value)
