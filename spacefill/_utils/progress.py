"""What is said on standard error: messages, and how far a long search has come."""

import math
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr
from typing import Protocol, TextIO

from spacefill._utils.clock import clock

_PATIENCE = 2.0
_SECONDS_BETWEEN_LINES, _LINES_PER_DOUBLING = 5.0, 10


def printable(message: str) -> str:
    """The message without control characters, so that a file's text cannot steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", message)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


_consoles: list[TextIO] = []


@contextmanager
def diverted_to(log: TextIO) -> Iterator[None]:
    """Send standard error to a log. `console` is then still the way to the user."""
    _consoles.append(sys.stderr)
    try:
        with redirect_stderr(log):
            yield
    finally:
        _consoles.pop()


def console() -> TextIO:
    """The stream that reaches the user, even while standard error goes to a log."""
    return _consoles[0] if _consoles else sys.stderr


class Show(Protocol):
    def __call__(self, share: float, note: str = "") -> None: ...


@contextmanager
def progress_display(title: str) -> Iterator[Show]:
    """Yield a function to call with the share that is done. A short search stays silent.

    A wait for the compiler does not count, so it does not show as a search that is stuck.
    """
    file = console()
    began: float | None = None
    due = math.inf
    bar = None

    def show(share: float, note: str = "") -> None:
        nonlocal began, due, bar
        if began is None:  # only now is it known whose clock counts
            began = clock()
            due = began + _PATIENCE
        now = clock()
        if now < due:
            return
        if not file.isatty():
            print(f"{title}: {note or f'{share:.0%}'}", file=file, flush=True)
            due = now + max(_SECONDS_BETWEEN_LINES, (now - began) / _LINES_PER_DOUBLING)
            return
        if bar is None:
            from rich.console import Console
            from rich.progress import Progress

            shown = Progress(console=Console(file=file), transient=True, redirect_stderr=False)
            bar = stack.enter_context(shown)
            bar.add_task(title, total=1)
        bar.update(bar.task_ids[0], completed=share, description=f"{title} {note}")

    with ExitStack() as stack:
        yield show
