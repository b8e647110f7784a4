"""Show how a build is going, wherever its jobs run."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from spacefill._utils.progress import console, printable, progress_display

_SECONDS_BETWEEN_LOOKS = 1.0


def tell(message: str) -> None:
    """Print a message for the user, even while Snakemake's messages go to a log."""
    print(printable(message), file=console(), flush=True)


def _line_counter(paths: Sequence[Path]) -> Callable[[], int]:
    """A function that counts the files' lines, reading only what was appended since it last did."""
    read = dict.fromkeys(paths, 0)
    lines = 0

    def count() -> int:
        nonlocal lines
        for path in paths:
            if not path.exists() or path.stat().st_size <= read[path]:
                continue
            with open(path, "rb") as file:
                file.seek(read[path])
                lines += file.read().count(b"\n")
                read[path] = file.tell()
        return lines

    return count


@contextmanager
def watching(result_files: Sequence[Path], tasks: int) -> Iterator[None]:
    """Show the count of finished tasks, from a thread that watches the result files."""
    count = _line_counter(result_files)
    stopped = threading.Event()

    def watch() -> None:
        with progress_display("Building") as show:
            while not stopped.wait(_SECONDS_BETWEEN_LOOKS):
                done = count()
                note = f"{done:,} of {tasks:,} tasks" if done < tasks else "storing the results"
                show(done / max(tasks, 1), note)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopped.set()
        watcher.join()
