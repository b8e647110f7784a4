"""Show how a build is going, wherever its jobs run."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from spacefill._utils.progress import console, printable, progress_display

_SECONDS_BETWEEN_LOOKS = 1.0


def tell(message: str) -> None:
    """It reaches the user even while Snakemake's messages go to a log."""
    print(printable(message), file=console(), flush=True)


def _line_counter(paths: Sequence[Path]) -> Callable[[], int]:
    """Each call reads only what has been appended since the last."""
    read, lines = dict.fromkeys(paths, 0), 0

    def count() -> int:
        nonlocal lines
        for path in (path for path in paths if path.exists() and path.stat().st_size > read[path]):
            with open(path, "rb") as file:
                file.seek(read[path])
                lines += file.read().count(b"\n")
                read[path] = file.tell()
        return lines

    return count


@contextmanager
def watching(result_files: Sequence[Path], tasks: int) -> Iterator[None]:
    count, stopped = _line_counter(result_files), threading.Event()

    def watch() -> None:
        with progress_display("Building") as show:
            while not stopped.wait(_SECONDS_BETWEEN_LOOKS):
                done = count()
                note = f"{done:,} of {tasks:,} tasks" if done < tasks else "storing the results"
                show(done / max(tasks, 1), note)

    (watcher := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    finally:
        stopped.set()
        watcher.join()
