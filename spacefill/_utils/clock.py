"""The clock of time limits. It stands still while code is loaded or compiled."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock(threading.local):
    """Seconds, less those that this thread has waited."""

    waited = 0.0

    def __call__(self) -> float:
        return time.perf_counter() - self.waited

    @contextmanager
    def paused(self) -> Iterator[None]:
        before = self()
        try:
            yield
        finally:
            self.waited = time.perf_counter() - before


clock = _Clock()
